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
      /** For a delicate root, as in Cut::shifted_sample(). */
      double shift;
    };

    void
    restart(const Cut &new_cut, const unsigned int new_member)
    {
      cut = &new_cut;
      member = new_member;
      n_lines = 0;
      any_delicate = false;
      const OpenBranch &f = cut->members[member];
      slope = center(f.enclosure.gradient);
      at_origin = f.at_anchor - dot(slope, f.anchor);
    }

    /** All lines of one call to solve() have the same axis, or all have a vector. */
    void
    add(const Vector &start, const unsigned int new_axis, const Interval range, const Root &root)
    {
      const Vector foot = along(start, new_axis, 0);
      axis = new_axis;
      if (n_lines == 0)
        run = -1 / slope[axis];
      place(along(start, axis, guess(foot, run, range)), range, root);
    }

    void
    add(const Vector &start, const Vector &direction, const Interval range, const Root &root)
    {
      axis = n_axes;
      if (n_lines == 0 || direction != last_direction)
        run = -1 / dot(slope, last_direction = direction);
      const double t = guess(start, run, range);
      const unsigned int lane = n_lines % n_lanes;
      place(moved(start, t, direction), range, root);
      LineBatch &lines = batches[(n_lines - 1) / n_lanes];
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          lines.start[i][lane] = start[i];
          lines.direction[i][lane] = direction[i];
        }
      lines.t[lane] = t;
    }

    void
    solve(bool with_gradients, Workspace &workspace);

    /** The coordinate of a root on its line. */
    double
    position(const std::size_t line) const
    {
      return axis < n_axes ? batches[line / n_lanes].points.x[axis][line % n_lanes]
                           : batches[line / n_lanes].t[line % n_lanes];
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
    double
    guess(const Vector &foot, const double run_per_drop, const Interval range) const
    {
      const double t = (at_origin + dot(slope, foot)) * run_per_drop;
      return std::min(range.hi, std::max(range.lo, t));
    }

    void
    place(const Vector &x, const Interval range, const Root &root)
    {
      const unsigned int lane = n_lines % n_lanes;
      if (lane == 0 && roots.size() == n_lines)
        grow();
      LineBatch &batch = batches[n_lines / n_lanes];
      // Spare lanes repeat a line.
      if (lane % 4 == 0)
        {
          for (unsigned int i = 0; i < n_axes; ++i)
            quad(batch.points.x[i], lane / 4) = Quad{} + x[i];
          quad(batch.lo, lane / 4) = Quad{} + range.lo;
          quad(batch.hi, lane / 4) = Quad{} + range.hi;
        }
      else
        {
          batch.points.set_point(lane, x);
          batch.lo[lane] = range.lo;
          batch.hi[lane] = range.hi;
        }
      batch.points.size = lane + 1;
      longest = n_lines == 0 ? range : hull(longest, range);
      any_delicate = any_delicate || root.is_delicate;
      roots[n_lines++] = root;
    }

    void
    grow();

    void
    solve_precisely(std::size_t line, Workspace &workspace);

    const Cut *cut = nullptr;
    unsigned int member = 0;
    /** `n_axes` for oblique lines. */
    unsigned int axis = 0;
    /** A plane near the member. */
    Vector slope{};
    double at_origin = 0;
    /** How far along the last line it falls by 1. */
    double run = 0;
    Vector last_direction{};
    Interval longest{};
    bool any_delicate = false;
    std::size_t n_lines = 0;
    std::vector<LineBatch> batches;

    std::vector<Root> roots;
  };

} // namespace isoquad::internal

#endif
