#ifndef isoquad_sources_solid_orientation_h
#define isoquad_sources_solid_orientation_h

#include "sources/solid/mending.h"

namespace isoquad::internal
{
  /** Flips facets until neighbours agree, by the larger area of each patch. Numbers the shells: the
   * sets of facets that are closed, or would be without holes. Returns the number of each facet's
   * patch: the facets that ridges between just two connect. Bodies that share a wall make one shell
   * of several patches. */
  std::vector<std::size_t>
  orient_facets(SurfaceMesh &mesh, Repairs &repairs);
} // namespace isoquad::internal

#endif
