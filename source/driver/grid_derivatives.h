#ifndef isoquad_driver_grid_derivatives_h
#define isoquad_driver_grid_derivatives_h

#include "driver/grid_stream.h"
#include "shape/tree/speeds.h"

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
    /** The largest change of any of them from a rule of lower order. */
    double error_estimate = 0;
    /** Set if they hold for one direction of change at most. */
    bool is_one_sided = false;
    bool certified = true;
    /** Why not, if so. */
    std::string message;
  };

  /**
   * By the named parameters, which the model or the integrand may have. The order rises until the
   * tolerance is met, within limits. A null integrand is 1; one whose jumps move gets an
   * InputError.
   */
  GridDerivatives
  differentiate_grid(const RuleRequest &wanted,
                     const Grid &grid,
                     const ModelPointer &model,
                     const Formula *integrand,
                     const std::vector<std::string> &names,
                     unsigned int n_threads);
} // namespace isoquad::internal

#endif
