#ifndef isoquad_adapt_rule_request_h
#define isoquad_adapt_rule_request_h

#include <isoquad/additional_data.h>

#include "arithmetic/gauss.h"
#include "region/motion.h"
#include "region/workspace.h"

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
    const Integrand *integrand = nullptr;
    unsigned int dim = 0;
    /** Absolute, unlike those of `options`. Infinite if unset. */
    double tolerance = infinity;
    double surface_tolerance = infinity;
    /** Whether to estimate errors even without a tolerance. */
    bool always_estimate = false;
    /** Takes the coordinates of the shape and the cells to those that the user sees. Null if they
     * are the same. */
    const Motion *frame = nullptr;

    Vector
    shown_point(const Vector &x) const
    {
      return frame != nullptr ? frame->image(x) : x;
    }

    Vector
    shown_normal(const Vector &normal) const
    {
      return frame != nullptr ? moved({}, 1 / stretch_at(normal), frame->of_normals() * normal)
                              : normal;
    }

    /** The factor by which the frame changes a surface with this normal. A frame keeps volumes, but
     * may shear. */
    double
    stretch_at(const Vector &normal) const
    {
      return frame != nullptr && frame->sheared_normals && normal != Vector{}
               ? norm(*frame->sheared_normals * normal)
               : 1;
    }

    Box
    shown_box(const Box &box) const
    {
      return frame != nullptr ? frame->image(box) : box;
    }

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

    /** Whether unresolved boxes are an error only for a limit that the user has set. */
    bool
    forgives_noise() const
    {
      return shape->is_noisy &&
             options->max_unresolved_share == AdditionalQGeneratorData().max_unresolved_share;
    }

    bool
    has_tolerance() const
    {
      return tolerance < infinity || surface_tolerance < infinity;
    }
  };

  /** Throws an InputError on an unusable tolerance. */
  void
  check_tolerances(const AccuracyOptions &options);

  /** Throws an InputError that names the first unusable option. */
  void
  check_options(const AdditionalQGeneratorData &options, unsigned int dim);

  inline Axes
  periodic_axes(const AdditionalQGeneratorData &options, const unsigned int dim)
  {
    Axes axes = 0;
    for (unsigned int i = 0; i < dim; ++i)
      axes |= options.periodic[i] ? 1U << i : 0;
    return axes;
  }

  /** Throws an InputError on an unusable number of points a side. */
  void
  check_order(std::size_t order);
} // namespace isoquad::internal

#endif
