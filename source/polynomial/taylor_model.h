#ifndef isoquad_polynomial_taylor_model_h
#define isoquad_polynomial_taylor_model_h

#include "arithmetic/elementary.h"

#include <vector>

namespace isoquad::internal
{
  /**
   * A Taylor model holds a function on [-1, 1]^n, for n from 0 to 3: it is within `remainder` of a
   * polynomial. Unlike intervals, models keep track of how values depend on the point, so they can
   * show that a difference vanishes. The result of an operation has the variables of both operands.
   */
  template <typename Coefficient>
  class Taylor
  {
  public:
    using Number = Coefficient;

    /** Doubles get one degree more than long doubles, so that they can hold the integral of such a
     * model. */
    static constexpr unsigned int highest_degree = std::is_same_v<Number, double> ? 13 : 12;

    /** A constant in this range. If that has no bounds, any function. */
    explicit Taylor(Interval range = {0, 0});

    /** constant + slopes . t */
    Taylor(double constant, const Vector &slopes);

    /** A constant function of so many variables. */
    explicit Taylor(unsigned int n_variables, double value = 0);

    /** A model that has no more than these variables, rounded to this kind of number. */
    Taylor(unsigned int n_variables, const Taylor<long double> &model);

    static Taylor
    variable(unsigned int n_variables, unsigned int axis);

    /** A double above a sum of sizes, whatever its rounding was. NaN becomes infinite. */
    static double
    raised(Number size);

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

    Number
    at_center() const
    {
      return coefficients[0];
    }

    Number
    slope_at_center(unsigned int axis) const;

    /** The value of the polynomial, to rounding. */
    Number
    at(const Vector &t) const;

    /** The largest size of the polynomial alone. */
    double
    bound() const;

    /** Bounds the sum of the sizes of the derivatives of the polynomial alone. */
    double
    slope_bound() const;

    Interval
    range() const;

    /** Holds the integral over the whole box. */
    Interval
    integral() const;

    /** The sum of the products of the coefficients of two polynomials, but for the constant ones.
     */
    double
    inner_product(const Taylor &other) const;

    /** The polynomial alone. */
    Taylor
    exact() const;

    Taylor
    derivative(unsigned int axis) const;

    /** The integral along an axis, from -1 on. */
    Taylor
    antiderivative(unsigned int axis) const;

    /** The factors of the powers of one variable, in the other ones, without the remainder. */
    std::vector<Taylor>
    slices(unsigned int axis) const;

    /** The model with a function of the other variables in place of one. The remainder holds where
     * that lies in [-1, 1]. */
    Taylor
    substituted(unsigned int axis, const Taylor &value) const;

    /** The model as a function of one more variable, on which it does not depend. */
    Taylor
    lifted(unsigned int axis) const;

    /** The model on the lower or the upper half along an axis, stretched to the whole box. */
    Taylor
    half(unsigned int axis, unsigned int side) const;

    Taylor
    operator+(const Taylor &other) const;
    Taylor
    operator+(Number term) const;

    /** The factor may be off by one rounding. */
    Taylor
    operator*(Number factor) const;

    /** Terms beyond the degree `most` go into the remainder. */
    Taylor
    times(const Taylor &other, unsigned int most) const;

    Taylor
    operator*(const Taylor &other) const
    {
      return times(other, highest_degree);
    }

    Taylor
    operator-(const Taylor &other) const
    {
      return *this + other * -1;
    }

    /** Not finite if nothing is known. */
    double remainder = 0;
    /** Bounds the sum of the sizes of the derivatives of what the polynomial leaves. */
    double slope_remainder = 0;

  private:
    template <typename>
    friend class Taylor;

    using Exponents = std::array<unsigned int, n_axes>;
    using Sizes = std::array<Number, highest_degree + 1>;

    /** The polynomial 0, with room for this degree. */
    static Taylor
    zero(unsigned int n_variables, unsigned int degree);

    std::size_t
    index_of(const Exponents &exponents) const;

    /** Calls `visit(exponents, coefficient)` for each term. */
    template <typename Visit>
    void
    for_each_term(const Visit &visit) const;

    Sizes
    sizes_by_degree() const;

    /** The model with more variables or another degree. The terms beyond that go into the
     * remainder. */
    Taylor
    reshaped(unsigned int n_variables, unsigned int degree) const;

    /** Without the highest degrees, while they are no more than rounding. */
    Taylor
    trimmed() const;

    /** Widens the remainders by an error in the coefficients whose sizes add up to this. */
    void
    allow_for(Number error);

    unsigned int n = 0, top = 0;
    /** The terms up to the total degree `top`. The first exponent runs fastest. */
    std::vector<Number> coefficients;
  };

  /** Follows a function step by step, with extra digits against cancellation. */
  using TaylorModel = Taylor<long double>;

  /** Serves for what is done with the result: restricting, solving and integrating it, one variable
   * after another. */
  using Series = Taylor<double>;

  /** The coordinates of a patch of space, as functions of its parameters. */
  using ModelPoint = std::array<TaylorModel, n_axes>;

  /** The polynomial with these coefficients at `x`, up to a degree. */
  template <typename Number>
  Taylor<Number>
  horner(const std::vector<Taylor<Number>> &coefficients,
         const Taylor<Number> &x,
         const unsigned int most = Taylor<Number>::highest_degree)
  {
    Taylor<Number> sum = coefficients.back();
    for (std::size_t k = coefficients.size() - 1; k-- > 0;)
      sum = sum.times(x, most) + coefficients[k];
    return sum;
  }

  /** 1 / sqrt(a), by Newton's method. Its remainder is infinite unless `a` is proved positive. */
  Series
  inverse_root(const Series &a);

  // These take a TaylorModel or a SmallModel.

  /** A model to a constant power. */
  template <typename Model, typename = typename Model::Number>
  Model
  pow(const Model &a, double exponent);

  template <typename Model>
  Model
  compose(Elementary function, const Model &a);

  /** The angle of the point (x, y), up to a multiple of 2 pi. */
  template <typename Model>
  Model
  angle_of(const Model &y, const Model &x);
} // namespace isoquad::internal

#endif
