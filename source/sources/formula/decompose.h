#ifndef isoquad_sources_formula_decompose_h
#define isoquad_sources_formula_decompose_h

#include "region/shape.h"
#include "sources/formula/level.h"

namespace isoquad::internal
{

  /**
   * Writes the set formula < level, up to a set of measure zero, as a Boolean of the signs of
   * surfaces. It takes switches and factors apart and moves monotone functions over to the
   * level. What is left with switches is called a rough surface: it is not smooth, and its pieces
   * are found box by box.
   */
  std::shared_ptr<Shape>
  decompose(const Formula &formula, Level level);

  /** One more step for a formula that decompose() leaves whole. Null if there is none. */
  std::shared_ptr<Shape>
  decompose_kinks(const Formula &formula, Level level);

  /** The surfaces at which a formula switches, as Surface::dividers() gives them. Null unless they
   * are smooth. */
  std::shared_ptr<Shape>
  dividers_of(const Formula &formula);
} // namespace isoquad::internal

#endif
