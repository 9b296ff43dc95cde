#include "adapt/hidden_surface.h"

#include <algorithm>

namespace isoquad::internal
{
  double
  hidden_surface(const std::vector<Box> &boxes)
  {
    double best = 0, finest = infinity;
    Box all = empty_box;
    for (const Box &box : boxes)
      {
        best += boundary_measure(box, free_axes(box));
        finest = std::min(finest, longest_side(box));
        all = hull(all, box);
      }
    if (boxes.size() < 16)
      return best;
    const double dim = count(free_axes(boxes[0]));
    std::vector<Vector> cubes;
    // No cover can win once a single cube of it has more boundary than the best.
    for (double side = 4 * std::max(finest, epsilon * longest_side(all));
         side > 0 && side < longest_side(all) && 2 * dim * std::pow(side, dim - 1) < best;
         side *= 4)
      {
        double sum = 0;
        cubes.clear();
        for (const Box &box : boxes)
          if (const Vector x = center(box); longest_side(box) <= side)
            cubes.push_back(
              {std::floor(x[0] / side), std::floor(x[1] / side), std::floor(x[2] / side)});
          else
            sum += boundary_measure(box, free_axes(box));
        std::sort(cubes.begin(), cubes.end());
        const auto n_cubes =
          static_cast<double>(std::unique(cubes.begin(), cubes.end()) - cubes.begin());
        best = std::min(best, sum + n_cubes * 2 * dim * std::pow(side, dim - 1));
      }
    return best;
  }
} // namespace isoquad::internal
