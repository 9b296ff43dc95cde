#ifndef isoquad_shape_formula_decompose_h
#define isoquad_shape_formula_decompose_h

#include "shape/branch.h"
#include "shape/formula/level.h"

namespace isoquad::internal
{
  /**
   * Writes the set formula < level, up to a set of measure zero, as a Boolean of the signs of
   * smooth branches. It takes switches and factors apart and moves monotone functions over to the
   * level. What would give too many branches stays one rough branch, to be unfolded box by box.
   */
  std::shared_ptr<Shape>
  decompose(const Formula &formula, Level level);
} // namespace isoquad::internal

#endif
