#ifndef isoquad_arithmetic_interval_h
#define isoquad_arithmetic_interval_h

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#ifdef __FAST_MATH__
#  error "isoquad's enclosures are unsound under -ffast-math."
#endif

namespace isoquad::internal
{
  constexpr double epsilon = std::numeric_limits<double>::epsilon();
  constexpr double infinity = std::numeric_limits<double>::infinity();
  constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
  constexpr double largest = std::numeric_limits<double>::max();
  constexpr double smallest = std::numeric_limits<double>::min();
  constexpr double pi = 3.14159265358979323846;

  /** What an enclosure could not rule out on its box, as a set of bits. */
  using Defects = std::uint8_t;
  constexpr Defects may_be_undefined = 1;
  constexpr Defects may_jump = 2;
  constexpr Defects may_kink = 4;

  /**
   * A closed set of reals, with lo < +inf and hi > -inf. Operations round to nearest and then
   * widen, so they do not depend on the rounding mode or on constant folding. A bound that is
   * exactly zero stays zero, which gives a sign to a plane on a face and to a square.
   */
  struct Interval
  {
    double lo;
    double hi;

    double
    width() const
    {
      return hi - lo;
    }

    double
    center() const
    {
      return 0.5 * lo + 0.5 * hi;
    }

    /** The largest absolute value. */
    double
    magnitude() const
    {
      return std::max(-lo, hi);
    }

    /** The smallest absolute value. */
    double
    mignitude() const
    {
      return std::max(0., std::max(lo, -hi));
    }

    bool
    contains(const double x) const
    {
      return lo <= x && x <= hi;
    }

    bool
    excludes_zero() const
    {
      return lo > 0 || hi < 0;
    }

    bool
    is_zero() const
    {
      return lo == 0 && hi == 0;
    }

    bool
    is_bounded() const
    {
      return width() < infinity;
    }
  };

  constexpr Interval whole_line = {-infinity, infinity};

  inline Interval
  exactly(const double x)
  {
    return {std::min(x, largest), std::max(x, -largest)};
  }

  /** Two doubles with arithmetic, through the compilers' vector extension. */
  using Pair = double __attribute__((vector_size(2 * sizeof(double))));

  /** Widens each bound by a share of itself. The default covers one rounding to nearest. */
  inline Interval
  widened(const double lo, const double hi, const double share = epsilon)
  {
    constexpr Pair ceiling = {largest, infinity}, floor = {-infinity, -largest};
    Pair ends = {lo, hi};
    ends = ceiling < ends ? ceiling : ends;
    ends = ends < floor ? floor : ends;
    ends += (ends < -ends ? -ends : ends) * Pair{-share, share};
    return {ends[0], ends[1]};
  }

  inline Interval
  hull(const Interval a, const Interval b)
  {
    return {std::min(a.lo, b.lo), std::max(a.hi, b.hi)};
  }

  /** Empty where lo > hi. */
  inline Interval
  intersection(const Interval a, const Interval b)
  {
    return {std::max(a.lo, b.lo), std::min(a.hi, b.hi)};
  }

  inline Interval
  min(const Interval a, const Interval b)
  {
    return {std::min(a.lo, b.lo), std::min(a.hi, b.hi)};
  }

  inline Interval
  max(const Interval a, const Interval b)
  {
    return {std::max(a.lo, b.lo), std::max(a.hi, b.hi)};
  }

  inline Interval
  abs(const Interval a)
  {
    return {a.mignitude(), a.magnitude()};
  }

  inline Interval
  operator-(const Interval a)
  {
    return {-a.hi, -a.lo};
  }

  // A sum that underflows is exact, so sums need no absolute margin.
  inline Interval
  operator+(const Interval a, const Interval b)
  {
    return widened(a.lo + b.lo, a.hi + b.hi);
  }

  inline Interval
  operator-(const Interval a, const Interval b)
  {
    return a + -b;
  }

  /** Products and quotients below this may have lost bits to underflow. */
  constexpr double underflow_zone = 0x1p-1000;

  /** The product where zeros, underflow or infinities are involved. Zero times infinity is zero. */
  Interval
  careful_product(Interval a, Interval b);

  inline Interval
  operator*(const Interval a, const Interval b)
  {
    const double p = a.lo * b.lo, q = a.lo * b.hi, r = a.hi * b.lo, s = a.hi * b.hi;
    const double lo = std::min(std::min(p, q), std::min(r, s));
    const double hi = std::max(std::max(p, q), std::max(r, s));
    if (std::min(std::abs(lo), std::abs(hi)) > underflow_zone && !std::isnan((p + q) + (r + s)))
      return widened(lo, hi);
    return careful_product(a, b);
  }

  inline Interval
  operator*(const Interval a, const double k)
  {
    const double p = a.lo * k, q = a.hi * k;
    if (std::abs(p) > underflow_zone && std::abs(q) > underflow_zone)
      return widened(std::min(p, q), std::max(p, q));
    return careful_product(a, exactly(k));
  }

  inline Interval
  square(const Interval a)
  {
    const double lo = a.mignitude() * a.mignitude(), hi = a.magnitude() * a.magnitude();
    return widened(lo > underflow_zone ? lo : 0., a.is_zero() ? 0. : std::max(hi, underflow_zone));
  }

  /** A pole gives an infinite bound. Only 0/0 counts as undefined. */
  Interval
  divide(Interval a, Interval b, Defects &defects);

  /** Divides, for a caller who needs no report on poles. */
  inline Interval
  operator/(const Interval a, const Interval b)
  {
    Defects ignored = 0;
    return divide(a, b, ignored);
  }
} // namespace isoquad::internal

#endif
