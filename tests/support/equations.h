#ifndef isoquad_tests_support_equations_h
#define isoquad_tests_support_equations_h

#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/solver_cg.h>

#include "support/spaces.h"

namespace tests
{
  /** Laplace's equation, or elasticity, with Dirichlet data on the tag 1. */
  template <int dim>
  isoquad::Equation<dim>
  plain_equation(const bool is_elastic = false)
  {
    isoquad::Equation<dim> equation;
    (is_elastic ? equation.mu : equation.diffusion) = 1;
    equation.lambda = is_elastic ? 1.5 : 0;
    equation.dirichlet_tags = {1};
    return equation;
  }

  /** The same with a mass, a Robin condition on the tag 0, and no constant coefficient. */
  template <int dim>
  isoquad::Equation<dim>
  varying_equation(const bool is_elastic = false)
  {
    const auto wave = [](const double phase) {
      return [phase](const Point<dim> &x) { return 2 + std::sin(3 * x[0] + x[dim - 1] + phase); };
    };
    isoquad::Equation<dim> equation = plain_equation<dim>(is_elastic);
    (is_elastic ? equation.mu : equation.diffusion) = wave(0);
    if (is_elastic)
      equation.lambda = wave(1);
    equation.mass = wave(2);
    equation.robin[0] = wave(3);
    return equation;
  }

  template <int dim>
  isoquad::Loads<dim>
  some_loads()
  {
    const auto on_boundary = [](const auto &at, const unsigned int c) {
      return at.x[0] - at.normal[dim - 1] + c;
    };
    return {[](const Point<dim> &x, const unsigned int c) { return 1 + c + x[0]; }, on_boundary,
            on_boundary, on_boundary};
  }

  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  lagrange_system(const Cells kind, const unsigned int degree, const unsigned int n_components)
  {
    auto scalar = lagrange_element<dim>(kind, degree);
    return n_components > 1 ? FESystem<dim>(*scalar, n_components).clone() : std::move(scalar);
  }

  /** A solution without a matrix, by conjugate gradients to eight digits. */
  struct IteratedSolution
  {
    template <int dim>
    IteratedSolution(const isoquad::Assembler<dim> &assembler,
                     const isoquad::Equation<dim> &equation,
                     const isoquad::Loads<dim> &loads,
                     const std::vector<unsigned int> &loose = {})
    {
      isoquad::Operator<dim> matrix(assembler, equation);
      matrix.initialize_dof_vector(values);
      LinearAlgebra::distributed::Vector<double> rhs(values);
      matrix.compute_rhs(loads, rhs);
      matrix.hold(loose, rhs);
      const isoquad::Multigrid<dim> multigrid(matrix);
      SolverControl control(200, 1e-8 * rhs.l2_norm());
      SolverCG<decltype(rhs)>(control).solve(matrix, values, rhs, multigrid);
      steps = control.last_step();
      levels = multigrid.get_levels();
      work = rhs * values;
      assembler.get_constraints().distribute(values);
      values.update_ghost_values();
    }

    LinearAlgebra::distributed::Vector<double> values;
    unsigned int steps;
    std::vector<isoquad::MultigridLevel> levels;
    /** The product of the solution and the right-hand side. */
    double work;
  };
} // namespace tests

#endif
