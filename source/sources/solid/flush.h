#ifndef isoquad_sources_solid_flush_h
#define isoquad_sources_solid_flush_h

#include "sources/solid/mending.h"

namespace isoquad::internal
{
  /**
   * Finds the faces of different patches that lie in one plane but for the digits that a file has
   * dropped, and moves their vertices into that plane. Walls, cavities and gaps that those digits
   * do not explain stay.
   */
  void
  make_flush(SurfaceMesh &mesh,
             const std::vector<std::size_t> &patches,
             const Precision &precision,
             Repairs &repairs);
} // namespace isoquad::internal

#endif
