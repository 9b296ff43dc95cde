#include "arithmetic/interval.h"

namespace isoquad::internal
{
  namespace
  {
    /** Encloses the nonzero number with the given sign that was rounded to `value`. */
    Interval
    around(const double value, const bool negative)
    {
      if (std::abs(value) > underflow_zone)
        return widened(value, value);
      return negative ? Interval{-2 * underflow_zone, 0} : Interval{0, 2 * underflow_zone};
    }

    Interval
    product_of_bounds(const double a, const double b)
    {
      return a == 0 || b == 0 ? Interval{0, 0} : around(a * b, (a < 0) != (b < 0));
    }

    /** Encloses a / b for b >= 0, where zero stands for the limit from above. */
    Interval
    quotient_of_bounds(const double a, const double b)
    {
      return a == 0 || b == infinity ? Interval{0, 0} : around(a / std::abs(b), a < 0);
    }
  } // namespace

  Interval
  careful_product(const Interval a, const Interval b)
  {
    return hull(hull(product_of_bounds(a.lo, b.lo), product_of_bounds(a.lo, b.hi)),
                hull(product_of_bounds(a.hi, b.lo), product_of_bounds(a.hi, b.hi)));
  }

  Interval
  divide(Interval a, Interval b, Defects &defects)
  {
    if (b.contains(0))
      {
        defects |= a.contains(0) ? may_jump | may_be_undefined : may_jump;
        if ((b.lo < 0) == (b.hi > 0))
          return a.is_zero() ? a : whole_line;
      }
    if (b.lo < 0)
      {
        a = -a;
        b = -b;
      }
    const double under_lo = a.lo < 0 ? b.lo : b.hi, under_hi = a.hi > 0 ? b.lo : b.hi;
    if (const double lo = a.lo / std::abs(under_lo), hi = a.hi / std::abs(under_hi);
        std::abs(lo) > underflow_zone && std::abs(hi) > underflow_zone)
      return widened(lo, hi);
    return {quotient_of_bounds(a.lo, under_lo).lo, quotient_of_bounds(a.hi, under_hi).hi};
  }
} // namespace isoquad::internal
