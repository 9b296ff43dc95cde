#include "sources/solid/winding.h"

namespace isoquad::internal
{
  namespace
  {
    std::vector<Facet>
    slivers_of(const SurfaceMesh &mesh)
    {
      std::vector<Facet> facets;
      for (const std::vector<SurfaceMesh::Face> *const list : {&mesh.slivers, &mesh.faces})
        for (const SurfaceMesh::Face &face : *list)
          if (list == &mesh.slivers || !(norm(area_vector(mesh.corners_of(face), mesh.dim)) > 0))
            facets.push_back({mesh.corners_of(face), {}, face.vertices, face.shell, 0, 0, false});
      return facets;
    }
  } // namespace

  ShellWalker::ShellWalker(const SurfaceMesh &mesh)
    : windings(mesh.n_shells)
    , slivers(slivers_of(mesh), mesh.dim, rounding_of(mesh.bounds()))
    , place(point_beyond(mesh.bounds(), mesh.dim))
  {
    shells.reserve(mesh.faces.size());
    for (const SurfaceMesh::Face &face : mesh.faces)
      shells.push_back(face.shell);
  }

  void
  ShellWalker::move_to(const FacetTree &tree,
                       const Vector &x,
                       const std::function<void(std::uint32_t, bool)> &change)
  {
    const auto cross = [&](const std::uint32_t shell, const int sign) {
      const bool held = windings[shell] != 0;
      if (((windings[shell] -= sign) != 0) != held)
        change(shell, !held);
    };
    tree.for_each_crossing(
      {place, x}, [&](const Facet &facet, const int sign) { cross(shell_of(facet), sign); });
    slivers.for_each_crossing(
      {place, x}, [&](const Facet &facet, const int sign) { cross(facet.plane, sign); });
    place = x;
  }
} // namespace isoquad::internal
