#ifndef isoquad_polynomial_quadric_h
#define isoquad_polynomial_quadric_h

#include "arithmetic/simplex.h"
#include "polynomial/polynomial_lines.h"
#include "polynomial/polynomial_map.h"
#include "polynomial/small_model.h"

namespace isoquad::internal
{
  /** A polynomial of total degree 2 at most: constant + slopes . d + d . hessian d / 2, where d is
   * the offset from `anchor`. */
  struct Quadric
  {
    /** Call after each change of the coefficients, with bounds on how far the true ones are from
     * them. */
    void
    update(double constant_error = 0,
           const Vector &slope_errors = {},
           const Matrix &hessian_errors = {});

    /** Bounds the error of a value in the box. A function of fewer than three coordinates may say
     * so. */
    ISOQUAD_INLINE double
    rounding_on(const Box &box, const unsigned int dim = n_axes) const
    {
      double sum = least_rounding;
      for (unsigned int i = 0; i < dim; ++i)
        {
          const double far = std::max(box[i].hi - anchor[i], anchor[i] - box[i].lo);
          sum += far * (linear_rounding[i] + far * square_rounding[i]);
        }
      return sum;
    }

    /** Exact up to rounding, unless there are mixed terms. */
    Interval
    range(const Box &box) const
    {
      return range(box, rounding_on(box));
    }

    /** The same, for a caller who has rounding_on() the box. */
    Interval
    range(const Box &box, double rounding) const;

    ISOQUAD_INLINE Slopes
    slopes_on(const Box &box, const unsigned int dim = n_axes) const
    {
      Slopes result{};
      for (unsigned int i = 0; i < dim; ++i)
        {
          // Without mixed terms, each end has its own error, so one at the anchor stays exact.
          const double lo = box[i].lo - anchor[i], hi = box[i].hi - anchor[i],
                       a = hessian[i][i] * lo, b = hessian[i][i] * hi,
                       rate = 2 * square_rounding[i],
                       error = slope_error[i] + (rate > 0 ? linear_rounding[i] : 0),
                       at_lo = rate * std::abs(lo), at_hi = rate * std::abs(hi);
          result[i] = {slopes[i] + (std::min(a - at_lo, b - at_hi) - error),
                       slopes[i] + (std::max(a + at_lo, b + at_hi) + error)};
          for (unsigned int j = 0; j < dim && has_mixed_terms; ++j)
            if (j != i && square_rounding[j] > 0)
              {
                const Interval d = {box[j].lo - anchor[j], box[j].hi - anchor[j]};
                const double p = hessian[i][j] * d.lo, q = hessian[i][j] * d.hi,
                             slack = rate * d.magnitude();
                result[i] = {result[i].lo + (std::min(p, q) - slack),
                             result[i].hi + (std::max(p, q) + slack)};
              }
        }
      return result;
    }

    /** Also sets the mean of the values at the corners. */
    Enclosure
    enclose(const Simplex &simplex, double &mean) const;

    Sample
    at(const Vector &x) const;

    void
    evaluate(Batch &batch) const;

    SmallModel
    model(const SmallPoint &x) const;

    /** For lines along an axis. */
    void
    find_roots(const RootSearch &search) const;

    /** The same function of the coordinates along three edges from a point, without its errors. */
    Quadric
    in_frame(const Vector &origin, const Matrix &edges) const;

    Vector anchor{};
    double constant = 0;
    Vector slopes{};
    /** Symmetric. */
    Matrix hessian{};
    bool has_mixed_terms = false;

  private:
    /** The factors of 1, |d[i]| and d[i]^2 in the error of a value. */
    double least_rounding = 0;
    Vector linear_rounding{}, square_rounding{};
    Vector slope_error{};
  };

  /** A quadric on four parallel planes and on lines in those, as PolynomialPlanes is. */
  class QuadricPlanes
  {
  public:
    ISOQUAD_INLINE
    QuadricPlanes(const Quadric &f,
                  const std::array<unsigned int, n_axes> &axes,
                  const Vector &corner)
      : constant(f.constant)
    {
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          start[i] = corner[axes[i]] - f.anchor[axes[i]];
          slopes[i] = f.slopes[axes[i]];
          for (unsigned int j = i; j < n_axes; ++j)
            bend[i][j] = f.hessian[axes[i]][axes[j]];
        }
    }

    ISOQUAD_INLINE void
    set_planes(const Quad &outer, bool /*with_gradients*/)
    {
      const Quad u = start[0] + outer;
      value = constant + u * (slopes[0] + 0.5 * bend[0][0] * u);
      for (unsigned int i = 0; i < n_axes; ++i)
        on_planes[i] = slopes[i] + bend[0][i] * u;
    }

    ISOQUAD_INLINE Quad
    middle_root(const Quad &level, const double slant, const Quad &end)
    {
      const Quad t = (start[2] - slant * start[1]) + level;
      const PolynomialLines<2> line = {
        {value + t * (on_planes[2] + 0.5 * bend[2][2] * t),
         on_planes[1] + bend[1][2] * t + slant * (on_planes[2] + bend[2][2] * t),
         in_all_lanes(0.5 * bend[1][1] + slant * (bend[1][2] + 0.5 * slant * bend[2][2]))}};
      return line.root(in_all_lanes(start[1]), start[1] + end, converged) - start[1];
    }

    ISOQUAD_INLINE Quad
    height_root(const Quad &middle,
                const Quad &lo,
                const Quad &hi,
                std::array<Quad, n_axes> *const gradient)
    {
      const Quad v = start[1] + middle;
      const PolynomialLines<2> line = {{value + v * (on_planes[1] + 0.5 * bend[1][1] * v),
                                        on_planes[2] + bend[1][2] * v,
                                        in_all_lanes(0.5 * bend[2][2])}};
      const Quad t = line.root(start[2] + lo, start[2] + hi, converged);
      if (gradient != nullptr)
        *gradient = {on_planes[0] + bend[0][1] * v + bend[0][2] * t,
                     on_planes[1] + bend[1][1] * v + bend[1][2] * t, line.slope(t)};
      return t - start[2];
    }

    bool converged = true;

  private:
    double constant;
    Vector start, slopes;
    /** The upper half of the Hessian. */
    Matrix bend;
    /** The value and the gradient where each plane is nearest to the anchor. */
    Quad value;
    std::array<Quad, n_axes> on_planes;
  };
} // namespace isoquad::internal

#endif
