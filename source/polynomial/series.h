#ifndef isoquad_polynomial_series_h
#define isoquad_polynomial_series_h

#include "arithmetic/box.h"
#include "polynomial/taylor_model.h"

namespace isoquad::internal
{
  /**
   * Holds a function on [-1, 1]^n, for n from 0 to 3: it is within `remainder` of a polynomial. A
   * TaylorModel follows a formula with extra digits. This is the working form for what is done with
   * the result: restricting, solving and integrating it, one variable after another.
   */
  class Series
  {
  public:
    static constexpr unsigned int highest_degree = TaylorModel::highest_degree + 1;

    /** A constant. */
    explicit Series(unsigned int n_variables, double value = 0);

    /** For a model in its first `n_variables` only. */
    Series(unsigned int n_variables, const TaylorModel &model);

    static Series
    variable(unsigned int n_variables, unsigned int axis);

    unsigned int
    n_variables() const
    {
      return n;
    }

    unsigned int
    degree() const
    {
      return top;
    }

    double
    at_center() const
    {
      return coefficients[0];
    }

    double
    slope_at_center(unsigned int axis) const;

    /** Of the polynomial, to rounding. */
    double
    at(const Vector &t) const;

    /** The largest size of the polynomial alone. */
    double
    bound() const;

    Interval
    range() const;

    /** Over the whole box. */
    Interval
    integral() const;

    /** The polynomial alone. */
    Series
    exact() const;

    /** Of the polynomial alone. */
    Series
    derivative(unsigned int axis) const;

    /** The integral along an axis, from -1 on. */
    Series
    antiderivative(unsigned int axis) const;

    /** The factors of the powers of one variable, in the other ones, without the remainder. */
    std::vector<Series>
    slices(unsigned int axis) const;

    /** With a function of the other variables in place of one. The remainder holds where that lies
     * in [-1, 1]. */
    Series
    substituted(unsigned int axis, const Series &value) const;

    /** As a function of one more variable, on which it does not depend. */
    Series
    lifted(unsigned int axis) const;

    /** On the lower or the upper half along an axis, stretched to the whole box. */
    Series
    half(unsigned int axis, unsigned int side) const;

    friend Series
    operator+(Series a, const Series &b);

    friend Series
    operator+(Series a, double b);

    friend Series
    operator*(Series a, double factor);

    friend Series
    operator-(const Series &a, const Series &b)
    {
      return a + b * -1;
    }

    /** Terms beyond `most` go into the remainder. */
    friend Series
    product(const Series &a, const Series &b, unsigned int most);

    friend Series
    operator*(const Series &a, const Series &b)
    {
      return product(a, b, highest_degree);
    }

    /** Not finite if nothing is known. */
    double remainder = 0;

  private:
    using Exponents = std::array<unsigned int, n_axes>;

    /** Calls `visit(index, exponents)` for the terms up to `top`. */
    template <typename Visit>
    void
    for_each_term(const Visit &visit) const;

    /** Moves the terms beyond a degree into the remainder. */
    void
    truncate(unsigned int most);

    /** The same for the highest degrees, while they are no more than rounding. */
    void
    trim();

    std::array<double, highest_degree + 1>
    sizes_by_degree() const;

    unsigned int n, top = 0;
    /** A full grid, whose first exponent runs fastest. */
    std::vector<double> coefficients;
  };

  /** The polynomial with these coefficients at `x`, up to a degree. */
  Series
  horner(const std::vector<Series> &coefficients,
         const Series &x,
         unsigned int most = Series::highest_degree);

  /** 1 / sqrt(a). Its remainder is infinite unless `a` is proved positive. */
  Series
  inverse_root(const Series &a);
} // namespace isoquad::internal

#endif
