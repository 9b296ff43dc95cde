#ifndef isoquad_shape_solid_solid_branch_h
#define isoquad_shape_solid_solid_branch_h

#include "shape/branch.h"
#include "shape/solid/solid.h"

namespace isoquad::internal
{
  /** The shape of a solid. Its one branch is the signed distance, and unfolds into the planes of
   * the facets where those are few. */
  std::shared_ptr<const Shape>
  make_shape(std::shared_ptr<const Solid> solid);
} // namespace isoquad::internal

#endif
