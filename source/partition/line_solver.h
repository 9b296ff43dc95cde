#ifndef isoquad_partition_line_solver_h
#define isoquad_partition_line_solver_h

#include "partition/cut.h"

namespace isoquad::internal
{
  /** A point of the base of a column that a line goes through, with its weight in a rule. */
  struct Foot
  {
    BasePoint p;
    double weight;
  };

  /** Finds the roots of one member on many lines, along each of which it changes sign once. */
  class LineSolver
  {
  public:
    /** What is known of a line. */
    struct Root
    {
      bool starts_negative;
      /** Whether rounding could move the root far, so that it needs precise values. */
      bool is_delicate;
      /** The shift of a delicate root, as in Cut::shifted_sample(). */
      double shift;
    };

    void
    restart(const Cut &new_cut, const unsigned int new_member)
    {
      cut = &new_cut;
      member = new_member;
      n_lines = 0;
      longest = {infinity, -infinity};
      any_delicate = false;
      const Member &f = cut->members[member];
      slope = center(f.enclosure.gradient);
      at_origin = f.at_anchor - dot(slope, f.anchor);
    }

    /** Parallel lines, one for each of some feet p: through start + p[0] * steps[0] + p[1] *
     * steps[1], from `range.lo` to range.hi + p . growth. */
    struct Bundle
    {
      Vector start;
      std::array<Vector, 2> steps;
      Interval range;
      BasePoint growth;
      const Foot *first, *last;
    };

    /** All lines of one call to solve() have the same axis, or all have a vector. */
    template <typename Direction>
    void
    add(const Bundle &bundle, const Direction &direction, const Root &root)
    {
      constexpr bool is_axis = std::is_integral_v<Direction>;
      const auto [start, steps, range, growth, first, last] = bundle;
      if constexpr (is_axis)
        axis = direction;
      else
        axis = n_axes;
      const double run = -1 / slope_along(slope, direction);
      double at_start = at_origin + dot(slope, start);
      if constexpr (is_axis)
        at_start -= slope[direction] * start[direction];
      const double guess = at_start * run;
      const BasePoint rise = {dot(slope, steps[0]) * run, dot(slope, steps[1]) * run};

      if (n_lines + (last - first) > roots.size())
        grow(n_lines + (last - first));
      std::size_t line = n_lines;
      LineBatch *const all = batches.data();
      double highest = range.lo;
      for (const Foot *own = first; own != last; ++own, ++line)
        {
          LineBatch &batch = all[line / n_lanes];
          const unsigned int lane = line % n_lanes;
          const auto [u, v] = own->p;
          const double end = std::max(range.lo, range.hi + u * growth[0] + v * growth[1]),
                       position =
                         std::min(end, std::max(range.lo, guess + u * rise[0] + v * rise[1]));
          const Vector foot = moved(moved(start, u, steps[0]), v, steps[1]);
          highest = std::max(highest, end);
          if constexpr (is_axis)
            {
              batch.points.set_point(lane, foot);
              batch.points.x[direction][lane] = position;
            }
          else
            {
              batch.points.set_point(lane, moved(foot, position, direction));
              batch.t[lane] = position;
              for (unsigned int i = 0; i < n_axes; ++i)
                {
                  batch.start[i][lane] = foot[i];
                  batch.direction[i][lane] = direction[i];
                }
            }
          batch.lo[lane] = range.lo;
          batch.hi[lane] = end;
          roots[line] = root;
        }
      n_lines = line;
      longest = hull(longest, {range.lo, highest});
      any_delicate = any_delicate || root.is_delicate;
    }

    template <typename Direction>
    void
    add(const Vector &start, const Direction &direction, const Interval range, const Root &root)
    {
      static constexpr Foot foot{};
      add({start, {}, range, {}, &foot, &foot + 1}, direction, root);
    }

    void
    solve(bool with_gradients, Workspace &workspace);

    /** The coordinate of a root on its line. */
    double
    position(const std::size_t line) const
    {
      return positions[line];
    }

    Vector
    point(const std::size_t line) const
    {
      return batches[line / n_lanes].points.point(line % n_lanes);
    }

    /** After solve() with gradients: turns them into unit normals, times `sign`. */
    void
    find_normals(const Vector &direction, double sign);

    /** The normal at a root, and the area there for each unit of area across the lines. */
    Sample
    normal(const std::size_t line) const
    {
      return batches[line / n_lanes].points.sample(line % n_lanes);
    }

  private:
    void
    grow(std::size_t size);

    void
    solve_precisely(std::size_t line, Workspace &workspace);

    const Cut *cut = nullptr;
    unsigned int member = 0;
    /** `n_axes` for oblique lines. */
    unsigned int axis = 0;
    /** A plane near the member. */
    Vector slope{};
    double at_origin = 0;

    Interval longest{};
    bool any_delicate = false;
    std::size_t n_lines = 0;
    std::vector<LineBatch> batches;

    std::vector<Root> roots;
    /** A copy of those in the batches, in one row. */
    std::vector<double> positions;
  };

} // namespace isoquad::internal

#endif
