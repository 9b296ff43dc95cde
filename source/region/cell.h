#ifndef isoquad_region_cell_h
#define isoquad_region_cell_h

#include "arithmetic/simplex.h"
#include "region/workspace.h"

namespace isoquad::internal
{
  /** For each face of a box, by axis and side: how near a boundary must be to count as on it. */
  using Reach = std::array<std::array<double, 2>, n_axes>;

  /** The most that the slopes of a single surface may vary over a whole cell, relative to their
   * size. It is more than for other boxes, since splitting a cell nearly doubles its points. */
  constexpr double cell_variation = 1.4;

  /** The most that a surface's slopes may vary in the coordinates of a reference cell. There the
   * mapping adds to the variation, and does not slow a rule's convergence as much. */
  constexpr double mapped_variation = 2;

  /** The reach of a face that only settles exact ties: far below a double's precision, and above a
   * double-double's. */
  constexpr double tie_break = 0x1p-80;

  /** No face reaches further than this share of its box, or a tiny box would lose its geometry. */
  constexpr double largest_reach = 0x1p-10;

  enum class Location : std::uint8_t
  {
    inside,
    outside,
    cut
  };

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

    /** The largest of those. */
    double
    share_of_width(const Box &part) const
    {
      return axes != 0 ? relative_width(part, longest_axis(part, axes)) : 1;
    }

    /** Whether it is a face of a box of a higher dimension. */
    bool
    is_face() const
    {
      return axes != first_axes(dim);
    }

    /** Whether its region is more than one member. */
    bool
    has_several_members() const
    {
      return region->size > 2;
    }

    bool
    is_whole(const Box &part) const
    {
      return part[0].width() == box[0].width() && part[1].width() == box[1].width() &&
             part[2].width() == box[2].width();
    }

    double
    volume() const
    {
      return simplex != nullptr ? measure(*simplex) : measure(box, axes);
    }

    unsigned int
    longest_axis(const Box &part, const Axes candidates) const
    {
      return internal::longest_axis(part, candidates, box);
    }

    /** Whether a part of the box may meet the cell. */
    bool
    may_meet(const Box &part) const
    {
      return simplex == nullptr || internal::may_meet(*simplex, part);
    }

    Box box;
    Reach reach{};
    const Term *region;
    Axes axes;
    /** The dimension of the space that the cell lies in. */
    unsigned int dim;
    /** The most that the slopes of a single surface may vary on the whole cell. */
    double variation = cell_variation;
    /** Set if its rule has few points and no tolerance, so that it needs no finer boxes than a
     * proof does. */
    bool is_coarse = false;
    /** If set, only this part of the box counts. */
    const Simplex *simplex = nullptr;
    /** Set if it may be split at seams of one surface, which others can be flush with. Those then
     * have the reach of its own faces. */
    bool snaps_inner_faces = false;
  };

  /** Throws an InputError unless the cell lies where the shape is defined. */
  void
  check_domain(const Shape &shape, const Cell &cell);

  /** Throws unless `box` is finite, and wide enough for doubles, along each of `axes`. */
  void
  check_box(const Box &box, Axes axes);

  /** `box` with each face moved out by its reach, and by at least one rounding error. */
  Box
  inflated(const Box &box, const Reach &reach);

  /** Whether a box in 3D has sides that differ so much that rounding along the longest hides the
   * shortest. Its axes must then be scaled. */
  inline bool
  needs_scaling(const Box &box)
  {
    const double shortest = std::min({box[0].width(), box[1].width(), box[2].width()});
    return shortest > 0 && longest_side(box) > 1e10 * shortest;
  }

} // namespace isoquad::internal

#endif
