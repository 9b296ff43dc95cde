#ifndef isoquad_examples_ghost_penalty_h
#define isoquad_examples_ghost_penalty_h

#include <deal.II/lac/full_matrix.h>

#include "domain.h"

namespace examples
{
  /**
   * Ties the polynomials of two neighbouring cells together, so that a cell with only a sliver in
   * the domain does not ruin the matrix. It penalizes the difference of the two, each continued
   * over both cells, which needs no derivatives at any degree. The cells must be affine.
   */
  template <int dim>
  class GhostPenalty
  {
  public:
    using Cell = typename Domain<dim>::Cell;

    explicit GhostPenalty(const FiniteElement<dim> &element)
      : rule(element.reference_cell().template get_gauss_type_quadrature<dim>(element.degree + 1))
      , own(element, update_values)
      , continued(element, update_values)
      , strength(0.5 / std::pow(element.degree, 4))
    {
    }

    /** Over the first cell's degrees of freedom, followed by the second's. */
    const FullMatrix<double> &
    matrix(const std::array<Cell, 2> &cells)
    {
      const unsigned int n = own.dofs_per_cell;
      const double h =
        std::max(cells[0]->minimum_vertex_distance(), cells[1]->minimum_vertex_distance());
      result.reinit(2 * n, 2 * n);
      difference.resize(2 * n);
      for (const unsigned int side : {0, 1})
        {
          own.reinit(cells[side], rule);
          continued.reinit(cells[1 - side], seen_from(cells[1 - side]));
          for (const unsigned int q : own.quadrature_point_indices())
            {
              for (const unsigned int i : own.dof_indices())
                {
                  difference[side * n + i] = own.shape_value(i, q);
                  difference[(1 - side) * n + i] = -continued.shape_value(i, q);
                }
              const double weight = strength / (h * h) * own.JxW(q);
              for (unsigned int i = 0; i < 2 * n; ++i)
                for (unsigned int j = 0; j < 2 * n; ++j)
                  result(i, j) += weight * difference[i] * difference[j];
            }
        }
      return result;
    }

  private:
    /** The points of `own` in the reference coordinates of another cell. */
    Quadrature<dim>
    seen_from(const Cell &cell) const
    {
      Tensor<2, dim> edges;
      for (unsigned int d = 0; d < dim; ++d)
        edges[d] =
          cell->vertex(cell->reference_cell().is_simplex() ? d + 1 : 1U << d) - cell->vertex(0);
      const Tensor<2, dim> inverse = invert(transpose(edges));
      std::vector<Point<dim>> points;
      for (const unsigned int q : own.quadrature_point_indices())
        points.emplace_back(inverse * (own.quadrature_point(q) - cell->vertex(0)));
      return {points, rule.get_weights()};
    }

    Quadrature<dim> rule;
    isoquad::PointValues<dim> own;
    isoquad::PointValues<dim> continued;
    double strength;
    std::vector<double> difference;
    FullMatrix<double> result;
  };
} // namespace examples

#endif
