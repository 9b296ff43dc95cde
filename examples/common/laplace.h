#ifndef isoquad_examples_common_laplace_h
#define isoquad_examples_common_laplace_h

#include "cache.h"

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
  typename isoquad::Assembler<dim>::Form
  laplace_form(const isoquad::Space<dim> &space, const Equation<dim> &equation)
  {
    return {[&space, equation,
             values = isoquad::PointValues<dim>(space.get_fe(), update_values | update_gradients)](
              const auto &piece, FullMatrix<double> &matrix, Vector<double> &rhs) mutable {
      const auto x = [&](const unsigned int q) { return values.quadrature_point(q); };
      values.reinit(piece.cell, piece.inside);
      values.add_laplace_matrix(matrix);
      values.add_rhs(rhs, values.at_points([&](const auto q) { return equation.source(x(q)); }));

      values.reinit(piece.cell, piece.surface);
      const std::vector<double> is_held = values.at_points(
        [&](const auto q) { return equation.is_dirichlet(piece.surface_tags[q]); });
      const double penalty = space.nitsche_penalty(piece);
      values.add_nitsche_matrix(matrix, penalty, is_held);
      values.add_nitsche_rhs(rhs, penalty, values.at_points([&](const auto q) {
        return is_held[q] != 0 ? equation.dirichlet(x(q)) : 0;
      }));
      values.add_rhs(rhs, values.at_points([&](const auto q) {
        return is_held[q] != 0 ? 0 : equation.neumann(x(q), values.normal_vector(q));
      }));
    }};
  }

  /** The components without Dirichlet data. */
  template <int dim>
  std::vector<unsigned int>
  loose_components(const isoquad::Space<dim> &space, const Equation<dim> &equation)
  {
    std::set<types::boundary_id> held;
    for (const isoquad::Component<dim> &component : space.get_components())
      std::copy_if(component.surface_tags.begin(), component.surface_tags.end(),
                   std::inserter(held, held.end()), equation.is_dirichlet);
    return space.get_loose_components(held);
  }
} // namespace examples

#endif
