#include "arithmetic/planar_cells.h"

#include "arithmetic/clip.h"

#include <algorithm>
#include <cmath>

namespace isoquad::internal
{
  namespace
  {
    /** Moves the end of a segment whose height is negative to where that is zero. */
    void
    shorten(std::array<PlanarCells::Point, 2> &ends, const double at_start, const double at_end)
    {
      ends[at_start < 0 ? 0 : 1] =
        CutEdge{0, 1, crossing_share(at_start, at_end), true}.point_between(ends[0], ends[1]);
    }
  } // namespace

  double
  PlanarCells::depth_of(const Point &p,
                        const std::size_t first_corner,
                        const std::size_t side) const
  {
    const auto height = [](const Point &a, const Point &b, const Point &x) {
      return (b[0] - a[0]) * (x[1] - a[1]) - (b[1] - a[1]) * (x[0] - a[0]);
    };
    const Point &a = corners[side],
                &b = corners[side + 1 < corners.size() ? side + 1 : first_corner];
    const double length = std::abs(b[0] - a[0]) + std::abs(b[1] - a[1]);
    return length > tolerance ? std::copysign(1., height(corners[0], corners[1], corners[2])) *
                                  height(a, b, p) / length
                              : std::numeric_limits<double>::infinity();
  }

  void
  PlanarCells::clip_segments()
  {
    for (std::size_t side = 0; side < corners.size(); ++side)
      {
        std::size_t n_kept = 0;
        for (Segment own : segments)
          if (const double at_start = depth_of(own.ends[0], 0, side),
              at_end = depth_of(own.ends[1], 0, side);
              std::max(at_start, at_end) > tolerance)
            {
              if (std::min(at_start, at_end) < -tolerance)
                shorten(own.ends, at_start, at_end);
              segments[n_kept++] = own;
            }
        segments.resize(n_kept);
      }
  }

  /** Divides the polygon at the end of the list of corners by the segments at the end of theirs. */
  void
  PlanarCells::divide(const std::size_t first_corner,
                      const std::size_t first_segment,
                      const Visit &visit)
  {
    const std::size_t last_corner = corners.size(), last_segment = segments.size(),
                      n = last_segment - first_segment;
    constexpr std::size_t many_segments = 4;
    if (is_needless && n >= many_segments &&
        is_needless(inner_point(&corners[first_corner], last_corner - first_corner),
                    &segments[first_segment], segments.data() + last_segment))
      return;
    using Ends = std::array<Point, 2>;
    const auto extent = [](const Ends &s) {
      return std::abs(s[1][0] - s[0][0]) + std::abs(s[1][1] - s[0][1]);
    };

    // A long segment leaves the least of its line to cut others. Choosing it among a few scattered
    // ones keeps the recursion shallow.
    constexpr std::size_t most_tried = 8;
    Ends line{};
    // Among many, only a random choice keeps nested rings from being cut again and again.
    if (n > most_tried * most_tried && !is_needless)
      line = segments[first_segment + (n * 0x9E3779B97F4A7C15 >> 32U) % n].ends;
    for (std::size_t i = 0, n_tried = extent(line) > 0 ? 0 : std::min(n, most_tried); i < n_tried;
         ++i)
      if (const Ends &own =
            segments[first_segment + (n > most_tried ? (2 * i + 1) * n / (2 * most_tried) : i)]
              .ends;
          extent(own) > extent(line))
        line = own;
    for (unsigned int end = 0; end < 2 && avoids_slivers && extent(line) > 0; ++end)
      {
        bool is_within = true;
        for (std::size_t side = first_corner; side < last_corner; ++side)
          is_within = is_within && depth_of(line[end], first_corner, side) > 16 * tolerance;
        if (!is_within)
          continue;
        // The cut is not quite square, which keeps it off the other vertices of a regular shape.
        const Point along = {line[1][0] - line[0][0], line[1][1] - line[0][1]}, p = line[end];
        const double slant = 0.3247179572447460,
                     scale = (extent({corners[first_corner], p}) + extent(line)) / extent(line);
        line = {p,
                {p[0] + scale * (slant * along[0] - along[1]),
                 p[1] + scale * (slant * along[1] + along[0])}};
        break;
      }

    const double dx = line[1][0] - line[0][0], dy = line[1][1] - line[0][1],
                 limit = tolerance * extent(line);
    const auto height = [&](const Point &p) {
      const double value = dx * (p[1] - line[0][1]) - dy * (p[0] - line[0][0]);
      return std::abs(value) <= limit ? 0 : value;
    };
    if (extent(line) == 0)
      return visit(&corners[first_corner], last_corner - first_corner);
    for (const double side : {-1., 1.})
      {
        bool exists = false;
        heights.clear();
        for (std::size_t i = first_corner; i < last_corner; ++i)
          heights.push_back(height(corners[i]));
        clip(
          heights.data(), heights.size(),
          [&](const std::size_t i) {
            if (side * heights[i] >= 0)
              corners.push_back(corners[first_corner + i]);
            exists = exists || side * heights[i] > 0;
          },
          [&](const CutEdge &edge) {
            corners.push_back(edge.point_between(corners[first_corner + edge.inner],
                                                 corners[first_corner + edge.outer]));
          });
        // Each is copied, and counts only if it reaches this side, which is hard to predict.
        std::size_t end = last_segment;
        segments.resize(exists ? last_segment + n : last_segment);
        for (std::size_t i = first_segment; i < last_segment && exists; ++i)
          {
            Ends &own = (segments[end] = segments[i]).ends;
            const double at_start = side * height(segments[i].ends[0]),
                         at_end = side * height(segments[i].ends[1]);
            if (std::min(-std::min(at_start, at_end), std::max(at_start, at_end)) > 0)
              shorten(own, at_start, at_end);
            end += std::min(std::max(at_start, at_end), extent(own) - tolerance) > 0 ? 1 : 0;
          }
        segments.resize(end);
        if (exists && corners.size() > last_corner + 2)
          divide(last_corner, last_segment, visit);
        corners.resize(last_corner);
        segments.resize(last_segment);
      }
  }

  void
  PlanarCells::run(const double new_tolerance, const Visit &visit)
  {
    tolerance = new_tolerance;
    if (avoids_slivers)
      clip_segments();
    divide(0, 0, visit);
    corners.clear();
    segments.clear();
  }
} // namespace isoquad::internal
