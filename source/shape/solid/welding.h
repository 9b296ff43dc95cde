#ifndef isoquad_shape_solid_welding_h
#define isoquad_shape_solid_welding_h

#include "shape/solid/mending.h"

namespace isoquad::internal
{
  /** Joins the vertices that are equal, and those across cracks. Facets that this collapses go. */
  void
  weld(SurfaceMesh &mesh, Repairs &repairs);

  /** Takes out each triangle whose corners lie on a line, by splitting its neighbour at the middle
   * one. */
  void
  remove_slivers(SurfaceMesh &mesh, Repairs &repairs);
} // namespace isoquad::internal

#endif
