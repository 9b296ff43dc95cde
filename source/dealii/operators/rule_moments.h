#ifndef isoquad_dealii_operators_rule_moments_h
#define isoquad_dealii_operators_rule_moments_h

#include <isoquad/point_values.h>

#include "tensor/grid_moments.h"

namespace isoquad::internal
{
  /** GridMoments::add() for the points of a rule, with other weights. */
  template <int dim>
  void
  add_moments(GridMoments &grid,
              const dealii::Quadrature<dim> &rule,
              const double *const weights,
              double *const moments,
              const std::size_t stride)
  {
    if (std::any_of(weights, weights + rule.size(),
                    [](const double weight) { return weight != 0; }))
      grid.add(rule.size(), reinterpret_cast<const double *>(rule.get_points().data()), weights,
               moments, stride);
  }
} // namespace isoquad::internal

#endif
