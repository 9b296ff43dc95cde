#include "sources/spline/knots.h"

namespace isoquad::internal
{
  namespace
  {
    /** One step of the Cox-de Boor recurrence at `x`: from degree `level` - 1 to `level`. */
    void
    raise(SpanValues &basis,
          const double *const span,
          const unsigned int level,
          const double x,
          const bool differentiate)
    {
      double carried = 0;
      for (unsigned int i = 0; i < level; ++i)
        {
          const double left = *(span + i + 1 - level), right = span[i + 1], value = basis[i];
          basis[i] = carried + value * ((differentiate ? -1. * level : right - x) / (right - left));
          carried = value * ((differentiate ? level : x - left) / (right - left));
        }
      basis[level] = carried;
    }
  } // namespace

  std::size_t
  Knots::span_at(const double x) const
  {
    const auto first = values.begin() + degree, last = values.end() - degree - 1;
    if (*first == *last)
      return 0;
    // Evenly spaced knots need no search.
    if (const double share = (x - *first) / (*last - *first); share >= 0 && share < 1)
      for (std::size_t
             s = static_cast<std::size_t>(share * static_cast<double>(last - first + degree - 1)),
             n = 0;
           n <= degree; ++n)
        if (n <= s && s - n < static_cast<std::size_t>(last - first) && first[s - n] <= x &&
            x < first[s - n + 1])
          return s - n;
    const auto after = x < *last ? std::upper_bound(first, last, std::max(x, *first))
                                 : std::lower_bound(first, last, *last);
    return after - first - 1;
  }

  SpanValues
  Knots::basis(const std::size_t s, const double x, const unsigned int order) const
  {
    SpanValues result = {order > degree ? 0. : 1.};
    for (unsigned int level = 1; level <= degree; ++level)
      raise(result, &values[s + degree], level, x, level + order > degree);
    return result;
  }

  void
  Knots::to_bernstein(const std::size_t s, const Interval part, double *matrix) const
  {
    // Bernstein coefficient i is the blossom with i arguments at the upper end and the rest at the
    // lower.

    for (unsigned int i = 0; i <= degree; ++i)
      {
        SpanValues row;
        row[0] = 1;
        for (unsigned int level = 1; level <= degree; ++level)
          raise(row, &values[s + degree], level, end_of(part, level <= i ? 1 : 0), false);
        matrix = std::copy_n(row.begin(), degree + 1, matrix);
      }
  }
} // namespace isoquad::internal
