// The elementary functions of Taylor models.
#include "polynomial/small_model.h"

#include <complex>

namespace isoquad::internal
{
  namespace
  {
    template <typename Model>
    constexpr unsigned int n_degrees = Model::highest_degree + 1;

    /** Bounds the relative error of a coefficient that comes from libm and a short recurrence. */
    template <typename Model>
    constexpr double rounding = 128 * std::numeric_limits<typename Model::Number>::epsilon();

    /** A function of `a`, from its series about the constant term and a bound on the next
     * coefficient over the range. Where the coefficients are differences, `sizes` holds the terms
     * of those. */
    template <typename Model>
    Model
    through_series(const Model &a,
                   const std::vector<long double> &series,
                   const long double next,
                   const std::vector<long double> &sizes = {})
    {
      const Model step = a + -a.at_center();
      Model sum;
      for (std::size_t k = series.size(); k-- > 0;)
        {
          // Each of the k steps that follow raises the degree.
          sum = sum.times(step, Model::highest_degree - k) + series[k];
          sum.remainder = Model::raised(
            sum.remainder + rounding<Model> * std::abs((sizes.empty() ? series : sizes)[k]));
        }
      // The range of a long double holds the 13th power of any double.
      const long double radius = step.range().magnitude(),
                        tail = 1.01 * next * repeated_product(radius, n_degrees<Model> - 1);
      const double slope = step.slope_bound() + step.slope_remainder;
      sum.remainder = Model::raised(sum.remainder + tail * radius);
      sum.slope_remainder = Model::raised(
        sum.slope_remainder + (tail == 0 || slope == 0 ? 0 : n_degrees<Model> * tail * slope));
      return sum;
    }

    /** The coefficient k of the arc tangent is that of the imaginary part of log(1 + i x). */
    template <typename Model>
    Model
    arc_tangent(const Model &a)
    {
      const std::complex<long double> factor = -1.L / std::complex<long double>(a.at_center(), -1);
      std::complex<long double> power = 1;
      std::vector<long double> series = {std::atan(a.at_center())}, sizes = {series[0]};
      for (unsigned int k = 1; k < n_degrees<Model>; ++k)
        {
          power *= factor;
          series.push_back(-power.imag() / k);
          sizes.push_back(std::abs(power) / k);
        }
      return through_series(
        a, series,
        std::pow(std::hypot(1.L, a.range().mignitude()), -1.L * n_degrees<Model>) /
          n_degrees<Model>,
        sizes);
    }

    /** The derivatives of erfc are Hermite's polynomials times a Gaussian, which Cramér's
     * inequality bounds. */
    template <typename Model>
    Model
    complementary_error(const Model &a)
    {
      const long double x = a.at_center(), factor = 2 / std::sqrt(std::acos(-1.L));
      std::vector<long double> series = {std::erfc(x), -factor * std::exp(-x * x)},
                               sizes = {series[0], -(1 + x * x) * series[1]};
      double next =
        1.09 * static_cast<double>(factor) * std::exp(-0.5 * std::pow(a.range().mignitude(), 2)) +
        smallest;
      for (unsigned int k = 2; k <= n_degrees<Model>; ++k)
        {
          next *= std::sqrt(2. * (k - 1)) / k;
          const long double back = 2.L * (k - 2) / (k - 1);
          series.push_back(-(2 * x * series[k - 1] + back * series[k - 2]) / k);
          sizes.push_back((2 * std::abs(x) * sizes[k - 1] + back * sizes[k - 2]) / k);
        }
      series.pop_back();
      return through_series(a, series, next, sizes);
    }

  } // namespace

  template <typename Model>
  Model
  angle_of(const Model &y, const Model &x)
  {
    const long double angle = std::atan2(y.at_center(), x.at_center()), c = std::cos(angle),
                      s = std::sin(angle);
    const Model ahead = x * c + y * s;
    if (!(ahead.range().lo > 0))
      return Model(whole_line);
    Model result =
      compose(Elementary::atan, (y * c - x * s) * pow(ahead, -1)) + Model(exactly(1)) * angle;
    result.remainder = Model::raised(result.remainder + rounding<Model>);
    return result;
  }

  template <typename Model, typename>
  Model
  pow(const Model &a, const double exponent)
  {
    const Interval range = a.range();
    if (!range.is_bounded() || !(exponent == -1 ? range.excludes_zero() : range.lo > 0))
      return Model(whole_line);
    std::vector<long double> series = {std::pow(a.at_center(), static_cast<long double>(exponent))};
    double binomial = 1;
    for (unsigned int k = 1; k <= n_degrees<Model>; ++k)
      {
        if (k < n_degrees<Model>)
          series.push_back(series.back() * (static_cast<long double>(exponent) - (k - 1)) /
                           (k * a.at_center()));
        binomial *= (exponent - (k - 1)) / k;
      }
    return through_series(
      a, series,
      std::abs(binomial) *
        std::pow(exponent < n_degrees<Model> ? range.mignitude() : range.magnitude(),
                 static_cast<long double>(exponent) - n_degrees<Model>));
  }

  template <typename Model>
  Model
  compose(const Elementary function, const Model &a)
  {
    Defects defects = 0;
    const Model one(exactly(1));
    const Interval argument = a.range(), range = enclose(function, argument, defects);
    if (defects != 0 || !argument.is_bounded())
      return Model(whole_line);
    const long double x = a.at_center();
    std::vector<long double> series;
    if (function == Elementary::log)
      {
        series = {std::log(x)};
        for (unsigned int k = 1; k < n_degrees<Model>; ++k)
          series.push_back(-std::pow(-x, -static_cast<long double>(k)) / k);
        return through_series(a, series,
                              std::pow(argument.lo, -1.L * n_degrees<Model>) / n_degrees<Model>);
      }

    // The derivatives of these repeat after four steps.
    std::array<long double, 4> cycle{};
    switch (function)
      {
        case Elementary::exp: cycle.fill(std::exp(x)); break;
        case Elementary::sin:
        case Elementary::cos:
          {
            const long double s = std::sin(a.at_center()), c = std::cos(a.at_center());
            cycle =
              function == Elementary::sin ? std::array{s, c, -s, -c} : std::array{c, -s, -c, s};
            break;
          }
        case Elementary::log2:
          return compose(Elementary::log, a) * 1.44269504088896340735992468100189214L;
        case Elementary::tan:
          return compose(Elementary::sin, a) * pow(compose(Elementary::cos, a), -1);
        case Elementary::atan: return arc_tangent(a);
        case Elementary::asin: return angle_of(a, pow(one - a * a, 0.5));
        case Elementary::acos: return angle_of(pow(one - a * a, 0.5), a);
        case Elementary::sinh:
          return (compose(Elementary::exp, a) - compose(Elementary::exp, a * -1)) * 0.5;
        case Elementary::cosh:
          return (compose(Elementary::exp, a) + compose(Elementary::exp, a * -1)) * 0.5;
        case Elementary::tanh:
          return (pow(one + compose(Elementary::exp, a * (x < 0 ? 2 : -2)), -1) * 2 - one) *
                 (x < 0 ? -1 : 1);
        case Elementary::asinh:
          return compose(Elementary::log, a * (x < 0 ? -1 : 1) + pow(a * a + one, 0.5)) *
                 (x < 0 ? -1 : 1);
        case Elementary::acosh: return compose(Elementary::log, a + pow(a * a - one, 0.5));
        case Elementary::atanh:
          return (compose(Elementary::log, one + a) - compose(Elementary::log, one - a)) * 0.5;
        case Elementary::cbrt:
          return compose(Elementary::exp,
                         compose(Elementary::log, a * (x < 0 ? -1 : 1)) * (1.L / 3)) *
                 (x < 0 ? -1 : 1);
        case Elementary::erfc: return complementary_error(a);
        default: return compose(Elementary::log, a) * 0.434294481903251827651128918916605082L;
      }
    long double factorial = 1;
    for (unsigned int k = 0; k < n_degrees<Model>; factorial *= ++k)
      series.push_back(cycle[k % 4] / factorial);
    return through_series(a, series, (function == Elementary::exp ? range.hi : 1) / factorial);
  }

#define ISOQUAD_INSTANTIATE(Model)                                                                 \
  template Model pow(const Model &, double);                                                       \
  template Model compose(Elementary, const Model &);                                               \
  template Model angle_of(const Model &, const Model &);
  ISOQUAD_INSTANTIATE(TaylorModel)
  ISOQUAD_INSTANTIATE(SmallModel)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad::internal
