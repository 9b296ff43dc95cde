#include "sources/balls/power_cell.h"

namespace isoquad::internal
{
  bool
  PowerCell::clip(const unsigned int label)
  {
    const Plane &plane = planes[label];
    const auto doubt = [&](const Vertex &vertex) {
      return plane.noise + plane.slope * vertex.error;
    };
    heights.clear();
    kept.clear();
    for (const Vertex &vertex : vertices)
      {
        if (!(std::abs(heights.emplace_back(plane.at(vertex.y))) > 4 * doubt(vertex)))
          return false;
        if (heights.back() < 0)
          kept.push_back(vertex);
      }
    for (std::size_t cut_off = 0; cut_off < vertices.size(); ++cut_off)
      for (std::size_t stays = 0; stays < vertices.size() && heights[cut_off] > 0; ++stays)
        if (const Vertex &a = vertices[stays], &b = vertices[cut_off];
            heights[stays] < 0 && share_edge(a, b))
          {
            const Vector edge = difference(b.y, a.y);
            const double rise = heights[cut_off] - heights[stays];
            kept.push_back({moved(a.y, -heights[stays] / rise, edge),
                            std::max(a.error, b.error) + 4 * epsilon * (norm(a.y) + norm(b.y)) +
                              2 * norm(edge) * std::max(doubt(a), doubt(b)) / rise,
                            (a.planes & b.planes) | Planes{1} << label});
          }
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
