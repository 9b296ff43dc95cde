#ifndef isoquad_examples_common_laplace_h
#define isoquad_examples_common_laplace_h

#include "unknowns.h"

namespace examples
{
  /** -Laplace u = `source` in the domain. On the boundary, u = `dirichlet`, or its outward
   * derivative is `neumann`. Where the domain reaches the end of the mesh, that derivative is zero.
   */
  template <int dim>
  struct Equation
  {
    std::function<double(const Point<dim> &)> source;
    std::function<double(const Point<dim> &)> dirichlet;
    /** Of the point and the normal. */
    std::function<double(const Point<dim> &, const Tensor<1, dim> &)> neumann = {};
    /** Of the boundary's tag. */
    std::function<bool(types::boundary_id)> is_dirichlet = [](types::boundary_id) { return true; };
  };

  /** Its terms, with Nitsche's method for the Dirichlet data. */
  template <int dim>
  typename Unknowns<dim>::Terms
  laplace_terms(const Unknowns<dim> &unknowns, const Equation<dim> &equation)
  {
    return [&cache = unknowns.cache, equation,
            values =
              isoquad::PointValues<dim>(unknowns.dofs.get_fe(), update_values | update_gradients)](
             const auto &cell, FullMatrix<double> &matrix, Vector<double> &rhs) mutable {
      const isoquad::CellRules<dim> &rules = cache.get_rules(cell);
      values.reinit(cell, rules.inside);
      values.add_laplace_matrix(matrix);
      for (const unsigned int q : values.quadrature_point_indices())
        {
          const double source = equation.source(values.quadrature_point(q)) * values.JxW(q);
          for (const unsigned int i : values.dof_indices())
            rhs(i) += source * values.shape_value(i, q);
        }

      values.reinit(cell, rules.surface);
      const double penalty = nitsche_penalty(cell);
      std::vector<double> is_dirichlet(rules.surface_tags.size());
      std::transform(rules.surface_tags.begin(), rules.surface_tags.end(), is_dirichlet.begin(),
                     equation.is_dirichlet);
      values.add_nitsche_matrix(matrix, penalty, is_dirichlet);
      for (const unsigned int q : values.quadrature_point_indices())
        {
          const Point<dim> x = values.quadrature_point(q);
          const Tensor<1, dim> normal = values.normal_vector(q);
          const double datum =
            (is_dirichlet[q] != 0 ? equation.dirichlet(x) : equation.neumann(x, normal)) *
            values.JxW(q);
          for (const unsigned int i : values.dof_indices())
            rhs(i) += datum * (is_dirichlet[q] != 0 ? penalty * values.shape_value(i, q) -
                                                        normal * values.shape_grad(i, q)
                                                    : values.shape_value(i, q));
        }
    };
  }

  /** Of `integrand(x, u(x))` over the locally owned part of the domain. */
  template <int dim, typename VectorType, typename Integrand>
  double
  integrate(const Unknowns<dim> &unknowns, const VectorType &solution, const Integrand &integrand)
  {
    isoquad::PointValues<dim> values(unknowns.dofs.get_fe(), update_values);
    Vector<double> local(values.dofs_per_cell);
    std::vector<double> u;
    double sum = 0;
    for (const auto &cell : unknowns.cells)
      {
        values.reinit(cell, unknowns.cache.get_rules(cell).inside);
        cell->get_dof_values(solution, local);
        values.get_function_values_from_local_dof_values(local, u);
        for (const unsigned int q : values.quadrature_point_indices())
          sum += integrand(values.quadrature_point(q), u[q]) * values.JxW(q);
      }
    return sum;
  }
} // namespace examples

#endif
