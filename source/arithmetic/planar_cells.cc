#include "arithmetic/planar_cells.h"

#include <algorithm>
#include <cmath>

namespace isoquad::internal
{
  /** For the polygon and the segments at the ends of their lists, which it takes off. */
  void
  PlanarCells::divide(const std::size_t first_corner,
                      const std::size_t first_segment,
                      const Visit &visit)
  {
    const std::size_t last_corner = corners.size(), last_segment = segments.size(),
                      n = last_segment - first_segment;
    const auto extent = [](const Segment &s) {
      return std::abs(s[1][0] - s[0][0]) + std::abs(s[1][1] - s[0][1]);
    };

    // A long segment leaves the least of its line to cut others. Choosing it among a few scattered
    // ones keeps the recursion shallow.
    constexpr std::size_t most_tried = 8;
    Segment line{};
    for (std::size_t i = 0; i < std::min(n, most_tried); ++i)
      if (const Segment &own =
            segments[first_segment + (n > most_tried ? (i + n) * 2654435761U % n : i)];
          extent(own) > extent(line))
        line = own;

    const double dx = line[1][0] - line[0][0], dy = line[1][1] - line[0][1],
                 limit = tolerance * extent(line);
    const auto height = [&](const Point &p) {
      const double value = dx * (p[1] - line[0][1]) - dy * (p[0] - line[0][0]);
      return std::abs(value) <= limit ? 0 : value;
    };
    // Both sides start from the same end, and so find the same point.
    const auto crossing = [](const Point &a, const double at_a, const Point &b, const double at_b) {
      const double t = at_a / (at_a - at_b);
      return Point{a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])};
    };

    if (extent(line) == 0)
      visit(&corners[first_corner], last_corner - first_corner);
    for (const double side : {-1., 1.})
      {
        bool exists = false;
        Point a = corners[last_corner - 1];
        double at_a = side * height(a);
        for (std::size_t i = first_corner; i < last_corner && extent(line) > 0; ++i)
          {
            const Point b = corners[i];
            const double at_b = side * height(b);
            if (at_a * at_b < 0)
              corners.push_back(crossing(a, at_a, b, at_b));
            if (at_b >= 0)
              corners.push_back(b);
            exists = exists || at_b > 0;
            a = b;
            at_a = at_b;
          }
        for (std::size_t i = first_segment; i < last_segment && exists; ++i)
          {
            Segment own = segments[i];
            const double at_start = side * height(own[0]), at_end = side * height(own[1]);
            if (std::min(at_start, at_end) < 0 && std::max(at_start, at_end) > 0)
              own[at_start < 0 ? 0 : 1] = crossing(own[0], at_start, own[1], at_end);
            if (std::max(at_start, at_end) > 0 && extent(own) > tolerance)
              segments.push_back(own);
          }
        if (exists && corners.size() > last_corner + 2)
          divide(last_corner, last_segment, visit);
        corners.resize(last_corner);
        segments.resize(last_segment);
      }
    corners.resize(first_corner);
    segments.resize(first_segment);
  }

  void
  PlanarCells::run(const double new_tolerance, const Visit &visit)
  {
    tolerance = new_tolerance;
    divide(0, 0, visit);
  }
} // namespace isoquad::internal
