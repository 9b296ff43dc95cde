#ifndef isoquad_tree_boolean_shape_h
#define isoquad_tree_boolean_shape_h

#include "tree/primitive.h"

namespace isoquad::internal
{
  /** A Boolean of more operands than this gets a spatial index. */
  constexpr std::size_t most_unindexed = 32;

  using ShapePart = Signed<std::shared_ptr<const Shape>>;

  /** A union, an intersection, or for Term::Kind::first a list of materials. */
  std::shared_ptr<const Shape>
  boolean_shape(Term::Kind kind, std::vector<ShapePart> parts);
} // namespace isoquad::internal

#endif
