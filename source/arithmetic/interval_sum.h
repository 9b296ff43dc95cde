#ifndef isoquad_arithmetic_interval_sum_h
#define isoquad_arithmetic_interval_sum_h

#include "arithmetic/double_double.h"
#include "arithmetic/interval.h"

#include <array>

namespace isoquad::internal
{
  /** A sum of many intervals that is widened by a few roundings in all, and not by one for each
   * term. */
  class IntervalSum
  {
  public:
    void
    operator+=(const Interval term)
    {
      add(0, term.lo);
      add(1, term.hi);
    }

    Interval
    value() const
    {
      return {is_finite[0] ? ends[0].value() - 4 * epsilon * sizes[0] : -infinity,
              is_finite[1] ? ends[1].value() + 4 * epsilon * sizes[1] : infinity};
    }

  private:
    void
    add(const unsigned int side, const double end)
    {
      sizes[side] += std::abs(end);
      is_finite[side] = sizes[side] < largest;
      ends[side] += is_finite[side] ? end : 0;
    }

    std::array<CompensatedSum, 2> ends;
    std::array<double, 2> sizes{};
    std::array<bool, 2> is_finite = {true, true};
  };
} // namespace isoquad::internal

#endif
