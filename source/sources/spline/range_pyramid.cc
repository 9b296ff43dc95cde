#include "sources/spline/range_pyramid.h"

namespace isoquad::internal
{
  RangePyramid::RangePyramid(const TensorSpline &spline)
    : spline(spline)
  {
    const GridIndex sizes = spline.sizes();
    for (std::size_t width = 4; levels.empty() || levels.back().ranges.size() > 1; width *= 2)
      {
        Level level = {width, {}, {}};
        for (unsigned int i = 0; i < n_axes; ++i)
          level.sizes[i] = (sizes[i] + width - 1) / width;
        level.ranges.assign(level.sizes[0] * level.sizes[1] * level.sizes[2],
                            {infinity, -infinity});
        const GridIndex n = levels.empty() ? level.sizes : levels.back().sizes;
        for (std::size_t k = 0; k < n[2]; ++k)
          for (std::size_t j = 0; j < n[1]; ++j)
            for (std::size_t i = 0; i < n[0]; ++i)
              if (levels.empty())
                level.ranges[level.index_of(i, j, k)] = spline.hull_of(
                  {i * width, j * width, k * width},
                  {std::min(width, sizes[0] - i * width), std::min(width, sizes[1] - j * width),
                   std::min(width, sizes[2] - k * width)});
              else
                {
                  Interval &range = level.ranges[level.index_of(i / 2, j / 2, k / 2)];
                  range = hull(range, levels.back().ranges[levels.back().index_of(i, j, k)]);
                }
        levels.push_back(std::move(level));
      }
  }

  Interval
  RangePyramid::hull_on(const GridIndex &first, const GridIndex &last) const
  {
    constexpr std::size_t most_read = 512;
    const auto count_at = [&](const std::size_t width) {
      return ((last[0] - first[0]) / width + 1) * ((last[1] - first[1]) / width + 1) *
             ((last[2] - first[2]) / width + 1);
    };
    if (count_at(1) <= most_read)
      return spline.hull_on(first, last);
    const Level &level = *std::find_if(levels.begin(), levels.end(), [&](const Level &own) {
      return count_at(own.width) <= most_read;
    });
    Interval range = {infinity, -infinity};
    for (std::size_t k = first[2] / level.width;
         k <= (last[2] + spline.axes[2].degree) / level.width; ++k)
      for (std::size_t j = first[1] / level.width;
           j <= (last[1] + spline.axes[1].degree) / level.width; ++j)
        for (std::size_t i = first[0] / level.width;
             i <= (last[0] + spline.axes[0].degree) / level.width; ++i)
          range = hull(range, level.ranges[level.index_of(i, j, k)]);
    return range;
  }
} // namespace isoquad::internal
