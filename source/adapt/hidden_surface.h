#ifndef isoquad_adapt_hidden_surface_h
#define isoquad_adapt_hidden_surface_h

#include "arithmetic/box.h"

#include <vector>

namespace isoquad::internal
{
  /** Estimates the surface within unresolved boxes by the least boundary of a cover: the boxes
   * themselves, or the cubes of a grid that they meet. */
  double
  hidden_surface(const std::vector<Box> &boxes);
} // namespace isoquad::internal

#endif
