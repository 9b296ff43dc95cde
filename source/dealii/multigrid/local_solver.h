#ifndef isoquad_dealii_multigrid_local_solver_h
#define isoquad_dealii_multigrid_local_solver_h

#include "dealii/multigrid/patches.h"

namespace isoquad::internal
{
  /** An additive Schwarz method: the sum of the inverses of a matrix on some patches, and of its
   * diagonal on the other unknowns. */
  class LocalSolver
  {
  public:
    /** Collective. */
    LocalSolver(const RankMatrix &matrix, std::vector<SchwarzPatch> patches);

    /** Collective. */
    void
    vmult(DistributedVector &dst, const DistributedVector &src) const;

  private:
    /** Takes the patches that this rank keeps, with their triangles. Their diagonals come from
     * `scales`. */
    void
    factorize(const RankLayout &of_matrix,
              const std::vector<SchwarzPatch> &patches,
              const std::function<dealii::ArrayView<double>(std::size_t)> &triangle_of);

    /** At first the diagonal. Then its inverse, or zero within a patch. */
    std::vector<double> scales;
    std::optional<RankLayout> layout;
    std::map<unsigned int, InverseKernel> kernels;
    TermList inverses;
  };
} // namespace isoquad::internal

#endif
