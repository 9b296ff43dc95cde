// The elementary functions of Taylor models.
#include "polynomial/taylor_model.h"

#include <complex>

namespace isoquad::internal
{
  namespace
  {
    constexpr unsigned int n_degrees = TaylorModel::highest_degree + 1;

    /** Bounds the relative error of a coefficient that comes from libm and a short recurrence. */
    constexpr double rounding = 128 * std::numeric_limits<long double>::epsilon();

    /** A function of `a`, from its series about the constant term and a bound on the next
     * coefficient over the range. Where the coefficients are differences, `sizes` holds the terms
     * of those. */
    TaylorModel
    through_series(const TaylorModel &a,
                   const std::vector<long double> &series,
                   const long double next,
                   const std::vector<long double> &sizes = {})
    {
      const TaylorModel step = a + -a.at_center();
      TaylorModel sum;
      for (std::size_t k = series.size(); k-- > 0;)
        {
          // Each of the k steps that follow raises the degree.
          sum = sum.times(step, TaylorModel::highest_degree - k) + series[k];
          sum.remainder = TaylorModel::raised(
            sum.remainder + rounding * std::abs((sizes.empty() ? series : sizes)[k]));
        }
      // The range of a long double holds the 13th power of any double.
      const long double radius = step.range().magnitude(),
                        tail = 1.01 * next * std::pow(radius, n_degrees - 1);
      const double slope = step.slope_bound() + step.slope_remainder;
      sum.remainder = TaylorModel::raised(sum.remainder + tail * radius);
      sum.slope_remainder = TaylorModel::raised(
        sum.slope_remainder + (tail == 0 || slope == 0 ? 0 : n_degrees * tail * slope));
      return sum;
    }

    /** The coefficient k of the arc tangent is that of the imaginary part of log(1 + i x). */
    TaylorModel
    arc_tangent(const TaylorModel &a)
    {
      const std::complex<long double> factor = -1.L / std::complex<long double>(a.at_center(), -1);
      std::complex<long double> power = 1;
      std::vector<long double> series = {std::atan(a.at_center())}, sizes = {series[0]};
      for (unsigned int k = 1; k < n_degrees; ++k)
        {
          power *= factor;
          series.push_back(-power.imag() / k);
          sizes.push_back(std::abs(power) / k);
        }
      return through_series(
        a, series, std::pow(std::hypot(1.L, a.range().mignitude()), -1.L * n_degrees) / n_degrees,
        sizes);
    }

    /** The derivatives of erfc are Hermite's polynomials times a Gaussian, which Cramér's
     * inequality bounds. */
    TaylorModel
    complementary_error(const TaylorModel &a)
    {
      const long double x = a.at_center(), factor = 2 / std::sqrt(std::acos(-1.L));
      std::vector<long double> series = {std::erfc(x), -factor * std::exp(-x * x)},
                               sizes = {series[0], -(1 + x * x) * series[1]};
      double next =
        1.09 * static_cast<double>(factor) * std::exp(-0.5 * std::pow(a.range().mignitude(), 2)) +
        smallest;
      for (unsigned int k = 2; k <= n_degrees; ++k)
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

  TaylorModel
  angle_of(const TaylorModel &y, const TaylorModel &x)
  {
    const long double angle = std::atan2(y.at_center(), x.at_center()), c = std::cos(angle),
                      s = std::sin(angle);
    const TaylorModel ahead = x * c + y * s;
    if (!(ahead.range().lo > 0))
      return TaylorModel(whole_line);
    TaylorModel result =
      compose(Elementary::atan, (y * c - x * s) * pow(ahead, -1)) + TaylorModel(exactly(1)) * angle;
    result.remainder = TaylorModel::raised(result.remainder + rounding);
    return result;
  }

  TaylorModel
  pow(const TaylorModel &a, const double exponent)
  {
    const Interval range = a.range();
    if (!range.is_bounded() || !(exponent == -1 ? range.excludes_zero() : range.lo > 0))
      return TaylorModel(whole_line);
    std::vector<long double> series = {std::pow(a.at_center(), static_cast<long double>(exponent))};
    double binomial = 1;
    for (unsigned int k = 1; k <= n_degrees; ++k)
      {
        if (k < n_degrees)
          series.push_back(series.back() * (static_cast<long double>(exponent) - (k - 1)) /
                           (k * a.at_center()));
        binomial *= (exponent - (k - 1)) / k;
      }
    return through_series(a, series,
                          std::abs(binomial) *
                            std::pow(exponent < n_degrees ? range.mignitude() : range.magnitude(),
                                     static_cast<long double>(exponent) - n_degrees));
  }

  TaylorModel
  compose(const Elementary function, const TaylorModel &a)
  {
    Defects defects = 0;
    const TaylorModel one(exactly(1));
    const Interval argument = a.range(), range = enclose(function, argument, defects);
    if (defects != 0 || !argument.is_bounded())
      return TaylorModel(whole_line);
    const long double x = a.at_center();
    std::vector<long double> series;
    if (function == Elementary::log)
      {
        series = {std::log(x)};
        for (unsigned int k = 1; k < n_degrees; ++k)
          series.push_back(-std::pow(-x, -static_cast<long double>(k)) / k);
        return through_series(a, series, std::pow(argument.lo, -1.L * n_degrees) / n_degrees);
      }

    // The derivatives of these repeat after four steps.
    std::array<long double, 4> cycle{};
    switch (function)
      {
        case Elementary::exp: cycle.fill(std::exp(x)); break;
        case Elementary::sin: cycle = {std::sin(x), std::cos(x), -std::sin(x), -std::cos(x)}; break;
        case Elementary::cos: cycle = {std::cos(x), -std::sin(x), -std::cos(x), std::sin(x)}; break;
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
    for (unsigned int k = 0; k < n_degrees; factorial *= ++k)
      series.push_back(cycle[k % 4] / factorial);
    return through_series(a, series, (function == Elementary::exp ? range.hi : 1) / factorial);
  }
} // namespace isoquad::internal
