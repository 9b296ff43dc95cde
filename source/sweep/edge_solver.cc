#include "sweep/edge_solver.h"

namespace isoquad::internal
{
  namespace
  {
    /** Middle lines of a column, on which the points of an edge are sought. */
    struct EdgeLines
    {
      /** The point of a line is its foot + middle * across[0] + height * up. */
      std::array<Lanes, n_axes> feet;
      /** The middle direction on the bottom and on the top. */
      std::array<Vector, 2> across;
      Vector up;
      /** The middle coordinates run from `start` to `ends`. */
      double start;
      Lanes ends;
      /** The height of the top is `tops` + middle * slant. */
      Lanes tops;
      double slant;
      /** Steps within these, beside a share of their ranges, are the last. */
      double middle_rounding, height_tolerance;

      Lanes middle, height;
      /** Infinite while a line is open. */
      Lanes found;
    };

    ISOQUAD_INLINE Quad
    size_of(const Quad &x)
    {
      return greater(x, -x);
    }

    /** The nearest heights that both the edge and the column have. */
    ISOQUAD_INLINE Quad
    held(const Edge &edge, const Quad &height, const Quad &top)
    {
      return lesser(
        lesser(greater(height, in_all_lanes(edge.heights.lo)), in_all_lanes(edge.heights.hi)), top);
    }

    ISOQUAD_INLINE Quad
    top_at(const EdgeLines &lines, const unsigned int half, const Quad &middle)
    {
      return quad(lines.tops, half) + middle * lines.slant;
    }

    ISOQUAD_KERNEL void
    set_points(const Edge &edge, EdgeLines &lines, Batch &first, Batch &second)
    {
      for (unsigned int half = 0; 4 * half < first.size; ++half)
        {
          const Quad middle = quad(lines.middle, half),
                     height = quad(lines.height, half) =
                       held(edge, quad(lines.height, half), top_at(lines, half, middle));
          for (unsigned int i = 0; i < n_axes; ++i)
            quad(first.x[i], half) = quad(second.x[i], half) =
              quad(lines.feet[i], half) + middle * lines.across[0][i] + height * lines.up[i];
        }
    }

    /** One step of Newton's method, from the two members at the points. True once no line is open.
     */
    ISOQUAD_KERNEL bool
    advance(const Edge &edge, const Batch &first, const Batch &second, EdgeLines &lines)
    {
      bool is_done = true;
      for (unsigned int half = 0; 4 * half < first.size; ++half)
        {
          const auto slope = [half](const Batch &f, const Vector &direction)
            __attribute__((always_inline))
          {
            return quad(f.gradient[0], half) * direction[0] +
                   quad(f.gradient[1], half) * direction[1] +
                   quad(f.gradient[2], half) * direction[2];
          };
          const Quad middle = quad(lines.middle, half), height = quad(lines.height, half),
                     top = top_at(lines, half, middle), f = quad(first.value, half),
                     run = 1 / slope(first, lines.up), root = height - f * run;
          // Where the first surface has left the column, the fixed ratio keeps the equation
          // monotone, so that it has no second solution which could hide the true one.
          const QuadMask has_left = (held(edge, root, top) == height) &
                                    (size_of(root - height) > lines.height_tolerance),
                         is_on_top = has_left & (height == top);
          const Quad ratio = has_left ? in_all_lanes(edge.ratio) : slope(second, lines.up) * run,
                     sideways = slope(first, lines.across[0]),
                     rate = is_on_top ? slope(second, lines.across[1]) -
                                          ratio * slope(first, lines.across[1])
                                      : slope(second, lines.across[0]) - ratio * sideways,
                     wanted = middle - (quad(second.value, half) - ratio * f) / rate,
                     end = quad(lines.ends, half),
                     m = lesser(greater(wanted, in_all_lanes(lines.start)), end),
                     h = held(edge, root - sideways * (m - middle) * run, top_at(lines, half, m));
          Quad &found = quad(lines.found, half);
          // A line whose numbers fail stays open.
          const QuadMask has_arrived =
            (found == infinity) & (size_of(wanted) >= 0) & (size_of(root) >= 0) &
            (size_of(m - middle) <=
             last_newton_step * (end - lines.start) + lines.middle_rounding) &
            (size_of(h - height) <= lines.height_tolerance);
          found =
            has_arrived ? ((has_left | (m != wanted)) ? in_all_lanes(not_a_number) : m) : found;
          quad(lines.middle, half) = m;
          quad(lines.height, half) = h;
          is_done = is_done && all_of(found != infinity);
        }
      return is_done;
    }
  } // namespace

  template <typename Column>
  Lanes
  cross_edge(const Cut &cut,
             const Column &column,
             const Edge &edge,
             const Lanes &outer,
             const unsigned int n_lines,
             Workspace &workspace)
  {
    EdgeLines lines;
    lines.across = {as_vector(column.along_middle(0)), as_vector(column.along_middle(1))};
    lines.up = as_vector(column.along_height());
    lines.start = column.middle_range(0).lo;
    lines.slant = column.growth()[1];
    lines.middle_rounding = column.shortest(column.along_middle(0));
    lines.height_tolerance =
      last_newton_step * edge.heights.width() + 4 * column.shortest(column.along_height());
    const Vector origin = column.point({}, 0), sideways = as_vector(column.along_outer(0, 0));
    for (unsigned int l = 0; l < n_lanes; ++l)
      {
        // Spare lanes repeat a line, and count as done.
        const double o = outer[l < n_lines ? l : 0];
        for (unsigned int i = 0; i < n_axes; ++i)
          lines.feet[i][l] = origin[i] + o * sideways[i];
        lines.ends[l] = column.middle_range(o).hi;
        lines.tops[l] = column.height_range({}).hi + o * column.growth()[0];
        lines.middle[l] = column.middle_range(o).center();
        lines.height[l] = edge.heights.center();
        lines.found[l] = l < n_lines ? infinity : 0;
      }

    Batch first, second;
    first.size = second.size = n_lines;
    for (unsigned int step = 0; step < LineBatch::most_steps; ++step)
      {
        set_points(edge, lines, first, second);
        cut.members[edge.first].surface->evaluate(first, workspace);
        cut.members[edge.second].surface->evaluate(second, workspace);
        if (advance(edge, first, second, lines))
          break;
      }
    return lines.found;
  }

  template Lanes
  cross_edge(
    const Cut &, const BoxColumn &, const Edge &, const Lanes &, unsigned int, Workspace &);
  template Lanes
  cross_edge(
    const Cut &, const SimplexColumn &, const Edge &, const Lanes &, unsigned int, Workspace &);
} // namespace isoquad::internal
