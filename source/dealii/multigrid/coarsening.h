#ifndef isoquad_dealii_multigrid_coarsening_h
#define isoquad_dealii_multigrid_coarsening_h

#include "dealii/multigrid/cell_parents.h"
#include "dealii/multigrid/prolongation.h"
#include "dealii/operators/operator_data.h"

namespace isoquad::internal
{
  /** One component of a piece on a coarser level, which has degree 1. */
  template <int dim>
  struct CoarsePiece
  {
    LevelCell cell;
    unsigned int component;
    /** For each vertex. It may be `no_local_index` beside finer cells. */
    std::array<LocalIndex, 1U << dim> unknowns;
  };

  template <int dim>
  struct CoarseSpace
  {
    Prolongation prolongation;
    std::vector<CoarsePiece<dim>> pieces;
  };

  /** Collective. The space below an operator's. It has degree 1 on the same cells, or on their
   * parents if the operator has degree 1. Constrained unknowns get empty rows. */
  template <int dim>
  CoarseSpace<dim>
  coarsen(const OperatorData<dim> &fine, const CellParents<dim> &parents);

  /** Collective. The space on the parents of some pieces. */
  template <int dim>
  CoarseSpace<dim>
  coarsen(const RankLayout &fine,
          const std::vector<CoarsePiece<dim>> &pieces,
          const CellParents<dim> &parents);

  /** Collective. The translations, and if asked the rotations, on the owned unknowns. */
  template <int dim>
  std::vector<std::vector<double>>
  rigid_motions(const RankLayout &layout,
                const std::vector<CoarsePiece<dim>> &pieces,
                const CellParents<dim> &parents,
                unsigned int n_components,
                bool with_rotations);
} // namespace isoquad::internal

#endif
