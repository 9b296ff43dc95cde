#include "sources/spline/voxel.h"

#include <algorithm>

namespace isoquad::internal
{

  Voxel::Slant
  Voxel::slant() const
  {
    // Where no axis is steep everywhere, the mean steepness decides.
    constexpr double tie_breaker = 0.001;
    // Lines need a fifth of the gradient along them to meet the boundary well.
    constexpr double least_square_share = 0.04;
    Box slopes = empty_box;
    Vector least = {1, 1, 1}, sum{};
    for (unsigned int axis = 0; axis < n_axes; ++axis)
      for (unsigned int index = 0; index < 8 && has(axes, axis); ++index)
        if ((index & ~without(axes, axis)) == 0 &&
            differ_in_sign(values[index], values[index | 1U << axis]))
          {
            Vector t = corner(unit_box(n_axes), index);
            t[axis] = crossing_share(values[index], values[index | 1U << axis]);
            Vector own = gradient(t);
            for (unsigned int i = 0; i < n_axes; ++i)
              own[i] = has(axes, i) ? own[i] : 0;
            slopes = hull(slopes, box_at(own));
            const double scale = 1 / dot(own, own);
            for (unsigned int i = 0; i < n_axes; ++i)
              {
                least[i] = std::min(least[i], own[i] * own[i] * scale);
                sum[i] += own[i] * own[i] * scale;
              }
          }
    Vector scores{};
    for (unsigned int i = 0; i < n_axes; ++i)
      scores[i] = !has(axes, i)
                    ? -1
                    : tie_breaker * sum[i] + least[i] * slopes[i].mignitude() /
                                               std::max(slopes[i].magnitude(), smallest);
    Slant result = {{0, 1, 2}, false};
    for (const unsigned int i : {0, 1, 0})
      if (scores[result.axes[i]] < scores[result.axes[i + 1]])
        std::swap(result.axes[i], result.axes[i + 1]);
    const unsigned int best = result.axes[0];
    result.turns_little =
      least[best] >= least_square_share && 3 * slopes[best].mignitude() >= slopes[best].magnitude();
    return result;
  }
} // namespace isoquad::internal
