#include "solve/estimate.h"

#include <algorithm>
#include <cmath>

namespace isoquad::solve
{
  namespace
  {
    constexpr double safety = 2;

    double
    distance(const Figure &a, const Figure &b)
    {
      double largest = 0;
      for (std::size_t i = 0; i < a.values.size(); ++i)
        largest = std::max(largest, std::abs(a.values[i] - b.values[i]));
      return largest;
    }
  } // namespace

  void
  estimate_errors(Results &fine,
                  const Results &middle,
                  const Results &coarse,
                  const double voxels_per_cell)
  {
    // Changes that do not fall yet are taken to do so by these factors from now on: if they go back
    // and forth, and if they keep their direction.
    constexpr std::array slowest = {0.7, 0.9};
    // Those that fall by this one show that the mesh resolves the shape.
    constexpr double fast = 0.4;
    // Those that still grow are taken to reach this multiple.
    constexpr double growth = 4;
    // The iterations leave about this share.
    constexpr double noise = 1e-9;
    for (Figure &figure : fine.figures)
      if (const Figure *const before = middle.find(figure), *const first = coarse.find(figure);
          before != nullptr && first != nullptr)
        {
          const double last = distance(figure, *before), earlier = distance(*before, *first),
                       most = slowest[distance(figure, *first) > 0.9 * (last + earlier) ? 1 : 0],
                       ratio = last < most * earlier ? last / earlier : most;
          // A change that is less than the order allows is so by chance.
          const double change =
            std::max(last, std::ldexp(earlier, -static_cast<int>(figure.order)));
          double to_come = change * safety * ratio / (1 - ratio);
          // In a scan they may go on, or even grow, until the cells are smaller than the voxels.
          if (voxels_per_cell > 1 && ratio > fast)
            to_come = std::max(to_come, (std::log2(voxels_per_cell) + 3) *
                                          (last > earlier ? growth * last : earlier));
          figure.error = std::max({change, std::min(to_come, figure.scale()), figure.least_error}) +
                         noise * figure.scale();
        }
  }

  void
  add_hidden_errors(Results &fine, const Results &coarse, const Results &richer)
  {
    // The higher degree is nearer to the truth. If it is further from the result, that is off.
    for (Figure &figure : fine.figures)
      if (const Figure *const better = richer.find(figure); figure.error && better != nullptr)
        *figure.error +=
          safety * std::max(0., distance(figure, *better) - distance(figure, *coarse.find(figure)));
  }
} // namespace isoquad::solve
