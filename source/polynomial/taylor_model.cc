#include "polynomial/taylor_model.h"

#include "arithmetic/batch.h"
#include "polynomial/product_bounds.h"

#include <boost/container/static_vector.hpp>

#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    template <typename Number>
    constexpr Number epsilon_of = std::numeric_limits<Number>::epsilon();

    /** The number of monomials in n variables whose degree is below `end`. */
    constexpr std::size_t
    n_monomials(const unsigned int n, const std::size_t end)
    {
      return n == 3 ? end * (end + 1) * (end + 2) / 6
                    : (n == 2 ? end * (end + 1) / 2 : (n == 1 ? end : 1));
    }

    /** Zero times infinity is zero. */
    template <typename Number>
    Number
    size_product(const double remainder, const Number size)
    {
      return remainder == 0 || size == 0 ? 0 : remainder * size;
    }

    unsigned int
    sum_of(const std::array<unsigned int, n_axes> &exponents)
    {
      return exponents[0] + exponents[1] + exponents[2];
    }

    /** Adds the first `most` coefficients of the product of two polynomials in one variable. */
    template <typename Number>
    ISOQUAD_INLINE void
    add_convolution(const Number *const a,
                    const std::size_t n_a,
                    const Number *const b,
                    const std::size_t n_b,
                    Number *const target,
                    const std::size_t most)
    {
      for (std::size_t power = 0; power < std::min(most, n_a + n_b - 1); ++power)
        {
          Number sum = target[power];
          for (std::size_t i = power < n_b ? 0 : power + 1 - n_b; i <= power && i < n_a; ++i)
            sum += a[i] * b[power - i];
          target[power] = sum;
        }
    }
  } // namespace

  template <typename Number>
  double
  Taylor<Number>::raised(const Number size)
  {
    if (!(size < largest))
      return infinity;
    // Products of doubles may have underflowed, while those of long doubles have room.
    if constexpr (std::is_same_v<Number, double>)
      return size * (1 + 1024 * epsilon) + underflow_zone;
    else
      return size == 0 ? 0 : static_cast<double>(size) * (1 + 8 * epsilon) + smallest;
  }

  template <typename Number>
  std::size_t
  Taylor<Number>::index_of(const Exponents &e) const
  {
    const std::size_t end = top + 1, in_layer = end - e[2];
    return n_monomials(3, end) - n_monomials(3, in_layer) + n_monomials(2, in_layer) -
           n_monomials(2, in_layer - e[1]) + e[0];
  }

  template <typename Number>
  template <typename Visit>
  ISOQUAD_INLINE void
  Taylor<Number>::for_each_term(const Visit &visit) const
  {
    const Number *next = coefficients.data();
    for (unsigned int k = 0; k <= (n > 2 ? top : 0); ++k)
      for (unsigned int j = 0; j <= (n > 1 ? top - k : 0); ++j)
        for (unsigned int i = 0; i <= top - k - j; ++i)
          visit(Exponents{i, j, k}, *next++);
  }

  template <typename Number>
  Taylor<Number>
  Taylor<Number>::zero(const unsigned int n_variables, const unsigned int degree)
  {
    Taylor result(n_variables);
    result.top = n_variables > 0 ? degree : 0;
    result.coefficients.resize(n_monomials(n_variables, result.top + 1));
    return result;
  }

  template <typename Number>
  Taylor<Number>::Taylor(const Interval range)
    : remainder(range.is_bounded() ? Taylor<long double>::raised(std::max(
                                       range.hi - range.center(), range.center() - range.lo))
                                   : infinity)
    , slope_remainder(range.is_bounded() ? 0 : infinity)
    , coefficients{range.is_bounded() ? range.center() : 0}
  {
  }

  template <typename Number>
  Taylor<Number>::Taylor(const double constant, const Vector &slopes)
    : n(slopes[2] != 0 ? 3 : (slopes[1] != 0 ? 2 : 1))
    , top(1)
    , coefficients{constant, slopes[0], slopes[1], slopes[2]}
  {
    coefficients.resize(n + 1);
  }

  template <typename Number>
  Taylor<Number>::Taylor(const unsigned int n_variables, const double value)
    : n(n_variables)
    , coefficients{value}
  {
  }

  template <typename Number>
  Taylor<Number>::Taylor(const unsigned int n_variables, const Taylor<long double> &model)
    : remainder(model.remainder)
    , slope_remainder(model.slope_remainder)
    , n(model.n)
    , top(model.top)
    , coefficients(model.coefficients.begin(), model.coefficients.end())
  {
    allow_for(epsilon_of<Number> * bound());
    *this = reshaped(n_variables, top).trimmed();
  }

  template <typename Number>
  Taylor<Number>
  Taylor<Number>::variable(const unsigned int n_variables, const unsigned int axis)
  {
    Taylor result = zero(n_variables, 1);
    result.coefficients[1 + axis] = 1;
    return result;
  }

  template <typename Number>
  void
  Taylor<Number>::allow_for(const Number error)
  {
    remainder = raised(remainder + error);
    slope_remainder = raised(slope_remainder + top * error);
  }

  template <typename Number>
  Taylor<Number>
  Taylor<Number>::reshaped(const unsigned int n_variables, const unsigned int degree) const
  {
    Taylor result = zero(n_variables, degree);
    Number lost = remainder, lost_slope = slope_remainder;
    for_each_term([&](const Exponents &e, const Number c) {
      if (sum_of(e) <= result.top)
        result.coefficients[result.index_of(e)] = c;
      else
        {
          lost += std::abs(c);
          lost_slope += sum_of(e) * std::abs(c);
        }
    });
    result.remainder = result.top < top ? raised(lost) : remainder;
    result.slope_remainder = result.top < top ? raised(lost_slope) : slope_remainder;
    return result;
  }

  template <typename Number>
  Taylor<Number>
  Taylor<Number>::trimmed() const
  {
    const Sizes sizes = sizes_by_degree();
    unsigned int most = top;
    for (const Number small = 0.25 * epsilon_of<Number> * (sizes[0] + sizes[1]);
         most > 0 && sizes[most] <= small;)
      --most;
    return most < top ? reshaped(n, most) : *this;
  }

  template <typename Number>
  Number
  Taylor<Number>::slope_at_center(const unsigned int axis) const
  {
    Exponents e{};
    e[axis] = 1;
    return top > 0 && axis < n ? coefficients[index_of(e)] : 0;
  }

  template <typename Number>
  Number
  Taylor<Number>::at(const Vector &t) const
  {
    std::array<Sizes, n_axes> powers{};
    for (unsigned int i = 0; i < n_axes; ++i)
      for (unsigned int k = 0; k <= top; ++k)
        powers[i][k] = k == 0 ? 1 : powers[i][k - 1] * t[i];
    Number sum = 0;
    for_each_term([&](const Exponents &e, const Number c) {
      sum += c * powers[0][e[0]] * powers[1][e[1]] * powers[2][e[2]];
    });
    return sum;
  }

  template <typename Number>
  auto
  Taylor<Number>::sizes_by_degree() const -> Sizes
  {
    Sizes sizes{};
    for_each_term([&](const Exponents &e, const Number c) {
      if (c != 0)
        sizes[sum_of(e)] += std::abs(c);
    });
    return sizes;
  }

  template <typename Number>
  double
  Taylor<Number>::bound() const
  {
    return raised(
      std::accumulate(coefficients.begin(), coefficients.end(), Number{0},
                      [](const Number sum, const Number c) { return sum + std::abs(c); }));
  }

  template <typename Number>
  double
  Taylor<Number>::slope_bound() const
  {
    Number sum = 0;
    for_each_term([&](const Exponents &e, const Number c) {
      sum += static_cast<int>(sum_of(e)) * std::abs(c);
    });
    return raised(sum);
  }

  template <typename Number>
  Interval
  Taylor<Number>::range() const
  {
    Number below = remainder, above = remainder;
    for_each_term([&](const Exponents &e, const Number c) {
      // A term with even exponents has one sign.
      const bool is_square = ((e[0] | e[1] | e[2]) & 1U) == 0;
      below += sum_of(e) == 0 || (is_square && c > 0) ? 0 : std::abs(c);
      above += sum_of(e) == 0 || (is_square && c < 0) ? 0 : std::abs(c);
    });
    const auto middle = static_cast<double>(coefficients[0]);
    return below + above + std::abs(middle) < largest
             ? (middle == coefficients[0] ? exactly(middle)
                                          : widened(middle - smallest, middle + smallest)) +
                 Interval{-raised(below), raised(above)}
             : whole_line;
  }

  template <typename Number>
  Interval
  Taylor<Number>::integral() const
  {
    long double sum = 0;
    for_each_term([&](const Exponents &e, const Number c) {
      if (((e[0] | e[1] | e[2]) & 1U) == 0)
        sum += static_cast<long double>(c) / ((e[0] + 1) * (e[1] + 1) * (e[2] + 1));
    });
    const double radius =
      raised(remainder + (epsilon + 128 * static_cast<double>(epsilon_of<long double>)) * bound());
    return radius < largest
             ? (exactly(static_cast<double>(sum)) + Interval{-radius, radius}) * (1U << n)
             : whole_line;
  }

  template <typename Number>
  double
  Taylor<Number>::inner_product(const Taylor &other) const
  {
    const Taylor alike = other.reshaped(std::max(n, other.n), top);
    Number sum = 0;
    for_each_term([&](const Exponents &e, const Number c) {
      sum += sum_of(e) > 0 ? c * alike.coefficients[alike.index_of(e)] : 0;
    });
    return static_cast<double>(sum);
  }

  template <typename Number>
  Taylor<Number>
  Taylor<Number>::exact() const
  {
    Taylor result = *this;
    result.remainder = result.slope_remainder = 0;
    return result;
  }

  template <typename Number>
  Taylor<Number>
  Taylor<Number>::derivative(const unsigned int axis) const
  {
    Taylor result = zero(n, top > 0 ? top - 1 : 0);
    for_each_term([&](Exponents e, const Number c) {
      if (const unsigned int power = e[axis]--; power > 0)
        result.coefficients[result.index_of(e)] = power * c;
    });
    result.remainder = raised(slope_remainder + epsilon_of<Number> * result.bound());
    result.slope_remainder = infinity;
    return result;
  }

  template <typename Number>
  Taylor<Number>
  Taylor<Number>::antiderivative(const unsigned int axis) const
  {
    const Taylor lower = reshaped(n, std::min(top, highest_degree - 1));
    Taylor result = zero(n, lower.top + 1);
    lower.for_each_term([&](Exponents e, const Number own) {
      const unsigned int power = ++e[axis];
      const Number c = result.coefficients[result.index_of(e)] = own / power;
      e[axis] = 0;
      result.coefficients[result.index_of(e)] += power % 2 == 1 ? c : -c;
    });
    result.remainder =
      raised(2 * lower.remainder + (lower.top + 2) * epsilon_of<Number> * lower.bound());
    result.slope_remainder = infinity;
    return result;
  }

  template <typename Number>
  std::vector<Taylor<Number>>
  Taylor<Number>::slices(const unsigned int axis) const
  {
    std::array<unsigned int, highest_degree + 1> degrees{};
    unsigned int last = 0;
    for_each_term([&](const Exponents &e, const Number c) {
      if (c == 0)
        return;
      degrees[e[axis]] = std::max(degrees[e[axis]], sum_of(e) - e[axis]);
      last = std::max(last, e[axis]);
    });

    std::vector<Taylor> result;
    for (unsigned int power = 0; power <= last; ++power)
      result.push_back(zero(n - 1, degrees[power]));
    for_each_term([&](const Exponents &e, const Number c) {
      if (c != 0)
        result[e[axis]]
          .coefficients[result[e[axis]].index_of({e[axis == 0 ? 1 : 0], e[axis == 2 ? 1 : 2], 0})] =
          c;
    });
    return result;
  }

  template <typename Number>
  Taylor<Number>
  Taylor<Number>::substituted(const unsigned int axis, const Taylor &value) const
  {
    Taylor result = horner(slices(axis), value);
    result.remainder = raised(result.remainder + remainder);
    result.slope_remainder = infinity;
    return result;
  }

  template <typename Number>
  Taylor<Number>
  Taylor<Number>::lifted(const unsigned int axis) const
  {
    Taylor result = zero(n + 1, top);
    std::tie(result.remainder, result.slope_remainder) = std::tie(remainder, slope_remainder);
    for_each_term([&](Exponents e, const Number c) {
      std::rotate(e.begin() + axis, e.end() - 1, e.end());
      result.coefficients[result.index_of(e)] = c;
    });
    return result;
  }

  template <typename Number>
  Taylor<Number>
  Taylor<Number>::half(const unsigned int axis, const unsigned int side) const
  {
    Taylor result = *this;
    for_each_term([&](Exponents e, Number) {
      if (e[axis] > 0)
        return;
      // Horner's scheme shifts the row along the axis that starts here.
      const unsigned int last = top - sum_of(e);
      std::array<Number *, highest_degree + 1> row{};
      for (; e[axis] <= last; ++e[axis])
        row[e[axis]] = &result.coefficients[index_of(e)];
      for (unsigned int start = 0; start <= last; ++start)
        {
          for (unsigned int k = last; k-- > start;)
            *row[k] += (side == 0 ? -0.5 : 0.5) * *row[k + 1];
          *row[start] /= 1U << start;
        }
    });
    result.remainder = raised(remainder + (top + 1) * epsilon_of<Number> * bound());
    result.slope_remainder = infinity;
    return result.trimmed();
  }

  template <typename Number>
  Taylor<Number>
  Taylor<Number>::operator+(const Taylor &other) const
  {
    const bool is_larger = std::pair(top, n) >= std::pair(other.top, other.n);
    const Taylor &large = is_larger ? *this : other, &small = is_larger ? other : *this;
    Taylor sum = small.n > large.n ? large.reshaped(small.n, large.top) : large;

    Number rounded = 0, *target = nullptr;
    small.for_each_term([&](const Exponents &e, const Number c) {
      target = e[0] == 0 ? &sum.coefficients[sum.index_of(e)] : target + 1;
      if (c != 0)
        rounded += std::abs(*target += c);
    });
    rounded *= epsilon_of<Number>;
    sum.remainder = raised(rounded + remainder + other.remainder);
    sum.slope_remainder = raised(small.top * rounded + slope_remainder + other.slope_remainder);
    return sum;
  }

  template <typename Number>
  Taylor<Number>
  Taylor<Number>::operator+(const Number term) const
  {
    Taylor sum = *this;
    sum.coefficients[0] += term;
    sum.remainder = raised(remainder + epsilon_of<Number> * std::abs(sum.coefficients[0]));
    return sum;
  }

  template <typename Number>
  Taylor<Number>
  Taylor<Number>::operator*(const Number factor) const
  {
    Taylor result = *this;
    for (Number &c : result.coefficients)
      c *= factor;
    result.remainder = raised(size_product(remainder, std::abs(factor)));
    result.slope_remainder = raised(size_product(slope_remainder, std::abs(factor)));
    if (std::abs(factor) != 1)
      result.allow_for(epsilon_of<Number> * result.bound());
    return result;
  }

  template <typename Number>
  Taylor<Number>
  Taylor<Number>::times(const Taylor &other, const unsigned int most) const
  {
    Taylor result = zero(std::max(n, other.n), std::min(top + other.top, most));

    // The rows along the first variable, without the zeros at their ends. A function of one
    // variable then costs little.
    struct Row
    {
      unsigned int j, k, length;
      const Number *first;
    };

    const unsigned int wanted = result.top;
    const auto rows_of = [wanted](const Taylor &factor) {
      boost::container::static_vector<Row, n_monomials(2, highest_degree + 1)> rows;
      const Number *next = factor.coefficients.data();
      for (unsigned int k = 0; k <= (factor.n > 2 ? factor.top : 0); ++k)
        for (unsigned int j = 0; j <= (factor.n > 1 ? factor.top - k : 0);
             next += factor.top - k - j + 1, ++j)
          {
            Row row = {j, k, j + k <= wanted ? factor.top - k - j + 1 : 0, next};
            while (row.length > 0 && row.first[row.length - 1] == 0)
              --row.length;
            if (row.length > 0)
              rows.push_back(row);
          }
      return rows;
    };

    std::array<std::array<Number *, highest_degree + 1>, highest_degree + 1> targets;
    for (unsigned int k = 0; k <= (result.n > 2 ? wanted : 0); ++k)
      for (unsigned int j = 0; j <= (result.n > 1 ? wanted - k : 0); ++j)
        targets[k][j] = &result.coefficients[result.index_of({0, j, k})];

    const auto its_rows = rows_of(other);
    for (const Row &a : rows_of(*this))
      for (const Row &b : its_rows)
        if (const unsigned int degree = a.j + a.k + b.j + b.k; degree <= wanted)
          add_convolution(a.first, a.length, b.first, b.length, targets[a.k + b.k][a.j + b.j],
                          wanted - degree + 1);

    // A coefficient of degree d is a sum of at most (1 + d / n)^n products.
    static const auto rounding = [] {
      std::array<Sizes, n_axes + 1> table{};
      for (unsigned int m = 0; m <= n_axes; ++m)
        for (unsigned int d = 0; d <= highest_degree; ++d)
          table[m][d] = epsilon_of<Number> * std::pow(1 + 1. * d / std::max(m, 1U), m);
      return table;
    }();
    const Sizes own = sizes_by_degree(), its = other.sizes_by_degree();
    Number lost = 0, lost_slope = 0, own_size = 0, own_slope = 0, its_size = 0, its_slope = 0;
    for (unsigned int j = 0; j <= other.top; ++j)
      {
        its_size += its[j];
        its_slope += static_cast<int>(j) * its[j];
      }
    for (unsigned int i = 0; i <= top; ++i)
      {
        own_size += own[i];
        own_slope += static_cast<int>(i) * own[i];
        for (unsigned int j = 0; j <= other.top; ++j)
          {
            const Number error =
              own[i] * its[j] * (i + j > result.top ? 1 : rounding[result.n][i + j]);
            lost += error;
            lost_slope += static_cast<int>(i + j) * error;
          }
      }
    const SizeBounds<Number> rest = product_remainders<Number>(
      {lost, lost_slope}, {own_size, own_slope}, {remainder, slope_remainder},
      {its_size, its_slope}, {other.remainder, other.slope_remainder});
    result.remainder = raised(rest.value);
    result.slope_remainder = raised(rest.slope);
    return result;
  }

  template class Taylor<double>;
  template class Taylor<long double>;

  Series
  inverse_root(const Series &a)
  {
    Series root(a.n_variables(), 1 / std::sqrt(a.at_center()));
    for (unsigned int most = 1; a.degree() > 0 && most < 2 * Series::highest_degree;
         most = 2 * most + 1)
      {
        const unsigned int degree = std::min(most, Series::highest_degree);
        root = root.times(a.times(root.times(root, degree), degree) * -0.5 + 1.5, degree).exact();
      }
    // The true one is root / sqrt(1 - defect).
    const double defect = (a * root * root + -1).range().magnitude();
    root.remainder = defect < 0.5 ? Series::raised(defect * root.bound()) : infinity;
    root.slope_remainder = infinity;
    return root;
  }
} // namespace isoquad::internal
