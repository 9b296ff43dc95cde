#ifndef isoquad_examples_common_parallel_system_h
#define isoquad_examples_common_parallel_system_h

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

#include "unknowns.h"

namespace examples
{
  /** Equations on a distributed mesh, solved with Trilinos' algebraic multigrid. */
  template <int dim>
  class ParallelSystem
  {
  public:
    explicit ParallelSystem(Unknowns<dim> &unknowns)
      : unknowns(unknowns)
    {
      unknowns.constrain();
      const IndexSet &owned = unknowns.dofs.locally_owned_dofs();
      TrilinosWrappers::SparsityPattern pattern(owned, MPI_COMM_WORLD);
      unknowns.add_couplings(pattern);
      pattern.compress();
      matrix.reinit(pattern);
      rhs.reinit(owned, MPI_COMM_WORLD);
      solution.reinit(owned, unknowns.relevant, MPI_COMM_WORLD);
    }

    void
    assemble(const typename Unknowns<dim>::Terms &terms, const double stiffness = 1)
    {
      unknowns.assemble(terms, stiffness, matrix, rhs);
    }

    /** Returns the number of steps. */
    unsigned int
    solve()
    {
      TrilinosWrappers::PreconditionAMG::AdditionalData data;
      if (unknowns.dofs.get_fe().n_components() > 1)
        {
          data.constant_modes = constant_modes_of(unknowns.dofs);
          data.aggregation_threshold = 0.02;
        }
      TrilinosWrappers::PreconditionAMG multigrid;
      multigrid.initialize(matrix, data);
      SolverControl control(5000, 1e-9 * rhs.l2_norm());
      TrilinosWrappers::MPI::Vector owned_part(rhs.locally_owned_elements(), MPI_COMM_WORLD);
      SolverCG<TrilinosWrappers::MPI::Vector>(control).solve(matrix, owned_part, rhs, multigrid);
      unknowns.constraints.distribute(owned_part);
      work = rhs * owned_part;
      solution = owned_part;
      return control.last_step();
    }

    /** With the entries of ghosts. */
    TrilinosWrappers::MPI::Vector solution;
    /** The product of the solution and the right-hand side. */
    double work = 0;

  private:
    const Unknowns<dim> &unknowns;
    TrilinosWrappers::SparseMatrix matrix;
    TrilinosWrappers::MPI::Vector rhs;
  };

  /** Writes NAME_0.pvtu, with a VTU file beside it. */
  template <typename Out>
  void
  write_in_parallel(Out &out, const std::string &name)
  {
    DataOutBase::VtkFlags flags;
    flags.compression_level = decltype(flags.compression_level)::best_speed;
    out.set_flags(flags);
    out.build_patches();
    out.write_vtu_with_pvtu_record("./", name, 0, MPI_COMM_WORLD, 1, 1);
  }
} // namespace examples

#endif
