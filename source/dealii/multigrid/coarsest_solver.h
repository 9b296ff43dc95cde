#ifndef isoquad_dealii_multigrid_coarsest_solver_h
#define isoquad_dealii_multigrid_coarsest_solver_h

#include <deal.II/multigrid/mg_base.h>

#include "dealii/operators/rank_matrix.h"

namespace isoquad::internal
{
  /** A level with up to so many unknowns is solved directly. */
  constexpr DofIndex most_direct_unknowns = 3000;

  /** Collective. A direct solver, or Trilinos' algebraic multigrid, which needs the motions that
   * have no energy. The blocks of the matrix must be its rows. */
  std::unique_ptr<dealii::MGCoarseGridBase<DistributedVector>>
  make_coarsest_solver(const RankMatrix &matrix, const std::vector<std::vector<double>> &motions);
} // namespace isoquad::internal

#endif
