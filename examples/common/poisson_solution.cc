#include "poisson_solution.h"

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include "output.h"

namespace examples
{
  namespace
  {
    /** Replaces the right-hand side by the solution. False if that fails and a direct solver can
     * take over. */
    bool
    solve_iteratively(const SparseMatrix<double> &matrix, Vector<double> &rhs)
    {
      PreconditionSSOR<> preconditioner;
      preconditioner.initialize(matrix, 1.2);
      SolverControl control(10000, 1e-11 * rhs.l2_norm());
      Vector<double> solution(rhs.size());
      try
        {
          SolverCG<>(control).solve(matrix, solution, rhs, preconditioner);
        }
      catch (const SolverControl::NoConvergence &)
        {
          if (rhs.size() > 300'000)
            throw;
          return false;
        }
      rhs = solution;
      return true;
    }
  } // namespace

  template <int dim>
  PoissonSolution<dim>::PoissonSolution(const Triangulation<dim> &mesh,
                                        Domain<dim> &domain,
                                        const unsigned int degree,
                                        const Equation<dim> &equation)
    : laplace(mesh, domain, degree)
    , solution(laplace.dofs.n_dofs())
  {
    if (solution.size() == 0)
      throw std::runtime_error(
        "The domain is empty: the level set is negative nowhere on the mesh.");
    DynamicSparsityPattern couplings(solution.size());
    laplace.for_each_coupling([&](const auto &indices) {
      for (const types::global_dof_index i : indices)
        couplings.add_entries(i, indices.begin(), indices.end());
    });
    SparsityPattern pattern;
    pattern.copy_from(couplings);
    SparseMatrix<double> matrix(pattern);
    laplace.assemble(equation, [&](const FullMatrix<double> &local, const Vector<double> &rhs,
                                   const auto &indices) {
      matrix.add(indices, local);
      solution.add(indices, rhs);
    });
    if (!std::all_of(solution.begin(), solution.end(),
                     [](const double entry) { return std::isfinite(entry); }))
      throw std::runtime_error(
        "The source or the boundary data is not finite somewhere in the domain.");
    if (dim == 3 && solution.size() > 5000 && solve_iteratively(matrix, solution))
      return;
    SparseDirectUMFPACK solver;
    solver.solve(matrix, solution);
  }

  template <int dim>
  void
  PoissonSolution<dim>::write_vtu(const std::string &path, const Function<dim> &level_set) const
  {
    const Output<dim> output(laplace, solution, level_set);
    write_file(path, [&](std::ostream &file) { output.data.write_vtu(file); });
  }

  template class PoissonSolution<2>;
  template class PoissonSolution<3>;
} // namespace examples
