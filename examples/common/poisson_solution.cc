#include "poisson_solution.h"

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include "program.h"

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

    template <int dim>
    std::unique_ptr<FiniteElement<dim>>
    make_element(const Triangulation<dim> &mesh, const unsigned int degree)
    {
      return mesh.all_reference_cells_are_hyper_cube() ? FE_Q<dim>(degree).clone()
                                                       : FE_SimplexP<dim>(degree).clone();
    }
  } // namespace

  template <int dim>
  PoissonSolution<dim>::PoissonSolution(const Triangulation<dim> &mesh,
                                        const isoquad::RuleCache<dim> &cache,
                                        const unsigned int degree,
                                        const PoissonProblem<dim> &problem,
                                        const Stabilization stabilization)
    : space(mesh, *make_element(mesh, degree), cache)
    , assembler(space, stabilization)
    , solution(space.n_dofs())
  {
    if (solution.size() == 0)
      throw std::runtime_error(
        "The domain is empty: the level set is negative nowhere on the mesh.");
    const isoquad::Equation<dim> equation = problem.equation_on(space);
    const std::vector<unsigned int> loose = space.get_loose_components(equation.dirichlet_tags);
    if (loose.size() == space.get_components().size())
      throw std::runtime_error("The box holds no boundary with Dirichlet data, so the solution is "
                               "not unique. Check 'Level set' and 'Neumann tags'.");
    const auto form = isoquad::make_form(space, equation, problem.loads);
    assembler.make_sparsity_pattern(form, pattern);
    matrix.reinit(pattern);
    assembler.assemble(form, matrix, solution);
    assembler.hold(loose, matrix, solution);
    if (dim < 3 || solution.size() <= 5000 || !solve_iteratively(matrix, solution))
      SparseDirectUMFPACK().solve(matrix, solution);
    assembler.get_constraints().distribute(solution);
  }

  template <int dim>
  void
  PoissonSolution<dim>::write_vtu(const std::string &path) const
  {
    isoquad::DataOut<dim> out(space);
    out.add_solution(solution, "solution");
    out.build_patches();
    write_file(path, [&](std::ostream &file) { out.write_vtu(file); });
  }

  template class PoissonSolution<2>;
  template class PoissonSolution<3>;
} // namespace examples
