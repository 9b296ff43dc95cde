#ifndef isoquad_dealii_multigrid_levels_h
#define isoquad_dealii_multigrid_levels_h

#include <deal.II/lac/precondition.h>

#include <deal.II/multigrid/mg_base.h>

#include "dealii/multigrid/coarse_matrix.h"
#include "dealii/multigrid/local_solver.h"

// The levels of a multigrid, and the views of them that dealii::Multigrid takes.
namespace isoquad::internal
{
  using Chebyshev = dealii::PreconditionChebyshev<RankMatrix, DistributedVector, LocalSolver>;

  /** The coarsest has only its matrix. */
  struct GridLevel
  {
    void
    make_smoother(std::vector<SchwarzPatch> patches, const unsigned int degree)
    {
      Chebyshev::AdditionalData data;
      data.preconditioner = std::make_shared<LocalSolver>(*matrix, std::move(patches));
      data.degree = degree;
      data.smoothing_range = 2. * degree * degree;
      data.eig_cg_n_iterations = 12;
      smoother.initialize(*matrix, data);
    }

    const RankMatrix *matrix = nullptr;
    std::optional<CoarseMatrix> own_matrix;
    Chebyshev smoother;
    /** From the next coarser level. */
    Prolongation prolongation;
  };

  /** The coarsest is the first. */
  using Levels = std::deque<GridLevel>;

  struct LevelMatrices : dealii::MGMatrixBase<DistributedVector>
  {
    explicit LevelMatrices(const Levels &levels)
      : levels(levels)
    {
    }

    void
    vmult(const unsigned int level,
          DistributedVector &dst,
          const DistributedVector &src) const override
    {
      levels[level].matrix->vmult(dst, src);
    }

    void
    vmult_add(const unsigned int level,
              DistributedVector &dst,
              const DistributedVector &src) const override
    {
      levels[level].matrix->add_product(dst.begin(), src.begin());
    }

    void
    Tvmult(const unsigned int level,
           DistributedVector &dst,
           const DistributedVector &src) const override
    {
      vmult(level, dst, src);
    }

    void
    Tvmult_add(const unsigned int level,
               DistributedVector &dst,
               const DistributedVector &src) const override
    {
      vmult_add(level, dst, src);
    }

    unsigned int
    get_minlevel() const override
    {
      return 0;
    }

    unsigned int
    get_maxlevel() const override
    {
      return levels.size() - 1;
    }

    const Levels &levels;
  };

  struct LevelTransfers : dealii::MGTransferBase<DistributedVector>
  {
    explicit LevelTransfers(const Levels &levels)
      : levels(levels)
    {
    }

    void
    prolongate(const unsigned int level,
               DistributedVector &dst,
               const DistributedVector &src) const override
    {
      dst = 0;
      prolongate_and_add(level, dst, src);
    }

    void
    prolongate_and_add(const unsigned int level,
                       DistributedVector &dst,
                       const DistributedVector &src) const override
    {
      levels[level].prolongation.prolongate_and_add(dst.begin(), src.begin());
    }

    void
    restrict_and_add(const unsigned int level,
                     DistributedVector &dst,
                     const DistributedVector &src) const override
    {
      levels[level].prolongation.restrict_and_add(dst.begin(), src.begin());
    }

    const Levels &levels;
  };

  struct LevelSmoothers : dealii::MGSmootherBase<DistributedVector>
  {
    explicit LevelSmoothers(const Levels &levels)
      : levels(levels)
    {
    }

    void
    clear() override
    {
    }

    void
    apply(const unsigned int level,
          DistributedVector &u,
          const DistributedVector &rhs) const override
    {
      levels[level].smoother.vmult(u, rhs);
    }

    void
    smooth(const unsigned int level,
           DistributedVector &u,
           const DistributedVector &rhs) const override
    {
      levels[level].smoother.step(u, rhs);
    }

    const Levels &levels;
  };
} // namespace isoquad::internal

#endif
