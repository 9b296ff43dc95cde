#ifndef isoquad_adapt_rule_request_h
#define isoquad_adapt_rule_request_h

#include <isoquad/additional_data.h>

#include "arithmetic/gauss.h"
#include "shape/branch.h"

namespace isoquad::internal
{
  constexpr std::size_t most_boxes_allowed = 4'000'000;
  constexpr unsigned int max_depth = 30;

  /** What is asked of a generator, for all of its cells together. */
  struct RuleRequest
  {
    const AdditionalQGeneratorData *options = nullptr;
    const Shape *shape = nullptr;
    const LineRule *line = nullptr;
    /** Null for 1. */
    const Branch *integrand = nullptr;
    unsigned int dim = 0;
    /** Absolute, unlike those of `options`. Infinite if unset. */
    double tolerance = infinity;
    double surface_tolerance = infinity;
    /** Whether to estimate errors even without a tolerance. */
    bool always_estimate = false;

    /** Takes tolerances that are shares of a cell with this volume and number of free axes. */
    void
    scale_tolerances(const AdditionalQGeneratorData &shares,
                     const double volume,
                     const unsigned int n_free)
    {
      if (shares.tolerance)
        tolerance = *shares.tolerance * volume;
      if (shares.surface_tolerance)
        surface_tolerance = *shares.surface_tolerance * std::pow(volume, 1 - 1. / n_free);
    }

    bool
    has_tolerance() const
    {
      return tolerance < infinity || surface_tolerance < infinity;
    }
  };

  /** Throws an InputError that names the first unusable option. */
  void
  check_options(const AdditionalQGeneratorData &options, unsigned int dim);

  /** Checks them, and keeps only the limits and the bounds on plain functions. */
  AdditionalQGeneratorData
  limits_of(const AdditionalQGeneratorData &options, unsigned int dim);

  /** Throws an InputError on an unusable number of points a side. */
  void
  check_order(std::size_t order);
} // namespace isoquad::internal

#endif
