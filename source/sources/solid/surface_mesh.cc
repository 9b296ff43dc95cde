#include "sources/solid/surface_mesh.h"

#include <isoquad/exceptions.h>

#include <numeric>

namespace isoquad::internal
{
  void
  check_n_facets(const std::size_t n)
  {
    if (n > max_facets)
      throw InputError("It has more facets than the limit of " + std::to_string(max_facets) + ".");
  }

  void
  SurfaceMesh::add_line(std::vector<Vector> corners, const bool is_closed)
  {
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
    if (is_closed && corners.size() > 1 && corners.front() == corners.back())
      corners.pop_back();
    const auto first = static_cast<std::uint32_t>(vertices.size()),
               n = static_cast<std::uint32_t>(corners.size());
    for (std::uint32_t i = is_closed ? 0 : 1; i < n; ++i)
      faces.push_back({{first + (i + n - 1) % n, first + i, first + i}, 0});
    vertices.insert(vertices.end(), corners.begin(), corners.end());
    check_n_facets(faces.size());
  }

  Box
  SurfaceMesh::bounds() const
  {
    Box box = empty_box;
    for (const Face &face : faces)
      box = hull(box, bounding_box(corners_of(face)));
    return box;
  }

  std::vector<Facet>
  SurfaceMesh::facets() const
  {
    std::vector<Facet> result;
    result.reserve(faces.size());
    for (std::uint32_t i = 0; i < faces.size(); ++i)
      if (const Vector area = area_vector(corners_of(faces[i]), dim); norm(area) > 0)
        result.push_back(
          {corners_of(faces[i]), normalized(area), faces[i].vertices, i, faces[i].tag, 0, true});
    return result;
  }

  /** Sorts by counting on the first vertex, which few ridges share. */
  void
  Ridges::sort()
  {
    std::uint32_t highest = 0;
    for (const RidgeUse &use : uses)
      highest = std::max(highest, use.ridge.first);
    std::vector<std::uint32_t> starts(highest + std::size_t{2});
    for (const RidgeUse &use : uses)
      ++starts[use.ridge.first + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<RidgeUse> sorted(uses.size());
    for (const RidgeUse &use : uses)
      sorted[starts[use.ridge.first]++] = use;
    for (std::uint32_t v = 0; v <= highest; ++v)
      std::sort(sorted.begin() + (v > 0 ? starts[v - 1] : 0), sorted.begin() + starts[v],
                [](const RidgeUse &a, const RidgeUse &b) {
                  return std::pair(a.ridge.second, a.face) < std::pair(b.ridge.second, b.face);
                });
    uses.swap(sorted);
  }
} // namespace isoquad::internal
