#ifndef isoquad_examples_common_parallel_solution_h
#define isoquad_examples_common_parallel_solution_h

#include <deal.II/lac/solver_cg.h>

#include "cache.h"

namespace examples
{
  /** The solution of an equation on a distributed mesh, found without a matrix. */
  struct ParallelSolution
  {
    /** Nothing holds the `loose` components. */
    template <int dim>
    ParallelSolution(const isoquad::Assembler<dim> &assembler,
                     const isoquad::Equation<dim> &equation,
                     const isoquad::Loads<dim> &loads,
                     const std::vector<unsigned int> &loose)
    {
      isoquad::Operator<dim> matrix(assembler, equation);
      matrix.initialize_dof_vector(values);
      LinearAlgebra::distributed::Vector<double> rhs(values);
      matrix.compute_rhs(loads, rhs);
      matrix.hold(loose, rhs);
      SolverControl control(1000, 1e-9 * rhs.l2_norm());
      SolverCG<decltype(rhs)>(control).solve(matrix, values, rhs, isoquad::Multigrid<dim>(matrix));
      n_steps = control.last_step();
      work = rhs * values;
      assembler.get_constraints().distribute(values);
      values.update_ghost_values();
    }

    /** With those of ghosts. */
    LinearAlgebra::distributed::Vector<double> values;
    /** The product of the solution and the right-hand side. */
    double work;
    unsigned int n_steps;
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
