#ifndef isoquad_examples_common_poisson_solution_h
#define isoquad_examples_common_poisson_solution_h

#include <deal.II/lac/sparse_matrix.h>

#include "cache.h"

namespace examples
{
  /** -Laplace u = f. The boundary has Dirichlet data where that holds for its tag. */
  template <int dim>
  struct PoissonProblem
  {
    isoquad::Equation<dim>
    equation_on(const isoquad::Space<dim> &space) const
    {
      isoquad::Equation<dim> equation;
      equation.diffusion = 1;
      for (const isoquad::Component<dim> &component : space.get_components())
        std::copy_if(component.surface_tags.begin(), component.surface_tags.end(),
                     std::inserter(equation.dirichlet_tags, equation.dirichlet_tags.end()),
                     is_dirichlet);
      return equation;
    }

    isoquad::Loads<dim> loads;
    std::function<bool(types::boundary_id)> is_dirichlet = [](types::boundary_id) { return true; };
  };

  /** Its solution on a serial mesh. It is found by a direct solver. */
  template <int dim>
  class PoissonSolution
  {
  public:
    /** Assembles and solves. The mesh and the cache must outlive it. */
    PoissonSolution(const Triangulation<dim> &mesh,
                    const isoquad::RuleCache<dim> &cache,
                    unsigned int degree,
                    const PoissonProblem<dim> &problem);

    double
    integral() const
    {
      return isoquad::integrate(space, solution, [](const auto &at) { return at.values[0]; });
    }

    double
    l2_distance(const Function<dim> &exact) const
    {
      return isoquad::integrate_difference(space, solution, exact);
    }

    void
    write_vtu(const std::string &path) const;

    const isoquad::Space<dim> space;
    const isoquad::Assembler<dim> assembler;
    SparsityPattern pattern;
    SparseMatrix<double> matrix;
    Vector<double> solution;
  };
} // namespace examples

#endif
