#include "polynomial/series.h"

#include <utility>

namespace isoquad::internal
{
  namespace
  {
    constexpr std::size_t n_powers = Series::highest_degree + 1;
    constexpr std::array<std::size_t, n_axes + 1> power_strides = {1, n_powers, n_powers *n_powers,
                                                                   n_powers *n_powers *n_powers};

    /** Covers the rounding in a sum of sizes, and underflow. NaN becomes infinite. */
    double
    raised(const double size)
    {
      return size < largest ? size * (1 + 1024 * epsilon) + underflow_zone : infinity;
    }

    /** The index of a term among those without one variable. */
    std::size_t
    index_without(const std::size_t index, const unsigned int axis)
    {
      return index % power_strides[axis] + index / power_strides[axis + 1] * power_strides[axis];
    }
  } // namespace

  template <typename Visit>
  void
  Series::for_each_term(const Visit &visit) const
  {
    for (unsigned int k = 0; k <= (n > 2 ? top : 0); ++k)
      for (unsigned int j = 0; j <= (n > 1 ? top - k : 0); ++j)
        for (unsigned int i = 0; i <= (n > 0 ? top - k - j : 0); ++i)
          visit(i + n_powers * (j + n_powers * k), Exponents{i, j, k});
  }

  Series::Series(const unsigned int n_variables, const double value)
    : n(n_variables)
    , coefficients(power_strides[n])
  {
    coefficients[0] = value;
  }

  Series::Series(const unsigned int n_variables, const TaylorModel &model)
    : Series(n_variables)
  {
    model.for_each_term([this](const Exponents &e, const long double c) {
      coefficients[e[0] + n_powers * (e[1] + n_powers * e[2])] = static_cast<double>(c);
      top = std::max(top, e[0] + e[1] + e[2]);
    });
    remainder = raised(model.remainder + epsilon * bound());
    trim();
  }

  Series
  Series::variable(const unsigned int n_variables, const unsigned int axis)
  {
    Series result(n_variables);
    result.top = 1;
    result.coefficients[power_strides[axis]] = 1;
    return result;
  }

  double
  Series::slope_at_center(const unsigned int axis) const
  {
    return coefficients[power_strides[axis]];
  }

  double
  Series::at(const Vector &t) const
  {
    std::array<std::array<double, n_powers>, n_axes> powers{};
    for (unsigned int i = 0; i < n_axes; ++i)
      for (unsigned int k = 0; k <= top; ++k)
        powers[i][k] = k == 0 ? 1 : powers[i][k - 1] * t[i];
    double sum = 0;
    for_each_term([&](const std::size_t index, const Exponents &e) {
      sum += coefficients[index] * powers[0][e[0]] * powers[1][e[1]] * powers[2][e[2]];
    });
    return sum;
  }

  auto
  Series::sizes_by_degree() const -> std::array<double, highest_degree + 1>
  {
    std::array<double, n_powers> sizes{};
    for_each_term([&](const std::size_t index, const Exponents &e) {
      sizes[e[0] + e[1] + e[2]] += std::abs(coefficients[index]);
    });
    return sizes;
  }

  double
  Series::bound() const
  {
    double sum = 0;
    for_each_term(
      [&](const std::size_t index, const Exponents &) { sum += std::abs(coefficients[index]); });
    return raised(sum);
  }

  Interval
  Series::range() const
  {
    double below = remainder, above = remainder;
    for_each_term([&](const std::size_t index, const Exponents &e) {
      const double c = index > 0 ? coefficients[index] : 0;
      const bool is_square = ((e[0] | e[1] | e[2]) & 1U) == 0;
      below += is_square && c > 0 ? 0 : std::abs(c);
      above += is_square && c < 0 ? 0 : std::abs(c);
    });
    return below + above + std::abs(coefficients[0]) < largest
             ? exactly(coefficients[0]) + Interval{-raised(below), raised(above)}
             : whole_line;
  }

  Interval
  Series::integral() const
  {
    long double sum = 0;
    for_each_term([&](const std::size_t index, const Exponents &e) {
      if (((e[0] | e[1] | e[2]) & 1U) == 0)
        sum +=
          static_cast<long double>(coefficients[index]) / ((e[0] + 1) * (e[1] + 1) * (e[2] + 1));
    });
    const double radius = raised(
      remainder +
      (epsilon + 128 * static_cast<double>(std::numeric_limits<long double>::epsilon())) * bound());
    return radius < largest
             ? (exactly(static_cast<double>(sum)) + Interval{-radius, radius}) * (1U << n)
             : whole_line;
  }

  void
  Series::truncate(const unsigned int most)
  {
    if (top <= most)
      return;
    for_each_term([&](const std::size_t index, const Exponents &e) {
      remainder += e[0] + e[1] + e[2] > most ? std::abs(std::exchange(coefficients[index], 0)) : 0;
    });
    remainder = raised(remainder);
    top = most;
  }

  void
  Series::trim()
  {
    const std::array<double, n_powers> sizes = sizes_by_degree();
    unsigned int most = top;
    for (const double small = 0.25 * epsilon * (sizes[0] + sizes[1]);
         most > 0 && sizes[most] <= small;)
      --most;
    truncate(most);
  }

  Series
  Series::exact() const
  {
    Series result = *this;
    result.remainder = 0;
    return result;
  }

  Series
  Series::derivative(const unsigned int axis) const
  {
    Series result(n);
    result.top = top > 0 ? top - 1 : 0;
    for_each_term([&](const std::size_t index, const Exponents &e) {
      if (e[axis] > 0)
        result.coefficients[index - power_strides[axis]] = e[axis] * coefficients[index];
    });
    result.remainder = epsilon * result.bound();
    return result;
  }

  Series
  Series::antiderivative(const unsigned int axis) const
  {
    Series lower = *this, result(n);
    lower.truncate(highest_degree - 1);
    result.top = lower.top + 1;
    lower.for_each_term([&](const std::size_t index, const Exponents &e) {
      const double c = lower.coefficients[index] / (e[axis] + 1);
      result.coefficients[index + power_strides[axis]] = c;
      result.coefficients[index - e[axis] * power_strides[axis]] += e[axis] % 2 == 0 ? c : -c;
    });
    result.remainder = raised(2 * lower.remainder + (lower.top + 2) * epsilon * lower.bound());
    return result;
  }

  std::vector<Series>
  Series::slices(const unsigned int axis) const
  {
    std::vector<Series> result(1, Series(n - 1));
    for_each_term([&](const std::size_t index, const Exponents &e) {
      if (coefficients[index] == 0)
        return;
      if (e[axis] >= result.size())
        result.resize(e[axis] + 1, Series(n - 1));
      Series &slice = result[e[axis]];
      slice.coefficients[index_without(index, axis)] = coefficients[index];
      slice.top = std::max(slice.top, e[0] + e[1] + e[2] - e[axis]);
    });
    return result;
  }

  Series
  Series::substituted(const unsigned int axis, const Series &value) const
  {
    Series result = horner(slices(axis), value);
    result.remainder = raised(result.remainder + remainder);
    return result;
  }

  Series
  Series::lifted(const unsigned int axis) const
  {
    Series result(n + 1);
    std::tie(result.top, result.remainder) = std::tie(top, remainder);
    for_each_term([&](const std::size_t index, const Exponents &) {
      result.coefficients[index % power_strides[axis] +
                          index / power_strides[axis] * power_strides[axis + 1]] =
        coefficients[index];
    });
    return result;
  }

  Series
  Series::half(const unsigned int axis, const unsigned int side) const
  {
    Series result = *this;
    const std::size_t stride = power_strides[axis];
    for_each_term([&](const std::size_t index, const Exponents &e) {
      const unsigned int last = top - e[0] - e[1] - e[2];
      double *const row = &result.coefficients[index];
      for (unsigned int start = 0; start <= last && e[axis] == 0; ++start)
        {
          for (unsigned int k = last; k-- > start;)
            row[k * stride] += (side == 0 ? -0.5 : 0.5) * row[(k + 1) * stride];
          row[start * stride] /= 1U << start;
        }
    });
    result.remainder = raised(remainder + (top + 1) * epsilon * bound());
    result.trim();
    return result;
  }

  Series
  operator+(Series a, const Series &b)
  {
    double rounded = 0;
    b.for_each_term([&](const std::size_t index, const Series::Exponents &) {
      rounded += std::abs(a.coefficients[index] += b.coefficients[index]);
    });
    a.top = std::max(a.top, b.top);
    a.remainder = raised(a.remainder + b.remainder + epsilon * rounded);
    return a;
  }

  Series
  operator+(Series a, const double b)
  {
    a.coefficients[0] += b;
    a.remainder = raised(a.remainder + epsilon * std::abs(a.coefficients[0]));
    return a;
  }

  Series
  operator*(Series a, const double factor)
  {
    a.for_each_term(
      [&](const std::size_t index, const Series::Exponents &) { a.coefficients[index] *= factor; });
    a.remainder =
      raised(a.remainder * std::abs(factor) + (std::abs(factor) == 1 ? 0 : epsilon * a.bound()));
    return a;
  }

  Series
  product(const Series &a, const Series &b, const unsigned int most)
  {
    Series result(a.n);
    result.top = std::min(a.top + b.top, most);
    a.for_each_term([&](const std::size_t index, const Series::Exponents &e) {
      const double c = a.coefficients[index];
      if (c == 0 || e[0] + e[1] + e[2] > result.top)
        return;
      const std::size_t room = std::min(result.top - e[0] - e[1] - e[2], b.top);
      for (std::size_t k = 0; k <= (a.n > 2 ? room : 0); ++k)
        for (std::size_t j = 0; j <= (a.n > 1 ? room - k : 0); ++j)
          {
            const double *__restrict const source = &b.coefficients[n_powers * (j + n_powers * k)];
            double *__restrict const target =
              &result.coefficients[index + n_powers * (j + n_powers * k)];
            for (std::size_t i = 0; i <= room - k - j; ++i)
              target[i] += c * source[i];
          }
    });
    // A coefficient of degree d is a sum of at most (1 + d / n)^n products.
    static const auto rounding = [] {
      std::array<std::array<double, n_powers>, n_axes + 1> table{};
      for (unsigned int n = 0; n <= n_axes; ++n)
        for (unsigned int d = 0; d < n_powers; ++d)
          table[n][d] = epsilon * std::pow(1 + 1. * d / std::max(n, 1U), n);
      return table;
    }();
    const auto of_a = a.sizes_by_degree(), of_b = b.sizes_by_degree();
    double lost = a.remainder * b.remainder;
    for (unsigned int j = 0; j <= b.top; ++j)
      lost += a.remainder * of_b[j];
    for (unsigned int i = 0; i <= a.top; ++i)
      {
        double factor = b.remainder;
        for (unsigned int j = 0; j <= b.top; ++j)
          factor += of_b[j] * (i + j > result.top ? 1 : rounding[a.n][i + j]);
        lost += of_a[i] * factor;
      }
    result.remainder = raised(lost);
    return result;
  }

  Series
  horner(const std::vector<Series> &coefficients, const Series &x, const unsigned int most)
  {
    Series sum = coefficients.back();
    for (std::size_t k = coefficients.size() - 1; k-- > 0;)
      sum = product(sum, x, most) + coefficients[k];
    return sum;
  }

  Series
  inverse_root(const Series &a)
  {
    Series root(a.n_variables(), 1 / std::sqrt(a.at_center()));
    for (unsigned int most = 1; a.degree() > 0 && most < 2 * Series::highest_degree;
         most = 2 * most + 1)
      {
        const unsigned int degree = std::min(most, Series::highest_degree);
        root = product(root, product(a, product(root, root, degree), degree) * -0.5 + 1.5, degree)
                 .exact();
      }
    // The true one is root / sqrt(1 - defect).
    const double defect = (a * root * root + -1).range().magnitude();
    root.remainder = defect < 0.5 ? raised(defect * root.bound()) : infinity;
    return root;
  }
} // namespace isoquad::internal
