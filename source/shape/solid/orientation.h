#ifndef isoquad_shape_solid_orientation_h
#define isoquad_shape_solid_orientation_h

#include "shape/solid/mending.h"

namespace isoquad::internal
{
  /** Flips facets until neighbours agree, by the larger area of each patch. Returns the number of
   * each facet's shell: a set of facets that is closed, or would be without holes. */
  std::vector<std::size_t>
  orient_facets(SurfaceMesh &mesh, Repairs &repairs);

  /** Turns each closed shell that is inside out and lies in no other, and the shells within it. */
  void
  orient_shells(SurfaceMesh &mesh, const std::vector<std::size_t> &shells, Repairs &repairs);
} // namespace isoquad::internal

#endif
