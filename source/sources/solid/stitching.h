#ifndef isoquad_sources_solid_stitching_h
#define isoquad_sources_solid_stitching_h

#include "sources/solid/facet.h"

#include <vector>

namespace isoquad::internal
{
  /** Makes neighbours again of facets that were cut into pieces, by joining their corners and by
   * splitting the sides that corners lie on. No point moves by more than a few times `tolerance`.
   */
  void
  stitch(std::vector<Facet> &facets, unsigned int dim, double tolerance);
} // namespace isoquad::internal

#endif
