#ifndef isoquad_tree_extreme_surface_h
#define isoquad_tree_extreme_surface_h

#include "region/surface.h"

namespace isoquad::internal
{
  /** The least of some functions for Term::Kind::any, or else the greatest: a Boolean as one
   * function. */
  std::unique_ptr<const Surface>
  make_extreme_surface(Term::Kind kind, std::vector<Literal> parts);
} // namespace isoquad::internal

#endif
