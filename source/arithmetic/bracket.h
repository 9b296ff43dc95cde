#ifndef isoquad_arithmetic_bracket_h
#define isoquad_arithmetic_bracket_h

#include "arithmetic/box.h"

namespace isoquad::internal
{
  /**
   * Newton's method inside an interval with a sign change, falling back to bisection. The caller
   * evaluates at `x`, so that many brackets can advance in one batch.
   */
  struct Bracket
  {
    double lo;
    double hi;
    double x;
    double tolerance;
    double last_step;
    bool rising;

    Bracket() = default;

    /** The caller sets `rising`. */
    Bracket(const Interval range, const double start)
      : lo(range.lo)
      , hi(range.hi)
      , x(start)
      , tolerance(std::max(0x1p-48 * range.width(), 0.5 * resolution(range)))
      , last_step(2 * range.width())
      , rising(true)
    {
    }

    /** Starts at the root of the parabola through both ends with the slope at the lower one. */
    Bracket(const Interval range, const double f_lo, const double f_hi, const double slope_lo)
      : Bracket(range, range.center())
    {
      rising = f_lo < f_hi;
      const double scale = 1 / (f_hi - f_lo);
      const double c = f_lo * scale, b = slope_lo * range.width() * scale;
      double t = -2 * c / (b + std::sqrt(b * b - 4 * (1 - b) * c));
      if (!(t >= 0 && t <= 1))
        t = -c;
      if (t >= 0 && t <= 1)
        x = std::min(lo + t * range.width(), hi);
    }

    /** Takes the value and slope at `x` and moves `x`; true once it is the root. */
    bool
    advance(const double value, const double slope)
    {
      if (value == 0)
        return true;
      ((value < 0) == rising ? lo : hi) = x;
      const double step = value / slope, next = x - step;
      if (std::abs(step) <= tolerance && std::abs(slope) < infinity)
        {
          x = std::clamp(next, lo, hi);
          return true;
        }
      // Steps that fail to shrink make way for bisection, which bounds the work.
      const bool newton = next > lo && next < hi && std::abs(step) < 0.6 * last_step;
      last_step = newton ? std::abs(step) : hi - lo;
      x = newton ? next : 0.5 * lo + 0.5 * hi;
      return !(hi - lo > tolerance);
    }
  };
} // namespace isoquad::internal

#endif
