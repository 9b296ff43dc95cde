#ifndef isoquad_sources_formula_formula_quadric_h
#define isoquad_sources_formula_formula_quadric_h

#include "formula/tape.h"
#include "polynomial/quadric.h"
#include "sources/formula/level.h"

namespace isoquad::internal
{
  /** A formula of degree 2 at most, less a level, written about its center. Nothing for any other
   * formula, or if that form would round much worse or much better than the formula's own steps. */
  std::optional<Quadric>
  as_quadric(const Tape &tape, const Level &level);
} // namespace isoquad::internal

#endif
