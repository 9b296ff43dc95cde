#include "polynomial/taylor_model.h"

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
    sum.remainder = upward(a.remainder + b.remainder +
                           std::numeric_limits<long double>::epsilon() * sum.polynomial_bound());
    return sum;
  }

  TaylorModel
  operator*(TaylorModel a, const long double factor)
  {
    for (long double &c : a.coefficients)
      c *= factor;
    a.remainder = upward(times(a.remainder, upward(std::abs(factor))) +
                         2 * std::numeric_limits<long double>::epsilon() * a.polynomial_bound());
    return a;
  }

  TaylorModel
  operator*(const TaylorModel &a, const TaylorModel &b)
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

    TaylorModel product;
    product.coefficients.resize(
      table.ends[std::min(n_degrees - 1, table.degrees[a.coefficients.size() - 1] +
                                           table.degrees[b.coefficients.size() - 1])]);
    long double dropped = 0;
    for (std::size_t i = 0; i < a.coefficients.size(); ++i)
      if (a.coefficients[i] != 0)
        {
          const unsigned int room = n_degrees - table.degrees[i];
          for (auto j = terms.begin(); j != terms.end() && table.degrees[*j] < room; ++j)
            product.coefficients[table.index_of[table.codes[i] + table.codes[*j]]] +=
              a.coefficients[i] * b.coefficients[*j];
          dropped += std::abs(a.coefficients[i]) * tail[room];
        }
    const double size_a = a.polynomial_bound(), size_b = b.polynomial_bound();
    product.remainder =
      upward(dropped + rounding * size_a * size_b + times(a.remainder, size_b + b.remainder) +
             times(b.remainder, size_a));
    return product;
  }

  TaylorModel
  TaylorModel::through_series(const std::vector<long double> &series, const double next) const
  {
    TaylorModel step = *this, sum;
    step.coefficients[0] = 0;
    for (auto c = series.rbegin(); c != series.rend(); ++c)
      {
        TaylorModel term;
        term.coefficients[0] = *c;
        term.remainder = upward(rounding * std::abs(*c));
        sum = sum * step + term;
      }
    sum.remainder =
      upward(sum.remainder + 1.01 * next * std::pow(step.range().magnitude(), n_degrees));
    return sum;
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
                                       exponent - n_degrees));
  }

  TaylorModel
  compose(const Elementary function, const TaylorModel &a)
  {
    Defects defects = 0;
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
        return a.through_series(series, std::pow(argument.lo, -1. * n_degrees) / n_degrees);
      }

    // The derivatives of these repeat after four steps.
    std::array<long double, 4> cycle{};
    switch (function)
      {
        case Elementary::exp: cycle.fill(std::exp(x)); break;
        case Elementary::sin: cycle = {std::sin(x), std::cos(x), -std::sin(x), -std::cos(x)}; break;
        case Elementary::cos: cycle = {std::cos(x), -std::sin(x), -std::cos(x), std::sin(x)}; break;
        default: return TaylorModel(range);
      }
    long double factorial = 1;
    for (unsigned int k = 0; k < n_degrees; factorial *= ++k)
      series.push_back(cycle[k % 4] / factorial);
    return a.through_series(series, (function == Elementary::exp ? range.hi : 1) /
                                      static_cast<double>(factorial));
  }
} // namespace isoquad::internal
