#ifndef isoquad_sources_solid_polygon_faces_h
#define isoquad_sources_solid_polygon_faces_h

#include "sources/solid/surface_mesh.h"

namespace isoquad::internal
{
  /** In 2D: appends what the first ring encloses and the others, its holes, do not. They may run
   * either way, overlap or stick out. */
  void
  add_polygon(const std::vector<std::vector<Vector>> &rings, SurfaceMesh &mesh);

  /** The faces of a file, which may have more than three corners and come before their vertices. */
  class PolygonFaces
  {
  public:
    void
    add_corner(const std::uint32_t vertex)
    {
      corners.push_back(vertex);
    }

    /** False if it has fewer than three corners. Throws an InputError beyond the limit on facets.
     */
    bool
    end_face(Tag group);

    /** Appends their triangles. The mesh must have all their vertices. */
    void
    add_to(SurfaceMesh &mesh) const;

  private:
    std::vector<std::uint32_t> corners;

    /** Where the corners of each face end, and its group. */
    std::vector<std::pair<std::size_t, Tag>> faces;
  };
} // namespace isoquad::internal

#endif
