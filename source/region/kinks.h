#ifndef isoquad_region_kinks_h
#define isoquad_region_kinks_h

#include "region/surface.h"

namespace isoquad::internal
{
  /** For a surface that may kink and is continuous on the box: whether one of its kinks shows on
   * the boundary there. This is a search and no proof, so the caller must be right with either
   * answer. */
  bool
  has_sharp_kink(const Surface &surface, const Box &box, Workspace &workspace);
} // namespace isoquad::internal

#endif
