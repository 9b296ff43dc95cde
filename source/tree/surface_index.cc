#include "tree/surface_index.h"

#include <mutex>
#include <numeric>

namespace isoquad::internal
{
  SurfaceIndex::SurfaceIndex(std::vector<Literal> given)
    : functions(std::move(given))
    , all(functions.size())
  {
    std::iota(all.begin(), all.end(), 0);
  }

  const SurfaceIndex::List *
  SurfaceIndex::find(const Cube &cube) const
  {
    const std::shared_lock lock(mutex);
    const auto entry = lists.find(cube);
    return entry != lists.end() ? &entry->second : nullptr;
  }

  const SurfaceIndex::List &
  SurfaceIndex::sift(const Cube &cube, const List &larger) const
  {
    // No proof shifts a rigid part by a larger share of its whole translation; only a guess of
    // handles does.
    constexpr double largest_shift = 0x1p-10;
    Box box{};
    for (unsigned int i = 0; i < n_axes; ++i)
      if (has(cube.axes, i))
        box[i] = {std::ldexp(cube.corner[i], cube.level),
                  std::ldexp(cube.corner[i] + 2, cube.level)};
    // The list must serve every later task, also one that moves the solids among the parts.
    Workspace workspace;
    workspace.rigid_shift = largest_shift;
    List own;
    std::copy_if(
      larger.begin(), larger.end(), std::back_inserter(own),
      [&](const std::uint32_t number) { return !(range(number, box, workspace).lo > 0); });
    const std::unique_lock lock(mutex);
    return lists.emplace(cube, std::move(own)).first->second;
  }

  const SurfaceIndex::List &
  SurfaceIndex::candidates(const Box &box) const
  {
    constexpr std::size_t short_list = 16;
    constexpr int most_levels = 30;
    const double size = magnitude(box);
    if (!(size > 0 && size < 1e300))
      return all;
    const auto cube_at = [&](const int level) {
      Cube cube = {level, {}, 0};
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          cube.corner[i] = std::floor(std::ldexp(box[i].lo, -level));
          cube.axes |= box[i].is_zero() ? 0 : 1U << i;
        }
      return cube;
    };
    const int top = std::ilogb(size) + 2,
              bottom =
                std::max(std::ilogb(std::max(longest_side(box), smallest)) + 1, top - most_levels);
    const List *list = nullptr;
    int level = bottom;
    for (; level <= top && (list = find(cube_at(level))) == nullptr; ++level)
      ;
    for (list = list != nullptr ? list : &all; level > bottom && list->size() > short_list;)
      list = &sift(cube_at(--level), *list);
    return *list;
  }
} // namespace isoquad::internal
