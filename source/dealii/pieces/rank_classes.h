#ifndef isoquad_dealii_pieces_rank_classes_h
#define isoquad_dealii_pieces_rank_classes_h

#include "dealii/cells/geometry.h"
#include "dealii/mesh/ranks.h"
#include "topology/mesh_classes.h"

namespace isoquad::internal
{
  template <int dim>
  NodeClass::Key
  key_of(const CellIterator<dim> &cell, const std::size_t piece)
  {
    const auto id = cell->id().template to_binary<dim>();
    NodeClass::Key key{};
    *std::copy(id.begin(), id.end(), key.begin()) = piece;
    return key;
  }

  /** Collective. The classes of each rank, in order. */
  std::vector<RankClasses>
  gather_classes(const Ranks &ranks, const RankClasses &own);
} // namespace isoquad::internal

#endif
