#ifndef isoquad_tests_support_spaces_h
#define isoquad_tests_support_spaces_h

#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include "support/meshes.h"

namespace tests
{
  /** A slanted plane, as a formula that is zero on it. */
  template <int dim>
  std::string
  slant()
  {
    return dim == 2 ? "(y - 0.3*x - 0.013)" : "(y - 0.3*x + 0.2*z - 0.013)";
  }

  /** A ball with the tag 1, cut in two along that plane. */
  template <int dim>
  Expression<dim>
  slit_ball(const double gap)
  {
    return Expression<dim>(std::string("max(tag(x^2 + y^2") + (dim == 3 ? " + z^2" : "") +
                             " - 0.7, 1), gap/2 - abs" + slant<dim>() + ")",
                           {{"gap", gap}});
  }

  /** A smooth function, which changes its sign where a second one does. */
  template <int dim>
  struct Jumping : Function<dim>
  {
    explicit Jumping(const std::string &smooth, const std::string &side = slant<dim>())
      : smooth(smooth)
      , side(side)
    {
    }

    double
    value(const Point<dim> &x, unsigned int /*component*/ = 0) const override
    {
      return sign(x) * smooth.value(x);
    }

    Tensor<1, dim>
    gradient(const Point<dim> &x, unsigned int /*component*/ = 0) const override
    {
      return sign(x) * smooth.gradient(x);
    }

    double
    laplacian(const Point<dim> &x, unsigned int /*component*/ = 0) const override
    {
      return sign(x) * smooth.laplacian(x);
    }

    double
    sign(const Point<dim> &x) const
    {
      return side.value(x) > 0 ? 1 : -1;
    }

    Expression<dim> smooth, side;
  };

  /** The form of -Δu + u = f for a known u. The tag 1 gets its values, and the rest of the boundary
   * its flux. */
  template <int dim>
  typename isoquad::Assembler<dim>::Form
  form_for(const isoquad::Space<dim> &space, const Function<dim> &u)
  {
    const auto values = std::make_shared<isoquad::PointValues<dim>>(
      space.get_mapping(), space.get_fe(), update_values | update_gradients);
    const auto flux = [&u, values](const unsigned int q) {
      return u.gradient(values->quadrature_point(q)) * values->normal_vector(q);
    };
    typename isoquad::Assembler<dim>::Form form;
    form.pieces = [&space, &u, values, flux](const auto &piece, auto &matrix, auto &rhs) {
      const auto x = [&](const unsigned int q) { return values->quadrature_point(q); };
      values->reinit(piece.cell, piece.inside);
      values->add_laplace_matrix(matrix);
      values->add_mass_matrix(matrix);
      values->add_rhs(
        rhs, values->at_points([&](const auto q) { return u.value(x(q)) - u.laplacian(x(q)); }));

      values->reinit(piece.cell, piece.surface);
      const auto held = values->at_points([&](const auto q) { return piece.surface_tags[q] == 1; });
      values->add_nitsche_matrix(matrix, space.nitsche_penalty(piece), held);
      values->add_nitsche_rhs(rhs, space.nitsche_penalty(piece),
                              values->at_points([&](const auto q) { return u.value(x(q)); }), held);
      values->add_rhs(rhs,
                      values->at_points([&](const auto q) { return (1 - held[q]) * flux(q); }));
    };
    form.boundary_faces = [values, flux](const auto &face, auto & /*matrix*/, auto &rhs) {
      values->reinit(face.piece->cell, face.quadrature);
      values->add_rhs(rhs, values->at_points(flux));
    };
    return form;
  }

  template <int dim>
  Vector<double>
  solve(const isoquad::Space<dim> &space,
        const isoquad::Assembler<dim> &assembler,
        const typename isoquad::Assembler<dim>::Form &form,
        const std::vector<unsigned int> &loose = {})
  {
    SparsityPattern pattern;
    assembler.make_sparsity_pattern(form, pattern);
    SparseMatrix<double> matrix(pattern);
    Vector<double> u(space.n_dofs());
    assembler.assemble(form, matrix, u);
    assembler.hold(loose, matrix, u);
    SparseDirectUMFPACK().solve(matrix, u);
    assembler.get_constraints().distribute(u);
    return u;
  }

  template <int dim>
  Vector<double>
  solve_for(const isoquad::Space<dim> &space,
            const Function<dim> &u,
            const isoquad::Stabilization stabilization = isoquad::Stabilization::ghost_penalty)
  {
    return solve(space, isoquad::Assembler<dim>(space, stabilization), form_for(space, u));
  }
} // namespace tests

#endif
