#ifndef isoquad_totals_boundary_integrals_h
#define isoquad_totals_boundary_integrals_h

#include "driver/cell_quadrature.h"

#include <functional>

namespace isoquad::internal
{
  /** Some integrals over the boundary in one box. */
  struct BoundaryTerms
  {
    std::vector<double> values;
    /** Bounds on what their integrands can hide between the points, times the boundary's measure.
     */
    double hidden = 0;
    /** The size of the terms that were added up, which tells their rounding. */
    double size = 0;
    std::size_t n_points = 0;
  };

  /** Fills in the terms of a box, whose values start at zero, from a rule of the given order. */
  using BoxTerms = std::function<void(const Box &, const LineRule &, BoundaryTerms &)>;

  struct BoundaryIntegrals
  {
    std::vector<double> values;
    /** An estimate that holds for each of the values. */
    double error_estimate = 0;
  };

  /** Adds up `n_values` integrals over a grid. It raises the order of the box with the largest
   * estimated error, or splits it, until the tolerance is met or the budget is spent. Without a
   * tolerance it aims at ten digits. */
  BoundaryIntegrals
  integrate_on_boundary(const RuleRequest &wanted,
                        const Grid &grid,
                        double tolerance,
                        std::size_t n_values,
                        const BoxTerms &terms_of);

  /** The options for surface rules alone, with the limits of a request. */
  AdditionalQGeneratorData
  surface_options(const RuleRequest &wanted);

  /** The most that a function can hide between the points of a rule in the box. Near a pole, the
   * largest value at the points stands in for that. */
  double
  hidden_by(const Surface &function, const Box &box, double largest_value, Workspace &workspace);

  /** Integrates a formula over the boundary. Its coordinates 0 to 2 are those that the user sees,
   * and 3 to 5 those of the normal. */
  BoundaryIntegrals
  integrate_on_surface(const RuleRequest &wanted, const Grid &grid, const Formula &integrand);
} // namespace isoquad::internal

#endif
