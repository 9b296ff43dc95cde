#ifndef isoquad_arithmetic_double_double_h
#define isoquad_arithmetic_double_double_h

#include <cmath>

namespace isoquad::internal
{
  /**
   * The unevaluated sum hi + lo, good to about 30 digits (T. J. Dekker, 1971). It settles the
   * sign of a level set that is a rounding error away from zero, and takes part in no proof.
   */
  struct DoubleDouble
  {
    double hi = 0;
    double lo = 0;
  };

  /** a + b without rounding error, or with lo = 0 where the sum is not finite. */
  inline DoubleDouble
  exact_sum(const double a, const double b)
  {
    const double sum = a + b, b_part = sum - a;
    const double error = (a - (sum - b_part)) + (b - b_part);
    return {sum, std::isfinite(error) ? error : 0.};
  }

  /** leading + correction, where a correction that overflowed counts as none. */
  inline DoubleDouble
  corrected(const double leading, const double correction)
  {
    return exact_sum(leading, std::isfinite(correction) ? correction : 0.);
  }

  inline DoubleDouble
  operator-(const DoubleDouble a)
  {
    return {-a.hi, -a.lo};
  }

  inline DoubleDouble
  operator+(const DoubleDouble a, const DoubleDouble b)
  {
    const DoubleDouble sum = exact_sum(a.hi, b.hi);
    return exact_sum(sum.hi, sum.lo + (a.lo + b.lo));
  }

  inline DoubleDouble
  operator-(const DoubleDouble a, const DoubleDouble b)
  {
    return a + -b;
  }

  inline DoubleDouble
  operator*(const DoubleDouble a, const DoubleDouble b)
  {
    const double product = a.hi * b.hi;
    return corrected(product, std::fma(a.hi, b.hi, -product) + (a.hi * b.lo + a.lo * b.hi));
  }

  inline DoubleDouble
  operator/(const DoubleDouble a, const DoubleDouble b)
  {
    const double quotient = a.hi / b.hi;
    return corrected(quotient, (a - b * DoubleDouble{quotient}).hi / b.hi);
  }

  inline DoubleDouble
  sqrt(const DoubleDouble a)
  {
    const DoubleDouble root{std::sqrt(a.hi)};
    return corrected(root.hi, (a - root * root).hi / (2 * root.hi));
  }

  /** A sum of many terms whose rounding error does not grow with their number. */
  class CompensatedSum
  {
  public:
    void
    operator+=(const double term)
    {
      const DoubleDouble sum = exact_sum(total.hi, term);
      total = {sum.hi, total.lo + sum.lo};
    }

    double
    value() const
    {
      return total.hi + total.lo;
    }

  private:
    DoubleDouble total;
  };
} // namespace isoquad::internal

#endif
