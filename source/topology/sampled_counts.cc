#include "topology/sampled_counts.h"

#include "topology/topology.h"

#include <algorithm>
#include <bitset>
#include <vector>

namespace isoquad::internal
{
  namespace
  {
    /** The signs at n points a side, in a frame of points that are outside. */
    class Voxels
    {
    public:
      Voxels(const Term &region, const Box &box, const long n)
        : strides{1, n + 2, (n + 2) * (n + 2)}
        , inside(strides[2] * (n + 2))
      {
        Workspace workspace;
        Batch batch;
        const auto position = [&](const unsigned int axis, const long i) {
          return box[axis].lo + box[axis].width() * (static_cast<double>(i) + 0.41 + 0.07 * axis) /
                                  static_cast<double>(n);
        };
        // In most blocks of points, the enclosures leave no surface to be evaluated.
        constexpr long side = 6;
        static_assert(side <= n_lanes);
        const long n_blocks = (n + side - 1) / side;
        Region open;
        for (long block = 0; block < n_blocks * n_blocks * n_blocks; ++block)
          {
            const std::array<long, n_axes> first = {block % n_blocks * side,
                                                    block / n_blocks % n_blocks * side,
                                                    block / n_blocks / n_blocks * side};
            Box bounds{};
            for (unsigned int i = 0; i < n_axes; ++i)
              bounds[i] = {position(i, first[i]), position(i, std::min(first[i] + side, n) - 1)};
            open.clear();
            drop_decided(region, open,
                         [&](const Surface &surface) { return surface.range(bounds, workspace); });
            for (long k = first[2]; k < std::min(first[2] + side, n); ++k)
              for (long j = first[1]; j < std::min(first[1] + side, n); ++j)
                {
                  for (batch.size = 0; batch.size < side && first[0] + batch.size < n; ++batch.size)
                    batch.set_point(batch.size, {position(0, first[0] + batch.size), position(1, j),
                                                 position(2, k)});
                  const std::bitset<n_lanes> signs = inside_at(open[0], batch, workspace);
                  for (unsigned int l = 0; l < batch.size; ++l)
                    inside[first[0] + l + 1 + (j + 1) * strides[1] + (k + 1) * strides[2]] =
                      signs[l] ? 1 : 0;
                }
          }
      }

      /** The Euler characteristic of the complex of the points, edges, squares and cubes whose
       * corners are all inside. */
      long
      euler_characteristic() const
      {
        long sum = 0;
        for (long start = 0; start < size(); ++start)
          for (Axes axes = 0; axes < 8 && inside[start] != 0; ++axes)
            {
              bool is_full = true;
              for (Axes part = axes; part != 0 && is_full; part = (part - 1) & axes)
                is_full = inside[start + (has(part, 0) ? 1 : 0) + (has(part, 1) ? strides[1] : 0) +
                                 (has(part, 2) ? strides[2] : 0)] != 0;
              sum += is_full ? (count(axes) % 2 == 0 ? 1 : -1) : 0;
            }
        return sum;
      }

      /** The inside connects along edges, and the outside also along diagonals. */
      std::size_t
      n_pieces(const bool of_inside) const
      {
        std::vector<long> steps, open;
        for (long index = 0; index < 27; ++index)
          if (const long x = index % 3 - 1, y = index / 3 % 3 - 1, z = index / 9 - 1;
              !of_inside || x * x + y * y + z * z == 1)
            steps.push_back(x + y * strides[1] + z * strides[2]);
        std::vector<std::uint8_t> left = inside;
        const auto take = [&](const long point) {
          if (point >= 0 && point < size() && (left[point] != 0) == of_inside)
            {
              left[point] = of_inside ? 0 : 1;
              open.push_back(point);
            }
        };
        std::size_t found = 0;
        for (long start = 0; start < size(); ++start)
          for (take(start), found += open.size(); !open.empty();)
            {
              const long point = open.back();
              open.pop_back();
              for (const long step : steps)
                take(point + step);
            }
        return found;
      }

    private:
      long
      size() const
      {
        return static_cast<long>(inside.size());
      }

      std::array<long, n_axes> strides;
      std::vector<std::uint8_t> inside;
    };
  } // namespace

  std::size_t
  sampled_handles(const Term &region, const Box &box)
  {
    std::vector<std::size_t> counts;
    for (const long n : {47, 73, 107})
      {
        const Voxels voxels(region, box, n);
        const std::size_t own = count_handles(voxels.n_pieces(true), voxels.n_pieces(false) - 1,
                                              voxels.euler_characteristic());
        if (std::count(counts.begin(), counts.end(), own) != 0)
          return own;
        counts.push_back(own);
      }
    return 0;
  }
} // namespace isoquad::internal
