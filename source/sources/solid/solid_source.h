#ifndef isoquad_sources_solid_solid_source_h
#define isoquad_sources_solid_solid_source_h

#include "region/surface.h"
#include "sources/solid/solid.h"

namespace isoquad::internal
{
  /** The shape of a solid. Its one branch is the signed distance, and unfolds into the planes of
   * the facets where those are few. */
  std::shared_ptr<const Shape>
  make_shape(std::shared_ptr<const Solid> solid);
} // namespace isoquad::internal

#endif
