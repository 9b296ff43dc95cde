#ifndef isoquad_dealii_rules_full_rule_h
#define isoquad_dealii_rules_full_rule_h

#include <deal.II/base/quadrature_lib.h>

namespace isoquad::internal
{
  /** deal.II's rules end at 4 points a side. Beyond them, a tensor rule is collapsed onto the
   * simplex. */
  template <int dim>
  dealii::Quadrature<dim>
  simplex_rule(const unsigned int n)
  {
    if (n <= 4)
      return dealii::QGaussSimplex<dim>(n);
    const dealii::QGauss<dim> tensor(n + 1);
    std::vector<dealii::Point<dim>> points = tensor.get_points();
    std::vector<double> weights = tensor.get_weights();
    for (std::size_t q = 0; q < points.size(); ++q)
      {
        double rest = 1;
        for (int i = 0; i < dim; ++i)
          {
            weights[q] *= rest;
            points[q][i] *= rest;
            rest -= points[q][i];
          }
      }
    return {points, weights};
  }

  /** The rule of a cell or a face that is not cut. */
  template <int dim, typename ReferenceCell>
  dealii::Quadrature<dim>
  full_rule(const ReferenceCell &kind, const dealii::Quadrature<1> &line)
  {
    if constexpr (dim == 0)
      return dealii::QGauss<0>(1);
    else if constexpr (dim == 1)
      return line;
    else if (kind.is_hyper_cube())
      return dealii::Quadrature<dim>(line);
    else
      return simplex_rule<dim>(line.size());
  }
} // namespace isoquad::internal

#endif
