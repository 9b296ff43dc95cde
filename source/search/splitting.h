#ifndef isoquad_search_splitting_h
#define isoquad_search_splitting_h

#include "arithmetic/box.h"

// Where a box is split, and how far that can go.
namespace isoquad::internal
{
  /** A plane across one axis. */
  struct Seam
  {
    unsigned int axis;
    double position;
  };

  /** Where a box is split: off its middle, so that the boundaries and singular points of symmetric
   * shapes do not land on the split. */
  constexpr double split_share = 0.4819660112501051;

  /** No box is split below this width, whose square is still far from underflow. */
  constexpr double narrowest_box = 0x1p-450;

  inline double
  split_position(const Interval range)
  {
    return range.lo + split_share * range.width();
  }

  inline bool
  can_split(const Interval range)
  {
    return range.width() > std::max(2 * resolution(range), narrowest_box);
  }

  /** Of `candidates`, the axis along which `part` is longest compared with `whole`. */
  inline unsigned int
  longest_axis(const Box &part, const Axes candidates, const Box &whole)
  {
    unsigned int best = lowest(candidates);
    for (unsigned int i = best + 1; i < n_axes; ++i)
      if (has(candidates, i) &&
          part[i].width() / whole[i].width() > part[best].width() / whole[best].width())
        best = i;
    return best;
  }
} // namespace isoquad::internal

#endif
