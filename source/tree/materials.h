#ifndef isoquad_tree_materials_h
#define isoquad_tree_materials_h

#include "tree/shape_tree.h"

namespace isoquad::internal
{
  constexpr std::size_t most_materials = 255;

  /** Their union, with a region that tells them apart. It cannot be combined further. */
  ModelPointer
  materials_model(const std::vector<ModelPointer> &materials);
} // namespace isoquad::internal

#endif
