#ifndef isoquad_sources_spline_tensor_spline_h
#define isoquad_sources_spline_tensor_spline_h

#include "sources/spline/knots.h"
#include "sources/spline/samples.h"

#include <functional>
#include <memory>

namespace isoquad::internal
{

  /** A tensor-product B-spline function. */
  struct TensorSpline
  {
    /** Throws an InputError that names the first field that is wrong. */
    void
    check() const;

    /** Throws an InputError if the degrees or the knots are wrong. */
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

    GridIndex
    sizes() const
    {
      return {axes[0].size(), axes[1].size(), axes[2].size()};
    }

    /** Writes the coefficients of a block. Here the first index runs fastest. */
    void
    gather(const GridIndex &first, const GridIndex &counts, double *values) const;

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

    /** The range of a block of coefficients. */
    Interval
    hull_of(const GridIndex &first, const GridIndex &counts) const;

    /** The polynomial on one span of each axis. */
    Bernstein
    piece(const GridIndex &spans) const;

    unsigned int dim = 0;
    std::array<Knots, n_axes> axes;
    std::vector<double> coefficients;
    /** If set, they stand in for the coefficients. */
    std::shared_ptr<const Samples> samples = nullptr;
    /** Set if it comes from measured values, whose noise and ties must not stop a run. */
    bool is_measured = false;
    /** Set if it comes from an image, where a sample at the level counts as just outside. */
    bool is_scan = false;
    bool negates_samples = false;
  };

  /** The knots for n samples at `position(index)`, where the index may be a half. */
  Knots
  knots_of_samples(unsigned int axis,
                   std::size_t n,
                   unsigned int degree,
                   const std::function<double(double)> &position);

  /** Replaces the coefficients, which are values at evenly spaced samples, by those of the spline
   * through them. */
  void
  interpolate(TensorSpline &spline);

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
