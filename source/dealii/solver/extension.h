#ifndef isoquad_dealii_solver_extension_h
#define isoquad_dealii_solver_extension_h

#include <deal.II/fe/fe_values.h>

#include <deal.II/lac/full_matrix.h>

#include "dealii/mesh/message.h"

namespace isoquad::internal
{
  /**
   * One component of the shape functions of a cell, continued to all of space. Each is projected
   * onto the polynomials of the element's degree, in the affine coordinates that fit the cell best.
   * On an affine cell that changes nothing. On a curved one it keeps the polynomials of real space,
   * and does not need the mapping beyond the cell.
   */
  template <int dim>
  class Extension
  {
  public:
    Extension(const dealii::FEValues<dim> &values,
              unsigned int component,
              const std::vector<unsigned int> &shapes);

    explicit Extension(MessageReader &reader);

    void
    write(Message &message) const;

    /** A row for each point, and a column for each function. */
    dealii::FullMatrix<double>
    at(const std::vector<dealii::Point<dim>> &points) const;

  private:
    /** Products of Legendre polynomials, in the same layout. */
    dealii::FullMatrix<double>
    basis_at(const std::vector<dealii::Point<dim>> &points) const;

    dealii::Point<dim> origin;
    dealii::Tensor<2, dim> to_local;
    unsigned int degree;
    /** The most that the degrees of a product add up to. */
    unsigned int total_degree;
    /** A column for each function. */
    dealii::FullMatrix<double> coefficients;
  };

  /** The coefficients that bring the columns of `basis` nearest to those of `targets`, in the norm
   * with these weights on the rows. */
  dealii::FullMatrix<double>
  least_squares(const dealii::FullMatrix<double> &basis,
                const std::vector<double> &weights,
                const dealii::FullMatrix<double> &targets);

  /** A row for each point, and a column for each of the shape functions. */
  template <int dim>
  dealii::FullMatrix<double>
  table_of(const dealii::FEValues<dim> &values,
           const unsigned int component,
           const std::vector<unsigned int> &shapes)
  {
    dealii::FullMatrix<double> table(values.n_quadrature_points, shapes.size());
    for (const unsigned int q : values.quadrature_point_indices())
      for (std::size_t i = 0; i < shapes.size(); ++i)
        table(q, i) = values.shape_value_component(shapes[i], q, component);
    return table;
  }
} // namespace isoquad::internal

#endif
