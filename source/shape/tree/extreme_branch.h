#ifndef isoquad_shape_tree_extreme_branch_h
#define isoquad_shape_tree_extreme_branch_h

#include "shape/branch.h"

namespace isoquad::internal
{
  /** The least of some functions for Term::Kind::any, or else the greatest: a Boolean as one
   * function. */
  std::unique_ptr<const Branch>
  make_extreme_branch(Term::Kind kind, std::vector<Literal> parts);
} // namespace isoquad::internal

#endif
