#ifndef isoquad_sources_solid_solid_source_h
#define isoquad_sources_solid_solid_source_h

#include "region/shape.h"
#include "sources/solid/solid.h"

namespace isoquad::internal
{
  /** The shape of a solid. Its one surface is the signed distance, whose pieces are the planes of
   * the facets where those are few. */
  std::shared_ptr<const Shape>
  make_shape(const std::shared_ptr<const Solid> &solid);

  /** The solid behind that surface, which may be seen through the map of a cell. */
  const Solid &
  solid_of(const Surface &surface);
} // namespace isoquad::internal

#endif
