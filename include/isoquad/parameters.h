#ifndef isoquad_parameters_h
#define isoquad_parameters_h

#include <isoquad/internal/traced_point.h>

#include <string>
#include <type_traits>

namespace isoquad
{
  /**
   * A number that may depend on parameters and on time. A double converts to one. It takes
   * arithmetic and the functions of <cmath>, and goes into motions, ready-made shapes and the
   * lambdas of make_level_set().
   */
  using Quantity = internal::tracing::Symbol;

  /** A point or a vector of quantities, as in `{x, 0.5}`. A dealii::Point or Tensor converts to
   * one. Arguments of this type play no part in deducing the dimension. */
  template <int dim>
  using Quantities = std::enable_if_t<true, internal::tracing::TracedPoint<dim>>;

  /** A number that LevelSet::set_parameter() can change in each level set that it went into. */
  Quantity
  parameter(const std::string &name, double value);

  /** The time of the level set that it goes into. */
  Quantity
  time_parameter();
} // namespace isoquad

#endif
