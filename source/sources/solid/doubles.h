#ifndef isoquad_sources_solid_doubles_h
#define isoquad_sources_solid_doubles_h

#include "sources/solid/mending.h"

namespace isoquad::internal
{
  /**
   * Thins out the facets that have the same vertices. Where they belong to closed shells, as the
   * faces of bodies that are flush, the winding numbers stay. Elsewhere one of them stays, or none
   * where they are the wall between two bodies.
   */
  void
  remove_doubles(SurfaceMesh &mesh, Repairs &repairs);
} // namespace isoquad::internal

#endif
