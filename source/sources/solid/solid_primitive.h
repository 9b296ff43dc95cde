#ifndef isoquad_sources_solid_solid_primitive_h
#define isoquad_sources_solid_solid_primitive_h

#include "sources/solid/solid.h"
#include "tree/shape_tree.h"

namespace isoquad::internal
{
  /** A solid as a tree, whose value is the signed distance. Its data are the coordinates of its
   * vertices, and a Boolean of solids is worked out once, facet by facet. */
  TreePointer
  solid_tree(std::shared_ptr<const Solid> solid);

  /** The solid of a tree that solid_tree() gave, before any motion or any Boolean with another.
   * Otherwise null. */
  const Solid *
  solid_as_built(const ShapeTree &tree);
} // namespace isoquad::internal

#endif
