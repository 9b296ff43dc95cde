#ifndef isoquad_sources_formula_level_h
#define isoquad_sources_formula_level_h

#include "arithmetic/interval.h"

#include <cmath>
#include <limits>

namespace isoquad::internal
{
  /** The constant that a function is compared with, after the constants of a formula were moved
   * over to it. */
  struct Level
  {
    Level
    operator-() const
    {
      return {-value, error, slack};
    }

    /** The level after a monotone function. */
    template <typename Function>
    Level
    through(const Function &f) const
    {
      const long double image = f(value);
      const auto moved_by = [&](const long double distance) {
        return distance == 0
                 ? 0
                 : static_cast<double>(std::fmax(std::abs(f(value + distance) - image),
                                                 std::abs(f(value - distance) - image)));
      };
      const double size = std::abs(static_cast<double>(image)),
                   moved = moved_by(slack + 2 * epsilon * std::abs(value));
      constexpr double rounding = 16 * std::numeric_limits<long double>::epsilon();
      return {image,
              moved_by(error == 0 ? 0 : error + rounding * std::abs(value)) + rounding * size,
              (std::isfinite(moved) ? moved : 0) + 2 * epsilon * size};
    }

    /** This level plus a number, which is often exact. */
    Level
    plus(const double term) const
    {
      const long double sum = value + term, part = sum - value;
      return {sum, error + static_cast<double>(std::abs((value - (sum - part)) + (term - part))),
              slack + 2 * epsilon * static_cast<double>(std::abs(value) + std::abs(sum))};
    }

    double
    rounded() const
    {
      return static_cast<double>(value);
    }

    /** How far the true level may be from rounded(). */
    double
    uncertainty() const
    {
      return (error + static_cast<double>(std::abs(value - rounded()))) * (1 + 4 * epsilon);
    }

    /** Holds the true level. */
    Interval
    range() const
    {
      return uncertainty() == 0 ? exactly(rounded())
                                : widened(rounded() - uncertainty(), rounded() + uncertainty());
    }

    long double value = 0;
    /** Bounds the distance from the true level. */
    double error = 0;
    /** How far the level moves if each constant moves by its rounding error. Levels this near each
     * other were meant to be equal. */
    double slack = 0;
  };
} // namespace isoquad::internal

#endif
