#include "dealii/solver/extension.h"

#include <isoquad/exceptions.h>

namespace isoquad::internal
{
  dealii::FullMatrix<double>
  least_squares(const dealii::FullMatrix<double> &basis,
                const std::vector<double> &weights,
                const dealii::FullMatrix<double> &targets)
  {
    dealii::FullMatrix<double> weighted = basis, gram(basis.n()), moments(basis.n(), targets.n()),
                               result(basis.n(), targets.n());
    for (std::size_t q = 0; q < basis.m(); ++q)
      for (std::size_t i = 0; i < basis.n(); ++i)
        weighted(q, i) *= weights[q] / weights[0];
    weighted.Tmmult(gram, basis);
    weighted.Tmmult(moments, targets);
    const double size = gram.l1_norm();
    gram.gauss_jordan();
    if (gram.l1_norm() * size > 1e14)
      throw InputError("The shape functions of the element depend on each other within a cell, as "
                       "those of FE_Q_DG0 do, or the cell is flat.");
    gram.mmult(result, moments);
    return result;
  }

  template <int dim>
  Extension<dim>::Extension(const dealii::FEValues<dim> &values,
                            const unsigned int component,
                            const std::vector<unsigned int> &shapes)
    : degree(values.get_fe().degree)
    , total_degree(values.get_fe().reference_cell().is_hyper_cube() ? dim * degree : degree)
  {
    const dealii::Quadrature<dim> &rule = values.get_quadrature();
    dealii::Point<dim> middle;
    for (const unsigned int q : values.quadrature_point_indices())
      {
        middle += rule.point(q) / rule.size();
        origin += values.quadrature_point(q) / rule.size();
      }
    dealii::Tensor<2, dim> spread, stretch;
    for (const unsigned int q : values.quadrature_point_indices())
      {
        spread += outer_product(rule.point(q) - middle, rule.point(q) - middle);
        stretch += outer_product(values.quadrature_point(q) - origin, rule.point(q) - middle);
      }
    to_local = 2 * spread * invert(stretch);
    coefficients = least_squares(basis_at(values.get_quadrature_points()), values.get_JxW_values(),
                                 table_of(values, component, shapes));
  }

  template <int dim>
  Extension<dim>::Extension(MessageReader &reader)
    : degree(reader.word())
    , total_degree(reader.word())
  {
    for (unsigned int i = 0; i < dim; ++i)
      {
        origin[i] = reader.number();
        for (unsigned int j = 0; j < dim; ++j)
          to_local[i][j] = reader.number();
      }
    const std::size_t n_rows = reader.word();
    coefficients.reinit(n_rows, reader.word());
    for (std::size_t i = 0; i < n_rows; ++i)
      for (std::size_t j = 0; j < coefficients.n(); ++j)
        coefficients(i, j) = reader.number();
  }

  template <int dim>
  void
  Extension<dim>::write(Message &message) const
  {
    message.insert(message.end(), {degree, total_degree});
    for (unsigned int i = 0; i < dim; ++i)
      {
        put_number(message, origin[i]);
        for (unsigned int j = 0; j < dim; ++j)
          put_number(message, to_local[i][j]);
      }
    message.insert(message.end(), {coefficients.m(), coefficients.n()});
    for (std::size_t i = 0; i < coefficients.m(); ++i)
      for (std::size_t j = 0; j < coefficients.n(); ++j)
        put_number(message, coefficients(i, j));
  }

  template <int dim>
  dealii::FullMatrix<double>
  Extension<dim>::basis_at(const std::vector<dealii::Point<dim>> &points) const
  {
    std::array<std::vector<double>, 3> legendre;
    for (unsigned int axis = 0; axis < 3; ++axis)
      legendre[axis].assign(axis < dim ? degree + 1 : 1, 1);
    std::vector<double> all;
    for (const dealii::Point<dim> &x : points)
      {
        const dealii::Tensor<1, dim> t = to_local * (x - origin);
        for (unsigned int axis = 0; axis < dim; ++axis)
          for (unsigned int n = 1; n <= degree; ++n)
            legendre[axis][n] = ((2 * n - 1) * t[axis] * legendre[axis][n - 1] -
                                 (n > 1 ? (n - 1) * legendre[axis][n - 2] : 0)) /
                                n;
        for (unsigned int k = 0; k < legendre[2].size(); ++k)
          for (unsigned int j = 0; j < legendre[1].size(); ++j)
            for (unsigned int i = 0; i <= degree && i + j + k <= total_degree; ++i)
              all.push_back(legendre[0][i] * legendre[1][j] * legendre[2][k]);
      }
    dealii::FullMatrix<double> basis(points.size(), all.size() / points.size());
    basis.fill(all.data());
    return basis;
  }

  template <int dim>
  dealii::FullMatrix<double>
  Extension<dim>::at(const std::vector<dealii::Point<dim>> &points) const
  {
    dealii::FullMatrix<double> values(points.size(), coefficients.n());
    basis_at(points).mmult(values, coefficients);
    return values;
  }

  template class Extension<1>;
  template class Extension<2>;
  template class Extension<3>;
} // namespace isoquad::internal
