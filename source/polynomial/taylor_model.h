#ifndef isoquad_polynomial_taylor_model_h
#define isoquad_polynomial_taylor_model_h

#include "arithmetic/elementary.h"

#include <array>
#include <functional>
#include <vector>

namespace isoquad::internal
{
  /**
   * Holds a function on [-1, 1]^3: it is within `remainder` of a polynomial. Unlike intervals,
   * models keep track of how values depend on the point, so they can show that a difference
   * vanishes.
   */
  class TaylorModel
  {
  public:
    static constexpr unsigned int highest_degree = 12;

    /** A constant in this range. If that has no bounds, any function. */
    explicit TaylorModel(Interval range = {0, 0});

    /** constant + slopes . t */
    TaylorModel(double constant, const std::array<double, 3> &slopes);

    Interval
    range() const;

    /** The largest size of the polynomial alone. */
    double
    polynomial_bound() const;

    /** Calls `visit(exponents, coefficient)` for each term. */
    void
    for_each_term(
      const std::function<void(const std::array<unsigned int, 3> &, long double)> &visit) const;

    /** The sum of the products of the coefficients of two polynomials, but for the constant ones.
     */
    friend double
    inner_product(const TaylorModel &a, const TaylorModel &b);

    friend TaylorModel
    operator+(const TaylorModel &a, const TaylorModel &b);

    friend TaylorModel
    operator*(TaylorModel a, long double factor);

    /** Terms beyond the degree `most` go into the remainder. */
    friend TaylorModel
    product(const TaylorModel &a, const TaylorModel &b, unsigned int most);

    friend TaylorModel
    operator*(const TaylorModel &a, const TaylorModel &b)
    {
      return product(a, b, highest_degree);
    }

    friend TaylorModel
    operator-(const TaylorModel &a, const TaylorModel &b)
    {
      return a + b * -1;
    }

    /** For a constant exponent. */
    friend TaylorModel
    pow(const TaylorModel &a, double exponent);

    friend TaylorModel
    compose(Elementary function, const TaylorModel &a);

    /** The angle of the point (x, y), up to a multiple of 2 pi. */
    friend TaylorModel
    angle_of(const TaylorModel &y, const TaylorModel &x);

    /** Not finite if nothing is known. */
    double remainder = 0;
    /** Bounds the sum of the sizes of the derivatives of what the polynomial leaves. */
    double slope_remainder = 0;

  private:
    /** The same for the polynomial. */
    double
    slope_bound() const;

    TaylorModel
    arc_tangent() const;

    TaylorModel
    complementary_error() const;

    /** The series of a function about the constant term, with a bound on the next coefficient over
     * the range. Where the coefficients are differences, `sizes` holds the terms of those. */
    TaylorModel
    through_series(const std::vector<long double> &series,
                   long double next,
                   const std::vector<long double> &sizes = {}) const;

    /** In the order of their degrees. */
    std::vector<long double> coefficients;
  };

  /** The coordinates of a patch of space, as functions of its parameters. */
  using ModelPoint = std::array<TaylorModel, 3>;
} // namespace isoquad::internal

#endif
