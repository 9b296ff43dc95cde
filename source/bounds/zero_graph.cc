#include "bounds/zero_graph.h"

namespace isoquad::internal
{
  namespace
  {
    /** Newton's method on the middle line, and then on power series, where each step doubles the
     * degree. Nothing rests on its success. */
    Series
    approximate_root(const std::vector<Series> &slices, const std::vector<Series> &slopes)
    {
      double x = 0, slope = 1;
      for (unsigned int step = 0; step < 8; ++step)
        {
          double value = slope = 0;
          for (auto slice = slices.rbegin(); slice != slices.rend(); ++slice)
            {
              slope = slope * x + value;
              value = value * x + slice->at_center();
            }
          x -= value / slope;
        }
      const unsigned int n = slices[0].n_variables();
      Series root(n, x), inverse(n, 1 / slope);
      for (const unsigned int degree : {1U, 3U, 6U, Series::highest_degree})
        {
          if (n == 0)
            break;
          if (degree > 1)
            inverse = inverse
                        .times(horner(slopes, root, degree / 2).times(inverse, degree / 2) * -1 + 2,
                               degree / 2)
                        .exact();
          root = (root - horner(slices, root, degree).times(inverse, degree)).exact();
        }
      return root;
    }
  } // namespace

  std::optional<ZeroGraph>
  ZeroGraph::of(const Series &function, const unsigned int preferred)
  {
    unsigned int axis = preferred;
    double best = 1.4 * std::abs(function.slope_at_center(axis));
    for (unsigned int i = 0; i < function.n_variables(); ++i)
      if (const double own = std::abs(function.slope_at_center(i)); own > best)
        std::tie(axis, best) = std::pair(i, own);
    const std::vector<Series> slices = function.slices(axis);
    std::vector<Series> slopes;
    std::vector<Interval> ranges;
    for (std::size_t k = 1; k < slices.size(); ++k)
      ranges.push_back(slopes.emplace_back(slices[k] * static_cast<double>(k)).range());
    const auto slope_on = [&](const Interval heights) {
      Interval sum = {0, 0};
      for (auto range = ranges.rbegin(); range != ranges.rend(); ++range)
        sum = sum * heights + *range;
      return sum;
    };
    if (!slope_on({-1, 1}).excludes_zero())
      return {};
    const Series height = approximate_root(slices, slopes);
    const Interval slope = slope_on(hull(height.range(), {-1, 1}));
    const double least = (1 - 8 * epsilon) * slope.mignitude(),
                 inherited = function.remainder / least,
                 height_error = horner(slices, height).range().magnitude() / least + inherited;
    if (!(height_error < 1))
      return {};
    return ZeroGraph{axis, height, height_error, inherited, slope.lo > 0 ? least : -least};
  }
} // namespace isoquad::internal
