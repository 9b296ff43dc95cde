#include "sources/solid/polygon_faces.h"

#include "sources/solid/tagging.h"

namespace isoquad::internal
{
  namespace
  {
    /** Cuts off corners whose triangles hold no other corner. What it cannot cut so becomes a fan,
     * which winds round the same points. */
    void
    add_triangles(std::vector<std::uint32_t> &ring, const Tag group, SurfaceMesh &mesh)
    {
      const auto at = [&](const std::size_t i) { return mesh.vertices[ring[i % ring.size()]]; };
      Vector normal{};
      for (std::size_t i = 2; i < ring.size() && ring.size() > 3; ++i)
        normal = moved(normal, 1, area_vector({at(0), at(i - 1), at(i)}, 3));
      const auto turn = [&](const Vector &a, const Vector &b, const Vector &c) {
        return dot(cross(difference(b, a), difference(c, a)), normal);
      };
      const auto is_ear = [&](const std::size_t i) {
        const Vector a = at(i + ring.size() - 1), b = at(i), c = at(i + 1);
        return turn(a, b, c) > 0 &&
               std::none_of(ring.begin(), ring.end(), [&](const std::uint32_t v) {
                 const Vector &x = mesh.vertices[v];
                 return turn(c, a, x) >= 0 && turn(a, b, x) >= 0 && turn(b, c, x) >= 0 && x != a &&
                        x != b && x != c;
               });
      };
      constexpr std::size_t most_corners = 32768;
      for (std::size_t i = 1, tries_left = ring.size() <= most_corners ? 16 * ring.size() : 0;
           ring.size() > 3 && tries_left > 0; --tries_left, i = (i + 1) % ring.size())
        if (is_ear(i))
          {
            mesh.faces.push_back(
              {{ring[(i + ring.size() - 1) % ring.size()], ring[i], ring[(i + 1) % ring.size()]},
               group});
            ring.erase(ring.begin() + static_cast<std::ptrdiff_t>(i));
          }
      for (std::size_t i = 2; i < ring.size(); ++i)
        mesh.faces.push_back({{ring[0], ring[i - 1], ring[i]}, group});
    }
  } // namespace

  void
  add_polygon(const std::vector<std::vector<Vector>> &rings, SurfaceMesh &mesh)
  {
    std::array<SurfaceMesh, 2> outline_and_holes;
    for (std::vector<Vector> ring : rings)
      {
        double area = 0;
        for (std::size_t i = 2; i < ring.size(); ++i)
          area += cross(difference(ring[i - 1], ring[0]), difference(ring[i], ring[0]))[2];
        if (area < 0)
          std::reverse(ring.begin(), ring.end());
        if (const bool is_hole = !outline_and_holes[0].vertices.empty(); !is_hole || area != 0)
          (rings.size() == 1 ? mesh : outline_and_holes[is_hole ? 1 : 0]).add_line(ring, true);
      }
    std::vector<Solid> solids;
    for (SurfaceMesh &part : outline_and_holes)
      if (part.dim = 2; !part.faces.empty())
        solids.push_back(*build_solid(std::move(part), {}).solid);
    if (solids.size() == 2)
      solids = {combine_solids({{&solids[0], 0}, {&solids[1], 0}},
                               [](const std::vector<std::uint32_t> &holding) {
                                 return holding.size() == 1 && holding[0] == 0;
                               })};
    for (const Solid &solid : solids)
      for (const Facet &facet : solid.boundary.facets)
        mesh.add_line({facet.corners[0], facet.corners[1]}, false);
  }

  bool
  PolygonFaces::end_face(const Tag group)
  {
    if (corners.size() < (faces.empty() ? 0 : faces.back().first) + 3)
      return false;
    faces.emplace_back(corners.size(), group);
    check_n_facets(corners.size() - 2 * faces.size());
    return true;
  }

  void
  PolygonFaces::add_to(SurfaceMesh &mesh) const
  {
    std::vector<std::uint32_t> ring;
    std::size_t first = 0;
    for (const auto &[last, group] : faces)
      {
        ring.assign(corners.data() + first, corners.data() + last);
        add_triangles(ring, group, mesh);
        first = last;
      }
  }
} // namespace isoquad::internal
