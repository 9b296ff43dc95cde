#ifndef isoquad_sources_spline_spline_source_h
#define isoquad_sources_spline_spline_source_h

#include "region/shape.h"
#include "sources/spline/tensor_spline.h"

namespace isoquad::internal
{
  /**
   * The shape of a checked spline. Its coefficients bound it on large boxes, which are split at
   * knots; within one span it is a Bernstein polynomial, made only where the boundary may pass.
   */
  std::shared_ptr<const Shape>
  make_shape(const std::shared_ptr<const TensorSpline> &spline);

  /** The spline behind the one surface of that shape. */
  const TensorSpline &
  spline_of(const Surface &surface);
} // namespace isoquad::internal

#endif
