#ifndef isoquad_polynomial_polynomial_lines_h
#define isoquad_polynomial_polynomial_lines_h

#include "arithmetic/line_batch.h"

namespace isoquad::internal
{
  /** The highest degree for which the loops over a polynomial are unrolled. */
  constexpr unsigned int max_small_degree = 4;

  /** The coefficients of four polynomials in one variable, a lane for each. */
  template <unsigned int degree>
  using Row = std::array<Quad, degree + 1>;

  constexpr std::array<std::array<double, max_small_degree + 1>, max_small_degree + 1> binomials = {
    {{1}, {1, 1}, {1, 2, 1}, {1, 3, 3, 1}, {1, 4, 6, 4, 1}}};

  template <unsigned int degree>
  ISOQUAD_INLINE Row<degree>
  bernstein_basis(const Quad &t)
  {
    Row<degree> basis;
    Quad rest = basis[0] = in_all_lanes(1);
    for (unsigned int i = 1; i <= degree; ++i)
      basis[i] = basis[i - 1] * t;
    for (unsigned int i = degree; i-- > 0;)
      {
        rest *= 1 - t;
        basis[i] *= binomials[degree][i] * rest;
      }
    return basis;
  }

  /** The derivatives of that basis, times `scale`. */
  template <unsigned int degree>
  ISOQUAD_INLINE Row<degree>
  bernstein_slopes(const Quad &t, const double scale)
  {
    const Row<degree - 1> lower = bernstein_basis<degree - 1>(t);
    Row<degree> slopes;
    for (unsigned int i = 0; i <= degree; ++i)
      slopes[i] = degree * scale *
                  (i == 0 ? -lower[0] : (i == degree ? lower[i - 1] : lower[i - 1] - lower[i]));
    return slopes;
  }

  /** The sum over i of basis[i] * terms[i * stride]. */
  template <std::size_t n, typename Number>
  ISOQUAD_INLINE Quad
  combine(const std::array<Quad, n> &basis, const Number *const terms, const std::size_t stride = 1)
  {
    Quad sum = basis[0] * terms[0];
    for (std::size_t i = 1; i < n; ++i)
      sum += basis[i] * terms[i * stride];
    return sum;
  }

  /** Four polynomials in one variable, by the factors of its powers. */
  template <unsigned int degree>
  struct PolynomialLines
  {
    static ISOQUAD_INLINE PolynomialLines
    from_bernstein(Row<degree> row)
    {
      for (unsigned int level = 1; level <= degree; ++level)
        for (unsigned int k = degree; k >= level; --k)
          row[k] -= row[k - 1];
      for (unsigned int k = 1; k < degree; ++k)
        row[k] *= binomials[degree][k];
      return {row};
    }

    ISOQUAD_INLINE Quad
    value(const Quad &t) const
    {
      Quad sum = powers[degree];
      for (unsigned int k = degree; k-- > 0;)
        sum = sum * t + powers[k];
      return sum;
    }

    ISOQUAD_INLINE Quad
    slope(const Quad &t) const
    {
      Quad sum = 1. * degree * powers[degree];
      for (unsigned int k = degree - 1; k > 0; --k)
        sum = sum * t + 1. * k * powers[k];
      return sum;
    }

    /** Half the second derivative. */
    ISOQUAD_INLINE Quad
    half_bend(const Quad &t) const
    {
      Quad sum = binomials[degree][2] * powers[degree];
      for (unsigned int k = degree - 1; k > 1; --k)
        sum = sum * t + binomials[k][2] * powers[k];
      return sum;
    }

    /** The polynomials with the same roots that have the slope 1 at `t`. */
    ISOQUAD_INLINE PolynomialLines
    normalized_at(const Quad &t) const
    {
      PolynomialLines result = *this;
      const Quad factor = 1 / slope(t);
      for (Quad &power : result.powers)
        power *= factor;
      return result;
    }

    /**
     * The root of each between `lo` and `hi`, where it must be monotone, or else the end that is
     * nearest to one. Lanes that are `done` get any value. No lane's result depends on the others.
     * It clears `converged` if the iteration does not. The squares of the slopes must stay in
     * range.
     */
    ISOQUAD_INLINE Quad
    root(const Quad &lo, const Quad &hi, bool &converged, QuadMask done = QuadMask{}) const
    {
      const auto within = [&](const Quad &t) __attribute__((always_inline))
      {
        return lesser(greater(t, lo), hi);
      };
      if constexpr (degree == 1)
        return within(-powers[0] / powers[1]);
      else if constexpr (degree == 2)
        {
          const Quad size =
            square_root(greater(powers[1] * powers[1] - 4 * powers[0] * powers[2], Quad{}));
          const Quad at_root = powers[1] + powers[2] * (lo + hi) > 0 ? size : -size;
          // Of the two forms of the root, this picks the one that does not cancel.
          const QuadMask agree = at_root * powers[1] > 0;
          return within((agree ? -2 * powers[0] : at_root - powers[1]) /
                        (agree ? powers[1] + at_root : 2 * powers[2]));
        }
      else
        {
          // After a step of Halley's method of this share of the range, the error is about its
          // cube.
          constexpr double last_step = 0x1p-20;
          const Quad first = value(lo),
                     tolerance = last_step * (hi - lo) + 4 * epsilon * greater(hi, -lo);
          Quad t = within(lo + (hi - lo) * (first / (first - value(hi))));
          for (unsigned int n = 0; n < LineBatch::most_steps; ++n)
            {
              // No step differs from Newton's by more than a factor of 2.
              const Quad f = value(t), rise = slope(t), square = rise * rise,
                         divisor =
                           lesser(greater(square - f * half_bend(t), 0.5 * square), 2 * square),
                         next = within(t - f * rise / divisor), step = next - t;
              t = done ? t : next;
              done |= greater(step, -step) <= tolerance;
              if (all_of(done))
                return t;
            }
          converged = false;
          return t;
        }
    }

    Row<degree> powers;
  };
} // namespace isoquad::internal

#endif
