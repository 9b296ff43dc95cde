#ifndef isoquad_shape_moved_shape_h
#define isoquad_shape_moved_shape_h

#include "shape/branch.h"

namespace isoquad::internal
{
  /** A shape under a motion. Unlike a MappedShape, it can be shared by threads. */
  std::shared_ptr<const Shape>
  moved_shape(const std::shared_ptr<const Shape> &shape, const Motion &motion);
} // namespace isoquad::internal

#endif
