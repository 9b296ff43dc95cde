#ifndef isoquad_shape_solid_flush_h
#define isoquad_shape_solid_flush_h

#include "shape/solid/mending.h"

namespace isoquad::internal
{
  /**
   * Finds the faces of different shells that lie in one plane but for the digits that a file has
   * dropped, and moves their vertices into that plane. Faces that are parallel, and further apart
   * than those digits, keep their gap.
   */
  void
  make_flush(SurfaceMesh &mesh, Repairs &repairs);
} // namespace isoquad::internal

#endif
