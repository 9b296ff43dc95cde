#ifndef isoquad_bounds_exact_rules_h
#define isoquad_bounds_exact_rules_h

#include "bounds/box_models.h"

namespace isoquad::internal
{
  /**
   * Holds the integral over the box, or over the simplex in it, by rules that are exact for the
   * polynomial of the integrand's model. Without a model it takes the integrand's range.
   *
   * @param region Its only surface has a cut of its own with exact rules.
   * @param error From OwnCut::error_of_exact_rules().
   */
  Interval
  enclose_by_exact_rules(const Integral &integral,
                         const Region &region,
                         const Box &box,
                         const Simplex *simplex,
                         const Vector &error,
                         const BoxModels &models,
                         Interval integrand_range);
} // namespace isoquad::internal

#endif
