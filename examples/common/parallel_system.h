#ifndef isoquad_examples_common_parallel_system_h
#define isoquad_examples_common_parallel_system_h

#include "cut_laplace.h"

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

namespace examples
{
  /** The equations of a CutLaplace on a distributed mesh, solved with Trilinos' algebraic
   * multigrid. */
  class ParallelSystem
  {
  public:
    /** `constrain` may add constraints to those of the hanging nodes. */
    explicit ParallelSystem(CutLaplace<3> &laplace,
                            const std::function<void(AffineConstraints<double> &)> &constrain = {})
      : laplace(laplace)
    {
      const IndexSet &owned = laplace.dofs.locally_owned_dofs();
      const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(laplace.dofs);
#if DEAL_II_VERSION_GTE(9, 6, 0)
      constraints.reinit(owned, relevant);
#else
      constraints.reinit(relevant);
#endif
      DoFTools::make_hanging_node_constraints(laplace.dofs, constraints);
      if (constrain)
        constrain(constraints);
      // The ghost penalty reaches hanging nodes of ghosts, whose constraints only their owners see.
      // deal.II 9.6 adds to this set. NOLINTNEXTLINE(performance-unnecessary-copy-initialization)
      IndexSet reached = relevant;
      constraints.make_consistent_in_parallel(owned, reached, MPI_COMM_WORLD);
      constraints.close();

      TrilinosWrappers::SparsityPattern pattern(owned, MPI_COMM_WORLD);
      laplace.for_each_coupling([&](const auto &indices) {
        constraints.add_entries_local_to_global(indices, pattern, false);
      });
      pattern.compress();
      matrix.reinit(pattern);
      rhs.reinit(owned, MPI_COMM_WORLD);
      solution.reinit(owned, relevant, MPI_COMM_WORLD);
    }

    void
    assemble(const Equation<3> &equation)
    {
      laplace.assemble(equation, [this](const FullMatrix<double> &local,
                                        const Vector<double> &local_rhs, const auto &indices) {
        constraints.distribute_local_to_global(local, local_rhs, indices, matrix, rhs);
      });
      matrix.compress(VectorOperation::add);
      rhs.compress(VectorOperation::add);
    }

    /** Returns the number of steps. */
    unsigned int
    solve()
    {
      TrilinosWrappers::PreconditionAMG multigrid;
      multigrid.initialize(matrix);
      SolverControl control(1000, 1e-9 * rhs.l2_norm());
      TrilinosWrappers::MPI::Vector owned_part(rhs.locally_owned_elements(), MPI_COMM_WORLD);
      SolverCG<TrilinosWrappers::MPI::Vector>(control).solve(matrix, owned_part, rhs, multigrid);
      constraints.distribute(owned_part);
      solution = owned_part;
      return control.last_step();
    }

    /** With the entries of ghosts. */
    TrilinosWrappers::MPI::Vector solution;

  private:
    CutLaplace<3> &laplace;
    AffineConstraints<double> constraints;
    TrilinosWrappers::SparseMatrix matrix;
    TrilinosWrappers::MPI::Vector rhs;
  };
} // namespace examples

#endif
