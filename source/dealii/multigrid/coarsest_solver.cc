#include "dealii/multigrid/coarsest_solver.h"

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace isoquad::internal
{
  namespace
  {
    /** Calls `visit(row, columns, values)` in global numbers. The diagonal grows by a hair, since
     * the coarse shape functions may depend on each other, and nothing may hold the domain. */
    template <typename Visit>
    void
    for_each_row(const RankMatrix &matrix, const Visit &visit)
    {
      constexpr double shift = 1e-9;
      std::vector<DofIndex> columns;
      std::vector<double> values;
      matrix.for_each_block(true, [&](const RankMatrix::Block &block) {
        columns.resize(block.columns.size());
        std::transform(block.columns.begin(), block.columns.end(), columns.begin(),
                       [&](const LocalIndex i) { return matrix.layout().to_global(i); });
        values.assign(block.values, block.values + columns.size());
        values[0] *= 1 + shift;
        visit(columns[0], columns, values);
      });
    }

    /** Makes the pattern with `reinit(couplings)`, and fills the matrix. */
    template <typename Matrix, typename Reinit>
    void
    copy_matrix(const RankMatrix &from, Matrix &to, const Reinit &reinit)
    {
      const RankLayout &layout = from.layout();
      dealii::IndexSet rows = layout.owned;
      for (LocalIndex i = layout.n_owned; i < layout.n_local; ++i)
        rows.add_index(layout.to_global(i));
      dealii::DynamicSparsityPattern couplings(from.m(), from.m(), rows);
      for_each_row(from, [&](const DofIndex row, const auto &columns, const auto &) {
        couplings.add_entries(row, columns.begin(), columns.end());
      });
      reinit(couplings);
      for_each_row(from, [&](const DofIndex row, const auto &columns, const auto &values) {
        to.add(row, columns, values, false);
      });
      to.compress(dealii::VectorOperation::add);
    }

    class DirectSolver : public dealii::MGCoarseGridBase<DistributedVector>
    {
    public:
      explicit DirectSolver(const RankMatrix &given)
      {
        if (given.m() == 0)
          return;
        dealii::SparsityPattern pattern;
        dealii::SparseMatrix<double> matrix;
        copy_matrix(given, matrix, [&](const dealii::DynamicSparsityPattern &couplings) {
          pattern.copy_from(couplings);
          matrix.reinit(pattern);
        });
        factors.initialize(matrix);
      }

      void
      operator()(unsigned int /*level*/,
                 DistributedVector &dst,
                 const DistributedVector &src) const override
      {
        dealii::Vector<double> values(src.begin(), src.end());
        if (values.size() > 0)
          factors.solve(values);
        std::copy(values.begin(), values.end(), dst.begin());
      }

    private:
      dealii::SparseDirectUMFPACK factors;
    };

#if defined(DEAL_II_WITH_TRILINOS) && defined(DEAL_II_WITH_MPI)
    class AlgebraicSolver : public dealii::MGCoarseGridBase<DistributedVector>
    {
    public:
      AlgebraicSolver(const RankMatrix &given, const std::vector<std::vector<double>> &motions)
      {
        const RankLayout &layout = given.layout();
        copy_matrix(given, matrix, [&](const dealii::DynamicSparsityPattern &couplings) {
          matrix.reinit(layout.owned, layout.owned, couplings,
                        layout.ranks.communicator.value_or(MPI_COMM_SELF), true);
        });
        // Trilinos has absolute thresholds.
        unit = matrix.linfty_norm();
        matrix /= unit;
        for (const std::vector<double> &motion : motions)
          null_space.insert(null_space.end(), motion.begin(), motion.end());
        // Trilinos wants an address even from a rank without unknowns.
        null_space.push_back(0);

        dealii::TrilinosWrappers::PreconditionAMG::AdditionalData data;
        data.smoother_sweeps = 4;
        Teuchos::ParameterList list;
        std::unique_ptr<Epetra_MultiVector> no_modes;
        data.set_parameters(list, no_modes, matrix);
        list.set("coarse: max size", static_cast<int>(most_direct_unknowns));
        list.set("null space: type", "pre-computed");
        list.set("null space: dimension", static_cast<int>(motions.size()));
        list.set("null space: vectors", null_space.data());
        multigrid.initialize(matrix, list);
      }

      void
      operator()(unsigned int /*level*/,
                 DistributedVector &dst,
                 const DistributedVector &src) const override
      {
        multigrid.vmult(dst, src);
        dst /= unit;
      }

    private:
      dealii::TrilinosWrappers::SparseMatrix matrix;
      double unit = 1;
      std::vector<double> null_space;
      dealii::TrilinosWrappers::PreconditionAMG multigrid;
    };
#endif
  } // namespace

  std::unique_ptr<dealii::MGCoarseGridBase<DistributedVector>>
  make_coarsest_solver(const RankMatrix &matrix,
                       [[maybe_unused]] const std::vector<std::vector<double>> &motions)
  {
    const bool is_shared = matrix.layout().ranks.sum(1) > 1 && matrix.m() > 0;
#if defined(DEAL_II_WITH_TRILINOS) && defined(DEAL_II_WITH_MPI)
    if (is_shared ||
        (matrix.m() > most_direct_unknowns && dealii::Utilities::MPI::job_supports_mpi()))
      return std::make_unique<AlgebraicSolver>(matrix, motions);
#endif
    if (is_shared)
      throw InputError("A Multigrid on several ranks needs a deal.II with Trilinos.");
    return std::make_unique<DirectSolver>(matrix);
  }
} // namespace isoquad::internal
