#ifndef isoquad_bounds_signed_integral_h
#define isoquad_bounds_signed_integral_h

#include "bounds/sign_weights.h"

namespace isoquad::internal
{
  struct SignedIntegral
  {
    Interval value;
    /** The axis over which a single zero set is a graph, if fitting that graph is what leaves the
     * widest bounds. Halving the box along it would gain little. */
    Axes height = 0;
    /** Whether two surfaces are too near to tell which is where. No halving would change that. */
    bool is_within_rounding = false;
  };

  /**
   * Holds the integral of `integrand` times `weights` over [-1, 1]^n.
   *
   * Each zero set is replaced by a polynomial graph, at the price of the volume between the two.
   * The divergence theorem then takes the integral to the top of the box and to those graphs, where
   * it is of the same kind in one variable less. Those parts are halved a few times if they leave
   * wider bounds than `goal`, or than the graphs did.
   */
  SignedIntegral
  integrate_by_signs(const Series &integrand,
                     SignWeights weights,
                     double goal,
                     unsigned int most_halvings);

  /** What the parts with this many variables are allowed. */
  constexpr unsigned int
  halvings_for(const unsigned int n_variables)
  {
    return n_variables == 1 ? 10 : 4;
  }
} // namespace isoquad::internal

#endif
