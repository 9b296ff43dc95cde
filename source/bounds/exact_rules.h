#ifndef isoquad_bounds_exact_rules_h
#define isoquad_bounds_exact_rules_h

#include "bounds/box_models.h"

namespace isoquad::internal
{
  /** Whether a region is one solid, whose facets are flat in the box. */
  bool
  is_faceted(const Region &region, const Box &box);

  /** For such a region: holds the integral over the box, or over the simplex in it, by rules that
   * are exact for the polynomial of the integrand's model. Without a model it takes its range. */
  Interval
  enclose_by_facets(const Integral &integral,
                    const Region &region,
                    const Box &box,
                    const Simplex *simplex,
                    const BoxModels &models,
                    Interval integrand_range);
} // namespace isoquad::internal

#endif
