#include "poisson_solution.h"

#include <deal.II/fe/fe_q.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include "program.h"

namespace examples
{
  template <int dim>
  PoissonSolution<dim>::PoissonSolution(const Triangulation<dim> &mesh,
                                        const isoquad::RuleCache<dim> &cache,
                                        const unsigned int degree,
                                        const PoissonProblem<dim> &problem)
    : space(mesh, FE_Q<dim>(degree), cache)
    , assembler(space)
    , solution(space.n_dofs())
  {
    const isoquad::Equation<dim> equation = problem.equation_on(space);
    const auto form = isoquad::make_form(space, equation, problem.loads);
    assembler.make_sparsity_pattern(form, pattern);
    matrix.reinit(pattern);
    assembler.assemble(form, matrix, solution);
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
} // namespace examples
