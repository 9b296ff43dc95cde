#ifndef isoquad_partition_cell_h
#define isoquad_partition_cell_h

#include "shape/branch.h"

namespace isoquad::internal
{
  /** For each face of a box, by axis and side: how near a boundary must be to count as on it. */
  using Reach = std::array<std::array<double, 2>, n_axes>;

  /** Of `candidates`, the axis along which `part` is longest compared with `whole`. */
  unsigned int
  longest_axis(const Box &part, Axes candidates, const Box &whole);

  /** A box to be partitioned, with the set that cuts it. */
  struct Cell
  {
    /**
     * The axes below `dim` with equal ends make it a face. Throws unless the box is finite.
     * With `snap`, a boundary within rounding of a face lies on it.
     */
    Cell(const Box &box, unsigned int dim, const Term &region, bool snap = true);

    /** The reach of the faces of a part of this cell. */
    Reach
    reach_of(const Box &part) const;

    /** The width of `part` as a share of the cell's. */
    double
    relative_width(const Box &part, const unsigned int axis) const
    {
      return part[axis].width() / box[axis].width();
    }

    /** The volume of `part` as a share of the cell's. */
    double
    share(const Box &part) const;

    unsigned int
    longest_axis(const Box &part, const Axes candidates) const
    {
      return internal::longest_axis(part, candidates, box);
    }

    /** For a point of the box. */
    bool
    covers(const Vector &x) const
    {
      return !is_simplex || x[0] + x[1] + x[2] <= 1;
    }

    Box box;
    Reach reach{};
    const Term *region;
    Axes axes;
    /** Whether only the unit simplex in the box counts. The region must then end at its slanted
     * side. */
    bool is_simplex = false;
  };

  /** Throws unless `box` is finite, and wide enough for doubles, along each of `axes`. */
  void
  check_box(const Box &box, Axes axes);

  /** `box` with each face moved out by its reach, and by at least one rounding error. */
  Box
  inflated(const Box &box, const Reach &reach);

  /**
   * Where to split an interval: off its middle, so that the boundaries and singular points of
   * symmetric shapes do not land on the split.
   */
  inline double
  split_position(const Interval range)
  {
    return range.lo + 0.4819660112501051 * range.width();
  }

  inline bool
  can_split(const Interval range)
  {
    return range.width() > std::max(2 * resolution(range), 0x1p-450);
  }
} // namespace isoquad::internal

#endif
