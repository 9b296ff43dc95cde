#include "polynomial/small_model.h"

#include "polynomial/polynomial_map.h"
#include "polynomial/product_bounds.h"
#include "polynomial/small_polynomial.h"

#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    /** The number of terms whose degree is below `end`. */
    constexpr std::size_t
    n_terms_below(const std::size_t end)
    {
      return end * (end + 1) * (end + 2) / 6;
    }

    constexpr std::size_t
    term_of(const std::size_t i, const std::size_t j, const std::size_t k)
    {
      return n_terms_below(i + j + k) + (j + k) * (j + k + 1) / 2 + k;
    }

    struct TermTable
    {
      std::array<Degrees, SmallModel::n_terms> exponents;
      /** The term that is the product of two, where the model has it. */
      std::array<std::array<std::uint8_t, SmallModel::n_terms>, SmallModel::n_terms> products;
    };

    constexpr TermTable term_table = [] {
      constexpr unsigned int most = SmallModel::highest_degree;
      TermTable table{};
      for (unsigned int i = 0; i <= most; ++i)
        for (unsigned int j = 0; i + j <= most; ++j)
          for (unsigned int k = 0; i + j + k <= most; ++k)
            table.exponents[term_of(i, j, k)] = {i, j, k};
      for (std::size_t a = 0; a < SmallModel::n_terms; ++a)
        for (std::size_t b = 0; b < SmallModel::n_terms; ++b)
          {
            const Degrees &own = table.exponents[a], &its = table.exponents[b];
            table.products[a][b] = static_cast<std::uint8_t>(std::min(
              term_of(own[0] + its[0], own[1] + its[1], own[2] + its[2]), SmallModel::n_terms));
          }
      return table;
    }();

    /** Entry (i, j) is the factor of t^i in (1 + t)^j (1 - t)^(degree - j), which is an integer. */
    constexpr std::array<SmallMatrix, max_small_degree + 1> expansions = [] {
      std::array<SmallMatrix, max_small_degree + 1> all{};
      for (unsigned int degree = 0; degree <= max_small_degree; ++degree)
        for (unsigned int j = 0; j <= degree; ++j)
          for (unsigned int a = 0; a <= j; ++a)
            for (unsigned int b = 0; b <= degree - j; ++b)
              all[degree][(a + b) * (degree + 1) + j] +=
                binomials[j][a] * binomials[degree - j][b] * (b % 2 == 0 ? 1 : -1);
      return all;
    }();

    /** Multiplies the rows along each axis by the matrix whose entries are `entry(degree, i, j)`.
     */
    template <typename Entry>
    void
    multiply_rows(double *const values, const Degrees &degrees, const Entry &entry)
    {
      for (unsigned int axis = 0; axis < n_axes; ++axis)
        {
          const std::size_t stride = stride_of(degrees, axis), n = degrees[axis] + 1;
          std::array<std::array<double, max_small_degree + 1>, max_small_degree + 1> columns{};
          for (std::size_t j = 0; j < n; ++j)
            for (std::size_t i = 0; i < n; ++i)
              columns[j][i] = entry(degrees[axis], i, j);
          for_each_row(degrees, axis, [&](const std::size_t first) {
            std::array<double, max_small_degree + 1> row{};
            for (std::size_t j = 0; j < n; ++j)
              for (std::size_t i = 0; i < row.size(); ++i)
                row[i] += columns[j][i] * values[first + j * stride];
            for (std::size_t i = 0; i < n; ++i)
              values[first + i * stride] = row[i];
          });
        }
    }

    /** Adds the products of the terms of degree `i` in `a` with those of degree `total - i` in `b`,
     * and likewise for all higher i. Unrolled, it needs no table. */
    template <unsigned int total, unsigned int i = 0>
    ISOQUAD_INLINE void
    add_products(const double *const a,
                 const double *const b,
                 const Degrees &tops,
                 std::array<double, n_terms_below(total + 1) - n_terms_below(total)> &sums)
    {
      constexpr std::size_t first_a = n_terms_below(i), last_a = n_terms_below(i + 1),
                            first_b = n_terms_below(total - i),
                            last_b = n_terms_below(total - i + 1);
      if (i <= tops[0] && total - i <= tops[1])
#pragma GCC unroll 32
        for (std::size_t p = first_a; p < last_a; ++p)
#pragma GCC unroll 32
          for (std::size_t q = first_b; q < last_b; ++q)
            sums[term_table.products[p][q] - n_terms_below(total)] += a[p] * b[q];
      if constexpr (i < total)
        add_products<total, i + 1>(a, b, tops, sums);
    }

    template <unsigned int total = 0>
    ISOQUAD_INLINE void
    multiply_from(const double *const a,
                  const double *const b,
                  const Degrees &tops,
                  double *const product)
    {
      std::array<double, n_terms_below(total + 1) - n_terms_below(total)> sums{};
      add_products<total>(a, b, tops, sums);
      std::copy(sums.begin(), sums.end(), product + n_terms_below(total));
      if constexpr (total < SmallModel::highest_degree)
        if (total < tops[2])
          multiply_from<total + 1>(a, b, tops, product);
    }

    /** `tops` has the degrees of the factors, and that up to which the product is wanted. */
    ISOQUAD_KERNEL void
    multiply_terms(const double *const a,
                   const double *const b,
                   const Degrees &tops,
                   double *const product)
    {
      multiply_from(a, b, tops, product);
    }
  } // namespace

  SmallModel::SmallModel(const Interval range)
    : remainder(range.is_bounded()
                  ? raised(std::max(range.hi - range.center(), range.center() - range.lo))
                  : infinity)
    , slope_remainder(range.is_bounded() ? 0 : infinity)
    , coefficients{range.is_bounded() ? range.center() : 0}
  {
  }

  SmallModel::SmallModel(const Bernstein &polynomial)
    : top(highest_degree)
  {
    const Degrees &n = polynomial.degrees;
    std::array<double, n_small_coefficients> powers;
    std::copy(polynomial.coefficients.begin(), polynomial.coefficients.end(), powers.begin());
    multiply_rows(
      powers.data(), n, [](const unsigned int degree, const std::size_t i, const std::size_t j) {
        return expansions[degree][i * (degree + 1) + j] * binomials[degree][j] / (1U << degree);
      });
    // The sizes of that matrix's entries add up to 7.5 at most, for degree 4.
    const unsigned int total = n[0] + n[1] + n[2];
    double lost =
             (total + 6) * epsilon * std::ldexp(polynomial.magnitude(), static_cast<int>(total)),
           lost_slope = total * lost;
    const double *next = powers.data();
    for (unsigned int k = 0; k <= n[2]; ++k)
      for (unsigned int j = 0; j <= n[1]; ++j)
        for (unsigned int i = 0; i <= n[0]; ++i, ++next)
          if (i + j + k <= highest_degree)
            coefficients[term_of(i, j, k)] = *next;
          else
            {
              lost += std::abs(*next);
              lost_slope += (i + j + k) * std::abs(*next);
            }
    remainder = raised(lost);
    slope_remainder = raised(lost_slope);
  }

  auto
  SmallModel::sizes_by_degree() const -> Sizes
  {
    Sizes sizes{};
#pragma GCC unroll 8
    for (unsigned int degree = 0; degree <= highest_degree; ++degree)
      for (std::size_t i = n_terms_below(degree); i < n_terms_below(degree + 1) && degree <= top;
           ++i)
        sizes[degree] += std::abs(coefficients[i]);
    return sizes;
  }

  double
  SmallModel::slope_bound() const
  {
    const Sizes sizes = sizes_by_degree();
    double sum = 0;
    for (unsigned int degree = 1; degree <= top; ++degree)
      sum += degree * sizes[degree];
    return raised(sum);
  }

  Interval
  SmallModel::range() const
  {
    const Sizes sizes = sizes_by_degree();
    const double radius = raised(std::accumulate(sizes.begin() + 1, sizes.end(), remainder));
    return radius + sizes[0] < largest ? exactly(coefficients[0]) + Interval{-radius, radius}
                                       : whole_line;
  }

  void
  SmallModel::allow_for_rounding()
  {
    const Sizes sizes = sizes_by_degree();
    const double varying = epsilon * std::accumulate(sizes.begin() + 1, sizes.end(), 0.);
    remainder = raised(remainder + varying + epsilon * sizes[0]);
    slope_remainder = raised(slope_remainder + top * varying);
  }

  SmallModel
  SmallModel::operator+(const SmallModel &other) const
  {
    SmallModel sum = *this;
    sum.top = std::max(top, other.top);
    for (std::size_t i = 0; i < n_terms; ++i)
      sum.coefficients[i] += other.coefficients[i];
    sum.remainder += other.remainder;
    sum.slope_remainder += other.slope_remainder;
    sum.allow_for_rounding();
    return sum;
  }

  SmallModel
  SmallModel::operator+(const double term) const
  {
    SmallModel sum = *this;
    sum.coefficients[0] += term;
    sum.remainder = raised(remainder + epsilon * std::abs(sum.coefficients[0]));
    return sum;
  }

  SmallModel
  SmallModel::operator*(const double factor) const
  {
    SmallModel result = *this;
    for (double &c : result.coefficients)
      c *= factor;
    // The factor itself may have underflowed.
    const double size = std::abs(factor) + smallest,
                 lost = std::abs(factor) < smallest ? smallest * range().magnitude() : 0;
    result.remainder = remainder * size + lost;
    result.slope_remainder = slope_remainder * size + top * lost;
    result.allow_for_rounding();
    return result;
  }

  SmallModel
  SmallModel::times(const SmallModel &other, const unsigned int most) const
  {
    SmallModel result;
    result.top = std::min(top + other.top, most);
    multiply_terms(coefficients.data(), other.coefficients.data(), {top, other.top, result.top},
                   result.coefficients.data());

    // No coefficient is a sum of more than 2^degree products.
    const Sizes own = sizes_by_degree(), its = other.sizes_by_degree();
    double lost = 0, lost_slope = 0, own_size = 0, own_slope = 0, its_size = 0, its_slope = 0;
#pragma GCC unroll 8
    for (unsigned int i = 0; i <= highest_degree; ++i)
      {
        own_size += own[i];
        own_slope += i * own[i];
        its_size += its[i];
        its_slope += i * its[i];
        // What the terms of degree i lose, for each unit of their size.
        double error = 0, slope_error = 0;
#pragma GCC unroll 8
        for (unsigned int j = 0; j <= highest_degree; ++j)
          {
            const double part = its[j] * (i + j > result.top ? 1 : (1U << (i + j)) * epsilon);
            error += part;
            slope_error += (i + j) * part;
          }
        lost += own[i] * error;
        lost_slope += own[i] * slope_error;
      }
    const SizeBounds<double> rest = product_remainders<double>(
      {lost, lost_slope}, {own_size, own_slope}, {remainder, slope_remainder},
      {its_size, its_slope}, {other.remainder, other.slope_remainder});
    result.remainder = raised(rest.value);
    result.slope_remainder = raised(rest.slope);
    return result;
  }

  std::array<double, 2>
  SmallModel::to_bernstein(const unsigned int dim, Bernstein &result) const
  {
    constexpr unsigned int n = max_small_degree + 1;
    result.degrees = equal_degrees(dim, max_small_degree);
    result.coefficients.assign(n_coefficients(result.degrees), 0);
    double lost = 0, lost_slope = 0, size = 0;
    for (std::size_t term = 0; term < n_terms; ++term)
      {
        const auto [i, j, k] = term_table.exponents[term];
        size += std::abs(coefficients[term]);
        if (std::max({i, j, k}) < n && k <= result.degrees[2])
          result.coefficients[i + n * (j + n * k)] = coefficients[term];
        else
          {
            lost += std::abs(coefficients[term]);
            lost_slope += (i + j + k) * std::abs(coefficients[term]);
          }
      }
    // The Bernstein coefficients of a power are at most 1 in size.
    multiply_rows(result.coefficients.data(), result.degrees,
                  [](const unsigned int degree, const std::size_t i, const std::size_t j) {
                    return expansions[degree][i * (degree + 1) + degree - j] /
                           binomials[degree][i] * (j % 2 == 0 ? 1 : -1);
                  });
    const double rounding = 16 * epsilon * size;
    return {raised(remainder + lost + rounding),
            raised(2 * (slope_remainder + lost_slope + max_small_degree * rounding))};
  }
} // namespace isoquad::internal
