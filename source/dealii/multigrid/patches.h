#ifndef isoquad_dealii_multigrid_patches_h
#define isoquad_dealii_multigrid_patches_h

#include "dealii/operators/operator_data.h"

namespace isoquad::internal
{
  /**
   * Some unknowns that a smoother solves for together. Beyond degree 1, the polynomials of a cut
   * cell have combinations that the domain hardly feels, and that single unknowns cannot reach.
   *
   * A patch belongs to a *seed*: an unknown at a vertex of a cut piece. It has the free unknowns of
   * cut pieces that belong to no other pieces than the seed does, and to its component.
   */
  struct SchwarzPatch
  {
    /** It is local. The rank that owns it keeps the patch. */
    LocalIndex seed;
    /** Sorted. */
    std::vector<DofIndex> unknowns;
  };

  /** Collective. The patches of all local seeds, except those that lie within another. */
  template <int dim>
  std::vector<SchwarzPatch>
  find_patches(const OperatorData<dim> &matrix);
} // namespace isoquad::internal

#endif
