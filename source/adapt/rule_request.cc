#include "adapt/rule_request.h"

#include <isoquad/exceptions.h>

#include "rule/compression.h"

namespace isoquad::internal
{
  namespace
  {
    void
    check_positive(const char *const name, const std::optional<double> &value)
    {
      if (value && !(*value > 0 && *value < infinity))
        throw InputError(std::string("The ") + name + " is " + to_text(*value) +
                         "; it must be positive and finite.");
    }
  } // namespace

  void
  check_tolerances(const AccuracyOptions &options)
  {
    check_positive("tolerance", options.tolerance);
    check_positive("surface tolerance", options.surface_tolerance);
  }

  void
  check_options(const AdditionalQGeneratorData &options, const unsigned int dim)
  {
    check_tolerances(options);
    check_positive("Lipschitz bound", options.lipschitz_bound);
    if (options.hessian_bound &&
        !(*options.hessian_bound >= 0 && *options.hessian_bound < infinity))
      throw InputError("The Hessian bound is " + to_text(*options.hessian_bound) +
                       "; it must be finite and not negative.");
    if (!(options.max_unresolved_share >= 0))
      throw InputError("The largest unresolved share is " + to_text(options.max_unresolved_share) +
                       "; it must not be negative.");
    if (options.max_boxes < 1 || options.max_boxes > most_boxes_allowed)
      throw InputError("The budget of boxes is " + std::to_string(options.max_boxes) +
                       "; the limits are 1 and " + std::to_string(most_boxes_allowed) + ".");
    if (options.depth > max_depth)
      throw InputError("The depth is " + std::to_string(*options.depth) + "; the limit is " +
                       std::to_string(max_depth) + ".");
    if (options.compression_degree && std::pow(*options.compression_degree + 1., dim) > max_moments)
      throw InputError("The compression degree " + std::to_string(*options.compression_degree) +
                       " is beyond the limit: (degree + 1)^dim may be " +
                       std::to_string(max_moments) + " at most.");
    if (const std::optional<unsigned int> degree = options.surface_compression_degree;
        degree && (dim + 1) * std::pow(*degree + 1., dim) > max_moments)
      throw InputError("The compression degree " + std::to_string(*degree) +
                       " of surfaces is beyond the limit: (dim + 1) (degree + 1)^dim may be " +
                       std::to_string(max_moments) + " at most.");
    if (options.coarse_accuracy && !(*options.coarse_accuracy > 0 && *options.coarse_accuracy < 1))
      throw InputError("The coarse accuracy is " + to_text(*options.coarse_accuracy) +
                       "; it must lie between 0 and 1.");
    if (options.coarse_accuracy && (options.tolerance || options.surface_tolerance))
      throw InputError("A coarse accuracy lowers the number of points and a tolerance raises it. "
                       "Give only one of them.");
    if (options.method != Method::high_order && dim != 2)
      throw InputError(
        "The quadratic and linear methods work on 2D cells only. Use the high-order method.");
    if (options.classification == Classification::corners && options.method == Method::high_order)
      throw InputError("Classifying by corners needs the quadratic or the linear method.");
    for (const Vector &point : options.singular_points)
      if (!std::all_of(point.begin(), point.begin() + dim,
                       [](const double x) { return std::isfinite(x); }))
        throw InputError("The singular point " + to_text(point, dim) + " is not finite.");
  }

  void
  check_order(const std::size_t order)
  {
    if (order < 1 || order > max_order)
      throw InputError("The rule has " + std::to_string(order) +
                       " points a side; the limits are 1 and " + std::to_string(max_order) + ".");
  }
} // namespace isoquad::internal
