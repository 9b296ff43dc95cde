#ifndef isoquad_shape_spline_tensor_spline_h
#define isoquad_shape_spline_tensor_spline_h

#include "shape/spline/knots.h"

namespace isoquad::internal
{
  using GridIndex = std::array<std::size_t, n_axes>;

  /** A tensor-product B-spline function. */
  struct TensorSpline
  {
    /** Throws an InputError that names the first field that is wrong. */
    void
    check() const;

    /** The same for the degrees and the knots alone. */
    void
    check_knots() const;

    Box
    domain() const
    {
      return {axes[0].domain(), axes[1].domain(), axes[2].domain()};
    }

    /** The distance in memory between neighbours along `axis`. The last index runs fastest. */
    std::size_t
    stride(const unsigned int axis) const
    {
      return (axis < 1 ? axes[1].size() : 1) * (axis < 2 ? axes[2].size() : 1);
    }

    const double &
    at(const GridIndex &index) const
    {
      return coefficients[(index[0] * axes[1].size() + index[1]) * axes[2].size() + index[2]];
    }

    GridIndex
    spans_at(const Vector &x) const
    {
      return {axes[0].span_at(x[0]), axes[1].span_at(x[1]), axes[2].span_at(x[2])};
    }

    /** The partial derivative with these orders along the axes. */
    double
    derivative(const Vector &x, const Degrees &orders) const;

    /** The hull of the coefficients that act on a block of spans, both ends included. */
    Interval
    hull_on(const GridIndex &first, const GridIndex &last) const;

    Box
    box_of(const GridIndex &spans) const
    {
      return {axes[0].span(spans[0]), axes[1].span(spans[1]), axes[2].span(spans[2])};
    }

    /** The polynomial on one span of each axis. */
    Bernstein
    piece(const GridIndex &spans) const;

    unsigned int dim = 0;
    std::array<Knots, n_axes> axes;
    std::vector<double> coefficients;
  };

  /**
   * The spline of this degree through samples on a uniform grid whose first and last points lie on
   * the faces of `box`. The last index runs fastest.
   */
  TensorSpline
  interpolate_samples(unsigned int dim,
                      const Box &box,
                      const GridIndex &sizes,
                      std::vector<double> samples,
                      unsigned int degree);

} // namespace isoquad::internal

#endif
