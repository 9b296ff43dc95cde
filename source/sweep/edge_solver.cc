#include "sweep/edge_solver.h"

namespace isoquad::internal
{
  template <typename Column>
  Lanes
  cross_edge(const Cut &cut,
             const Column &column,
             const Edge &edge,
             const Lanes &outer,
             const unsigned int n_lines,
             Workspace &workspace)
  {
    const auto across = column.along_middle(0), up = column.along_height();
    Lanes middle{}, height{}, found{};
    Batch first, second;
    first.size = n_lines;
    for (unsigned int l = 0; l < n_lines; ++l)
      {
        middle[l] = column.middle_range(outer[l]).center();
        height[l] = edge.heights.center();
        found[l] = infinity;
      }
    const auto held = [&](const unsigned int l, const double m, const double h) {
      return std::min(std::clamp(h, edge.heights.lo, edge.heights.hi),
                      column.height_range({outer[l], m}).hi);
    };
    const double height_tolerance =
      last_newton_step * edge.heights.width() + 4 * column.shortest(up);

    unsigned int open = (1U << n_lines) - 1;
    for (unsigned int step = 0; step < LineBatch::most_steps && open != 0; ++step)
      {
        for (unsigned int l = 0; l < n_lines; ++l)
          first.set_point(
            l, column.point({outer[l], middle[l]}, height[l] = held(l, middle[l], height[l])));
        second.x = first.x;
        second.size = n_lines;
        cut.members[edge.first].surface->evaluate(first, workspace);
        cut.members[edge.second].surface->evaluate(second, workspace);
        for_each_member(open, [&](const unsigned int l) {
          const Sample f = first.sample(l), g = second.sample(l);
          const double rise = slope_along(f.gradient, up), root = height[l] - f.value / rise;
          // Where the first surface has left the column, the fixed ratio keeps the equation
          // monotone, so that it has no second solution which could hide the true one.
          const bool has_left =
            held(l, middle[l], root) == height[l] && std::abs(root - height[l]) > height_tolerance;
          const double ratio = has_left ? edge.ratio : slope_along(g.gradient, up) / rise;
          const auto direction = column.along_middle(
            has_left && height[l] == column.height_range({outer[l], middle[l]}).hi ? 1 : 0);
          const Interval range = column.middle_range(outer[l]);
          const double wanted = middle[l] - (g.value - ratio * f.value) /
                                              (slope_along(g.gradient, direction) -
                                               ratio * slope_along(f.gradient, direction)),
                       m = std::clamp(wanted, range.lo, range.hi);
          if (std::isnan(m + root))
            {
              open &= ~(1U << l);
              return;
            }
          const double h =
            held(l, m, root - slope_along(f.gradient, across) * (m - middle[l]) / rise);
          if (std::abs(m - middle[l]) <=
                last_newton_step * range.width() + column.shortest(across) &&
              std::abs(h - height[l]) <= height_tolerance)
            {
              found[l] = has_left || m != wanted ? not_a_number : m;
              open &= ~(1U << l);
            }
          middle[l] = m;
          height[l] = h;
        });
      }
    return found;
  }

  template Lanes
  cross_edge(
    const Cut &, const BoxColumn &, const Edge &, const Lanes &, unsigned int, Workspace &);
  template Lanes
  cross_edge(
    const Cut &, const SimplexColumn &, const Edge &, const Lanes &, unsigned int, Workspace &);
} // namespace isoquad::internal
