#include "sources/balls/power_cell.h"

#include "arithmetic/clip.h"

namespace isoquad::internal
{
  bool
  PowerCell::clip(const unsigned int label)
  {
    const Plane &plane = planes[label];
    const auto uncertainty = [&](const Vertex &vertex) {
      return plane.noise + plane.slope * vertex.error;
    };
    heights.clear();
    kept.clear();
    for (const Vertex &vertex : vertices)
      if (!(std::abs(heights.emplace_back(plane.at(vertex.y))) > 4 * uncertainty(vertex)))
        return false;

    internal::clip(
      heights.data(), vertices.size(),
      [&](const std::size_t i) {
        if (heights[i] < 0)
          kept.push_back(vertices[i]);
      },
      [&](const CutEdge &edge) {
        const Vertex &a = vertices[edge.inner], &b = vertices[edge.outer];
        const double rise = heights[edge.outer] - heights[edge.inner];
        kept.push_back(
          {edge.point_between(a.y, b.y),
           std::max(a.error, b.error) + 4 * epsilon * (norm(a.y) + norm(b.y)) +
             2 * norm(difference(b.y, a.y)) * std::max(uncertainty(a), uncertainty(b)) / rise,
           (a.planes & b.planes) | Planes{1} << label});
      },
      // Only the edges that the plane cuts are sought.
      [&](const std::size_t from, const std::size_t n, const auto &visit) {
        for (std::size_t to = 0; to < n && heights[from] > 0; ++to)
          if (heights[to] < 0 && share_edge(vertices[from], vertices[to]))
            visit(to);
      });
    vertices.swap(kept);
    return true;
  }

  bool
  PowerCell::build(const std::vector<Power> &powers, const unsigned int own, const Vector &half)
  {
    planes.clear();
    for (unsigned int face = 0; face < n_faces; ++face)
      {
        planes.push_back({{}, -half[face / 2], 4 * epsilon * norm(half), 1});
        planes.back().normal[face / 2] = face % 2 == 0 ? -1 : 1;
      }
    vertices.assign(8, {});
    for (unsigned int index = 0; index < 8; ++index)
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          vertices[index].y[i] = has(index, i) ? half[i] : -half[i];
          vertices[index].planes |= 1U << (2 * i + (has(index, i) ? 1 : 0));
        }
    for (unsigned int other = 0; other < powers.size() && !vertices.empty(); ++other)
      {
        const Vector normal = moved({}, 2, difference(powers[other].center, powers[own].center));
        planes.push_back({normal,
                          other == own ? -infinity : powers[own].at({}) - powers[other].at({}),
                          powers[own].noise + powers[other].noise, norm(normal)});
        if (other != own && !clip(n_faces + other))
          return false;
      }
    return true;
  }
} // namespace isoquad::internal
