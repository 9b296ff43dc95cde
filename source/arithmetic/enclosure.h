#ifndef isoquad_arithmetic_enclosure_h
#define isoquad_arithmetic_enclosure_h

#include "arithmetic/box.h"

namespace isoquad::internal
{
  using Slopes = std::array<Interval, n_axes>;

  /** The ranges of a function and of its gradient over a box. */
  struct Enclosure
  {
    Interval value;
    Slopes gradient;
    Defects defects;

    bool
    is_continuous() const
    {
      return (defects & (may_be_undefined | may_jump)) == 0;
    }
  };

  /**
   * The mean-value form around the center of `box`, where the function lies in `at_center`. It
   * exceeds the true range by the square of the box's size.
   */
  inline Interval
  mean_value_form(const Interval at_center, const Slopes &gradient, const Box &box)
  {
    double radius = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      if (const double middle = box[i].center(); box[i].lo < box[i].hi && !gradient[i].is_zero())
        radius +=
          gradient[i].magnitude() * std::max(box[i].hi - middle, middle - box[i].lo) + smallest;
    radius *= 1 + 4 * epsilon;
    return at_center + Interval{-radius, radius};
  }

  /** Cuts one enclosure down by another. Only those that rest on samples can disagree, and the
   * first then stays. */
  inline void
  narrow(Interval &range, const Interval other)
  {
    if (const Interval common = intersection(range, other); common.lo <= common.hi)
      range = common;
  }

  /** The slope along a direction, where zeros, underflow or infinities are involved. */
  [[gnu::noinline]] inline Interval
  careful_dot(const Slopes &slopes, const Vector &direction)
  {
    double lo = 0, hi = 0, size = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      if (direction[i] != 0)
        {
          const double a = slopes[i].lo * direction[i], b = slopes[i].hi * direction[i];
          lo += std::min(a, b);
          hi += std::max(a, b);
          size += slopes[i].is_zero() ? 0 : std::max(std::abs(a), std::abs(b)) + underflow_zone;
        }
    const double rounding = 3 * epsilon * size + (size > 0 ? smallest : 0);
    return size < largest ? Interval{lo - rounding, hi + rounding} : whole_line;
  }

  inline Interval
  dot(const Slopes &slopes, const Vector &direction)
  {
    double lo = 0, hi = 0, size = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        const double a = slopes[i].lo * direction[i], b = slopes[i].hi * direction[i];
        lo += std::min(a, b);
        hi += std::max(a, b);
        size += std::abs(a) + std::abs(b);
      }
    return size > underflow_zone && size < largest
             ? Interval{lo - 2 * epsilon * size, hi + 2 * epsilon * size}
             : careful_dot(slopes, direction);
  }

  /** The change of a function from `anchor` to any point in the convex hull of `points`. */
  template <typename Points>
  Interval
  change_within(const Slopes &gradient, const Vector &anchor, const Points &points)
  {
    Interval change = {infinity, -infinity};
    Vector farthest{};
    for (const Vector &x : points)
      {
        double middle = 0, radius = 0;
        for (unsigned int i = 0; i < n_axes; ++i)
          if (const double step = x[i] - anchor[i]; step != 0)
            {
              middle += gradient[i].center() * step;
              radius += 0.5 * gradient[i].width() * std::abs(step);
              farthest[i] = std::max(farthest[i], std::abs(step));
            }
        if (!(radius < largest))
          return whole_line;
        change = hull(change, {middle - radius, middle + radius});
      }
    double rounding = smallest;
    for (unsigned int i = 0; i < n_axes; ++i)
      rounding += farthest[i] > 0 ? 8 * epsilon * farthest[i] * gradient[i].magnitude() : 0;
    return {change.lo - rounding, change.hi + rounding};
  }

  /** The same for any point of a box. */
  inline Interval
  change_within(const Slopes &gradient, const Vector &anchor, const Box &box)
  {
    double lo = 0, hi = 0, size = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      if (const Interval step = {box[i].lo - anchor[i], box[i].hi - anchor[i]}; !step.is_zero())
        {
          const double p = gradient[i].lo * step.lo, q = gradient[i].lo * step.hi,
                       r = gradient[i].hi * step.lo, s = gradient[i].hi * step.hi;
          lo += std::min(std::min(p, q), std::min(r, s));
          hi += std::max(std::max(p, q), std::max(r, s));
          size += gradient[i].magnitude() * step.magnitude();
        }
    const double rounding = 8 * epsilon * size + smallest;
    return size < largest ? Interval{lo - rounding, hi + rounding} : whole_line;
  }

  /** How much a function can change over `distance` along each axis. */
  inline double
  change_over(const Slopes &gradient, const Vector &distance)
  {
    double change = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      change += distance[i] > 0 ? distance[i] * gradient[i].magnitude() : 0;
    return change;
  }

  /** Bounds on the part of a function that may vary too fast for samples on a box to show it. */
  struct HiddenVariation
  {
    double value = 0;
    double slope = 0;
  };
} // namespace isoquad::internal

#endif
