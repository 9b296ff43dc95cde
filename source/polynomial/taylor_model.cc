#include "polynomial/taylor_model.h"

#include <complex>
#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    constexpr unsigned int n_degrees = TaylorModel::highest_degree + 1;

    /** Bounds the relative rounding error of a sum of products of coefficients, or of a value from
     * libm. */
    constexpr double rounding = 128 * std::numeric_limits<long double>::epsilon();

    struct Monomials
    {
      Monomials()
      {
        for (unsigned int degree = 0; degree < n_degrees; ++degree)
          {
            for (unsigned int k = 0; k <= degree; ++k)
              for (unsigned int j = 0; j + k <= degree; ++j)
                {
                  codes.push_back(degree - j - k + n_degrees * (j + n_degrees * k));
                  index_of[codes.back()] = degrees.size();
                  degrees.push_back(degree);
                }
            ends[degree] = degrees.size();
          }
      }

      /** The code of a product is the sum of the codes. */
      std::vector<unsigned int> codes, degrees;
      std::array<std::size_t, std::size_t{n_degrees} * n_degrees * n_degrees> index_of{};
      /** The number of monomials up to each degree. */
      std::array<std::size_t, n_degrees> ends{};
    };

    const Monomials &
    monomials()
    {
      static const Monomials table;
      return table;
    }

    double
    upward(const long double x)
    {
      return x == 0
               ? 0
               : (x < largest ? static_cast<double>(x) * (1 + 8 * epsilon) + smallest : infinity);
    }

    double
    times(const double a, const double b)
    {
      return a == 0 || b == 0 ? 0 : a * b;
    }
  } // namespace

  TaylorModel::TaylorModel(const Interval range)
    : remainder(range.is_bounded()
                  ? upward(std::max(range.hi - range.center(), range.center() - range.lo))
                  : infinity)
    , slope_remainder(range.is_bounded() ? 0 : infinity)
    , coefficients{range.is_bounded() ? range.center() : 0}
  {
  }

  TaylorModel::TaylorModel(const double constant, const std::array<double, 3> &slopes)
    : coefficients{constant, slopes[0], slopes[1], slopes[2]}
  {
  }

  double
  TaylorModel::polynomial_bound() const
  {
    return upward(std::accumulate(
      coefficients.begin(), coefficients.end(), 0.L,
      [](const long double sum, const long double c) { return sum + std::abs(c); }));
  }

  double
  TaylorModel::slope_bound() const
  {
    const unsigned int *const degrees = monomials().degrees.data();
    long double sum = 0;
    for (std::size_t i = 1; i < coefficients.size(); ++i)
      sum += static_cast<int>(degrees[i]) * std::abs(coefficients[i]);
    return upward(sum);
  }

  void
  TaylorModel::for_each_term(
    const std::function<void(const std::array<unsigned int, 3> &, long double)> &visit) const
  {
    const unsigned int *const codes = monomials().codes.data();
    for (std::size_t i = 0; i < coefficients.size(); ++i)
      if (coefficients[i] != 0)
        visit({codes[i] % n_degrees, codes[i] / n_degrees % n_degrees,
               codes[i] / n_degrees / n_degrees},
              coefficients[i]);
  }

  Interval
  TaylorModel::range() const
  {
    long double radius = remainder;
    for (std::size_t i = 1; i < coefficients.size(); ++i)
      radius += std::abs(coefficients[i]);
    const auto middle = static_cast<double>(coefficients[0]);
    return radius < largest && std::abs(middle) < largest
             ? widened(middle, middle) + Interval{-upward(radius), upward(radius)}
             : whole_line;
  }

  double
  inner_product(const TaylorModel &a, const TaylorModel &b)
  {
    const auto n =
      static_cast<std::ptrdiff_t>(std::min(a.coefficients.size(), b.coefficients.size()));
    return static_cast<double>(std::inner_product(
      a.coefficients.begin() + 1, a.coefficients.begin() + n, b.coefficients.begin() + 1, 0.L));
  }

  TaylorModel
  operator+(const TaylorModel &a, const TaylorModel &b)
  {
    TaylorModel sum = a;
    sum.coefficients.resize(std::max(a.coefficients.size(), b.coefficients.size()));
    for (std::size_t i = 0; i < b.coefficients.size(); ++i)
      sum.coefficients[i] += b.coefficients[i];
    const long double rounded =
      std::numeric_limits<long double>::epsilon() * sum.polynomial_bound();
    sum.remainder = upward(a.remainder + b.remainder + rounded);
    sum.slope_remainder = upward(a.slope_remainder + b.slope_remainder + n_degrees * rounded);
    return sum;
  }

  TaylorModel
  operator*(TaylorModel a, const long double factor)
  {
    for (long double &c : a.coefficients)
      c *= factor;
    const long double rounded =
      2 * std::numeric_limits<long double>::epsilon() * a.polynomial_bound();
    a.remainder = upward(times(a.remainder, upward(std::abs(factor))) + rounded);
    a.slope_remainder =
      upward(times(a.slope_remainder, upward(std::abs(factor))) + n_degrees * rounded);
    return a;
  }

  TaylorModel
  product(const TaylorModel &a, const TaylorModel &b, const unsigned int most)
  {
    const Monomials &table = monomials();
    // The terms of b, and the size of those from each degree on.
    std::vector<std::size_t> terms;
    std::array<long double, n_degrees + 1> tail{};
    for (std::size_t j = 0; j < b.coefficients.size(); ++j)
      if (b.coefficients[j] != 0)
        {
          terms.push_back(j);
          tail[table.degrees[j]] += std::abs(b.coefficients[j]);
        }
    std::partial_sum(tail.rbegin(), tail.rend(), tail.rbegin());

    TaylorModel result;
    result.coefficients.resize(table.ends[std::min(
      most, table.degrees[a.coefficients.size() - 1] + table.degrees[b.coefficients.size() - 1])]);
    long double dropped = 0;
    for (std::size_t i = 0; i < a.coefficients.size(); ++i)
      if (a.coefficients[i] != 0)
        {
          const unsigned int room = most + 1 - std::min(table.degrees[i], most + 1);
          for (auto j = terms.begin(); j != terms.end() && table.degrees[*j] < room; ++j)
            result.coefficients[table.index_of[table.codes[i] + table.codes[*j]]] +=
              a.coefficients[i] * b.coefficients[*j];
          dropped += std::abs(a.coefficients[i]) * tail[room];
        }
    const double size_a = a.polynomial_bound(), size_b = b.polynomial_bound();
    result.remainder =
      upward(dropped + rounding * size_a * size_b + times(a.remainder, size_b + b.remainder) +
             times(b.remainder, size_a));
    const double slope_a = a.slope_bound(), slope_b = b.slope_bound();
    result.slope_remainder =
      upward((table.degrees[a.coefficients.size() - 1] + table.degrees[b.coefficients.size() - 1]) *
               dropped +
             rounding * (slope_a * size_b + size_a * slope_b) +
             times(a.slope_remainder, size_b + b.remainder) +
             times(b.slope_remainder, size_a + a.remainder) + times(a.remainder, slope_b) +
             times(b.remainder, slope_a));
    return result;
  }

  TaylorModel
  TaylorModel::through_series(const std::vector<long double> &series,
                              const long double next,
                              const std::vector<long double> &sizes) const
  {
    TaylorModel step = *this, sum;
    step.coefficients[0] = 0;
    for (std::size_t k = series.size(); k-- > 0;)
      {
        // Each of the k steps that follow raises the degree.
        sum = product(sum, step, highest_degree - k);
        sum.coefficients[0] = series[k];
        sum.remainder =
          upward(sum.remainder + rounding * std::abs((sizes.empty() ? series : sizes)[k]));
      }
    // The range of a long double holds the 13th power of any double.
    const long double radius = step.range().magnitude(),
                      tail = 1.01 * next * std::pow(radius, n_degrees - 1);
    sum.remainder = upward(sum.remainder + tail * radius);
    sum.slope_remainder =
      upward(sum.slope_remainder +
             n_degrees * times(upward(tail), step.slope_bound() + step.slope_remainder));
    return sum;
  }

  /** Its coefficient k is that of the imaginary part of log(1 + i x). */
  TaylorModel
  TaylorModel::arc_tangent() const
  {
    const std::complex<long double> factor = -1.L / std::complex<long double>(coefficients[0], -1);
    std::complex<long double> power = 1;
    std::vector<long double> series = {std::atan(coefficients[0])}, sizes = {series[0]};
    for (unsigned int k = 1; k < n_degrees; ++k)
      {
        power *= factor;
        series.push_back(-power.imag() / k);
        sizes.push_back(std::abs(power) / k);
      }
    return through_series(
      series, std::pow(std::hypot(1.L, range().mignitude()), -1.L * n_degrees) / n_degrees, sizes);
  }

  /** Its derivatives are Hermite's polynomials times a Gaussian, which Cramér's inequality bounds.
   */
  TaylorModel
  TaylorModel::complementary_error() const
  {
    const long double x = coefficients[0], factor = 2 / std::sqrt(std::acos(-1.L));
    std::vector<long double> series = {std::erfc(x), -factor * std::exp(-x * x)},
                             sizes = {series[0], -(1 + x * x) * series[1]};
    double next =
      1.09 * static_cast<double>(factor) * std::exp(-0.5 * std::pow(range().mignitude(), 2)) +
      smallest;
    for (unsigned int k = 2; k <= n_degrees; ++k)
      {
        next *= std::sqrt(2. * (k - 1)) / k;
        const long double back = 2.L * (k - 2) / (k - 1);
        series.push_back(-(2 * x * series[k - 1] + back * series[k - 2]) / k);
        sizes.push_back((2 * std::abs(x) * sizes[k - 1] + back * sizes[k - 2]) / k);
      }
    series.pop_back();
    return through_series(series, next, sizes);
  }

  TaylorModel
  angle_of(const TaylorModel &y, const TaylorModel &x)
  {
    const long double angle = std::atan2(y.coefficients[0], x.coefficients[0]), c = std::cos(angle),
                      s = std::sin(angle);
    const TaylorModel ahead = x * c + y * s;
    if (!(ahead.range().lo > 0))
      return TaylorModel(whole_line);
    TaylorModel result =
      compose(Elementary::atan, (y * c - x * s) * pow(ahead, -1)) + TaylorModel(exactly(1)) * angle;
    result.remainder = upward(result.remainder + rounding);
    return result;
  }

  TaylorModel
  pow(const TaylorModel &a, const double exponent)
  {
    const Interval range = a.range();
    if (!range.is_bounded() || !(exponent == -1 ? range.excludes_zero() : range.lo > 0))
      return TaylorModel(whole_line);
    std::vector<long double> series = {
      std::pow(a.coefficients[0], static_cast<long double>(exponent))};
    double binomial = 1;
    for (unsigned int k = 1; k <= n_degrees; ++k)
      {
        if (k < n_degrees)
          series.push_back(series.back() * (static_cast<long double>(exponent) - (k - 1)) /
                           (k * a.coefficients[0]));
        binomial *= (exponent - (k - 1)) / k;
      }
    return a.through_series(series,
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
    const long double x = a.coefficients[0];
    std::vector<long double> series;
    if (function == Elementary::log)
      {
        series = {std::log(x)};
        for (unsigned int k = 1; k < n_degrees; ++k)
          series.push_back(-std::pow(-x, -static_cast<long double>(k)) / k);
        return a.through_series(series, std::pow(argument.lo, -1.L * n_degrees) / n_degrees);
      }

    // The derivatives of these repeat after four steps.
    std::array<long double, 4> cycle{};
    switch (function)
      {
        case Elementary::exp: cycle.fill(std::exp(x)); break;
        case Elementary::sin: cycle = {std::sin(x), std::cos(x), -std::sin(x), -std::cos(x)}; break;
        case Elementary::cos: cycle = {std::cos(x), -std::sin(x), -std::cos(x), std::sin(x)}; break;
        case Elementary::log2: return compose(Elementary::log, a) * (1 / std::log(2.L));
        case Elementary::tan:
          return compose(Elementary::sin, a) * pow(compose(Elementary::cos, a), -1);
        case Elementary::atan: return a.arc_tangent();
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
        case Elementary::erfc: return a.complementary_error();
        default: return compose(Elementary::log, a) * (1 / std::log(10.L));
      }
    long double factorial = 1;
    for (unsigned int k = 0; k < n_degrees; factorial *= ++k)
      series.push_back(cycle[k % 4] / factorial);
    return a.through_series(series, (function == Elementary::exp ? range.hi : 1) / factorial);
  }
} // namespace isoquad::internal
