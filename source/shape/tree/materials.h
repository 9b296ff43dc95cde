#ifndef isoquad_shape_tree_materials_h
#define isoquad_shape_tree_materials_h

#include "shape/tree/model.h"

namespace isoquad::internal
{
  constexpr std::size_t most_materials = 255;

  /** Their union, with a region that tells them apart. It cannot be combined further. */
  ModelPointer
  materials_model(const std::vector<ModelPointer> &materials);
} // namespace isoquad::internal

#endif
