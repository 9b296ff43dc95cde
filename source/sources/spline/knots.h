#ifndef isoquad_sources_spline_knots_h
#define isoquad_sources_spline_knots_h

#include "polynomial/bernstein.h"

namespace isoquad::internal
{
  /** One number for each B-spline that lives on a span. */
  using SpanValues = std::array<double, max_degree + 1>;

  /**
   * The B-splines along one axis. Span s reaches from knot s + degree to the next, and carries the
   * B-splines s to s + degree. The default is the one constant of a pinned axis.
   */
  struct Knots
  {
    /** The number of B-splines. */
    std::size_t
    size() const
    {
      return values.size() - degree - 1;
    }

    Interval
    domain() const
    {
      return {values[degree], values[size()]};
    }

    Interval
    span(const std::size_t s) const
    {
      return {values[s + degree], values[s + degree + 1]};
    }

    /** The span that holds `x`, or the nearest one. It is never empty. */
    std::size_t
    span_at(double x) const;

    /** The derivatives of this order of the span's B-splines. */
    SpanValues
    basis(std::size_t s, double x, unsigned int order) const;

    /** Writes the matrix, row by row, that takes their coefficients to Bernstein coefficients on
     * a part of the span. */
    void
    to_bernstein(std::size_t s, Interval part, double *matrix) const;

    unsigned int degree = 0;
    std::vector<double> values = {0, 0};
  };
} // namespace isoquad::internal

#endif
