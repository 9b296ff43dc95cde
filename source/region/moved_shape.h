#ifndef isoquad_region_moved_shape_h
#define isoquad_region_moved_shape_h

#include "region/shape.h"

namespace isoquad::internal
{
  /** A shape under a motion. Unlike a MappedShape, it can be shared by threads. */
  std::shared_ptr<const Shape>
  moved_shape(const std::shared_ptr<const Shape> &shape, const Motion &motion);
} // namespace isoquad::internal

#endif
