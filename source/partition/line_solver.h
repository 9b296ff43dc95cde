#ifndef isoquad_partition_line_solver_h
#define isoquad_partition_line_solver_h

#include "partition/cut.h"

namespace isoquad::internal
{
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

    /** Parallel lines, one for each of some nodes t: through start + t * step, from `range.lo` to
     * range.hi + t * growth. */
    struct Bundle
    {
      Vector start, step;
      Interval range;
      double growth;
      const double *first, *last;
    };

    /** All lines of one call to solve() have the same axis, or all have a vector. */
    template <typename Direction>
    void
    add(const Bundle &bundle, const Direction &direction, const Root &root)
    {
      constexpr bool is_axis = std::is_integral_v<Direction>;
      Vector start = bundle.start, step = bundle.step;
      const Interval range = bundle.range;
      if constexpr (is_axis)
        axis = direction;
      else
        axis = n_axes;
      const double run = -1 / slope_along(slope, direction), growth = bundle.growth;
      double at_start = at_origin + dot(slope, start);
      if constexpr (is_axis)
        at_start -= slope[direction] * bundle.start[direction];
      const double guess = at_start * run, rise = dot(slope, step) * run;

      if (n_lines + (bundle.last - bundle.first) > roots.size())
        grow(n_lines + (bundle.last - bundle.first));
      std::size_t line = n_lines;
      LineBatch *const all = batches.data();
      for (const double *node = bundle.first; node != bundle.last; ++node, ++line)
        {
          LineBatch &batch = all[line / n_lanes];
          const unsigned int lane = line % n_lanes;
          const double t = *node, end = std::max(range.lo, range.hi + t * growth),
                       position = std::min(end, std::max(range.lo, guess + t * rise));
          const Vector foot = moved(start, t, step);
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
      longest = hull(longest, {range.lo, range.hi + std::max(growth, 0.)});
      any_delicate = any_delicate || root.is_delicate;
    }

    template <typename Direction>
    void
    add(const Vector &start, const Direction &direction, const Interval range, const Root &root)
    {
      static constexpr double node = 0;
      add({start, {}, range, 0, &node, &node + 1}, direction, root);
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
