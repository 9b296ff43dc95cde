#ifndef isoquad_totals_grid_derivatives_h
#define isoquad_totals_grid_derivatives_h

#include "derivatives/speeds.h"
#include "totals/grid_stream.h"

namespace isoquad::internal
{
  /** The derivatives of a grid's totals by one parameter. */
  struct Derivative
  {
    double volume = 0, surface = 0, integral = 0;
  };

  struct GridDerivatives
  {
    std::vector<Derivative> values;
    /** An estimate that holds for each of the values. */
    double error_estimate = 0;
    /** Set if they hold for one direction of change at most. */
    bool is_one_sided = false;
    bool certified = true;
    /** Why not, if so. */
    std::string message;
  };

  /** Differentiates the totals by the named parameters. They belong to `level_set`, which is the
   * formula among the parts of the tree, or to the integrand. Either may be null. An integrand
   * whose jumps move gets an InputError. */
  GridDerivatives
  differentiate_grid(const RuleRequest &wanted,
                     const Grid &grid,
                     const TreePointer &tree,
                     const Formula *level_set,
                     const Formula *integrand,
                     const std::vector<std::string> &names,
                     unsigned int n_threads);
} // namespace isoquad::internal

#endif
