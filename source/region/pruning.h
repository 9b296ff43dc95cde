#ifndef isoquad_region_pruning_h
#define isoquad_region_pruning_h

#include "region/surface.h"

#include <functional>

namespace isoquad::internal
{
  /** From this many open surfaces on, those that another one hides are sought. */
  constexpr std::size_t members_before_pruning = 5;

  /** Gives the enclosure of a surface on the box, and sets that of its value at the center. */
  using EncloseSurface = std::function<Enclosure(const Surface &, Interval &)>;

  /**
   * Drops from each long intersection or union the members that another one hides on the box,
   * widened by `margin`. The far sides of a polygon pass through a box near its boundary, but only
   * behind the near ones.
   */
  void
  prune(Region &region, const Box &box, const Vector &margin, const EncloseSurface &enclose);
} // namespace isoquad::internal

#endif
