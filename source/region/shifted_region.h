#ifndef isoquad_region_shifted_region_h
#define isoquad_region_shifted_region_h

#include "region/cell.h"

namespace isoquad::internal
{
  /**
   * Small changes of the levels of a shape's branches, which move its boundary off every
   * coincidence with a mesh. They make the inside grow wherever a branch has it on one side only. A
   * solid has no level, and drifts as a whole.
   */
  class Shifts
  {
  public:
    Shifts() = default;

    /** In proportion to the values of each branch on the box. */
    Shifts(const Shape &shape, const Box &box);

    /** For a level set that is one function with values of this size. */
    explicit Shifts(const double scale)
      : otherwise(scale)
    {
    }

    /** The shares of those values that are tried in turn where the true levels give no proof. */
    static constexpr std::array<double, 3> shares = {0x1p-18, 0x1p-30, 0x1p-42};

    /** Unresolved boxes spoil the Euler characteristic. The best guess is then that of an inside
     * shrunk clear of them, by the first of these that does it. */
    static constexpr std::array<double, 2> shrinking_shares = {-0x1p-16, -0x1p-8};

    Interval
    of(const Branch &branch) const;

    /** The size of the largest shift of a rough branch's pieces. */
    double
    reach() const;

    /** With an interval, whatever is proved holds for all shares in it. */
    Interval share = {0, 0};
    /** The size of the values of the branches that have none of their own. */
    double otherwise = 0;

  private:
    void
    add(const Term &term, bool negated, const std::function<double(const Branch &)> &scale_of);

    std::unordered_map<const Branch *, double> scales;
  };

  /**
   * Encloses the shifted branches on a cell. Unlike the partition it settles no ties: a boundary
   * within rounding of a face stays undecided.
   */
  struct Probe
  {
    /** Of the function that is negative in the literal. `noise` is the width that a single point
     * would have. */
    Enclosure
    enclose(const Literal &literal, const Box &box, double &noise);

    /** Writes the region without what the box decides, and with rough branches unfolded where they
     * can be. Solids and voxels stay as they are. */
    void
    reduce(const Term &region, const Box &box, Region &remaining);

    /** Goes on from there, and unfolds those too where it can. False, with nothing written, if
     * there are none. */
    bool
    unfold_whole(const Region &region, const Box &box, Region &remaining);

    Workspace workspace;
    const Shifts *shifts = nullptr;
    /** Two pieces of a spline and the plane between them meet in one curve, which no shift clears.
     * So they become one function. */
    bool joins_pieces = true;
    /** For each axis, how far rounding may have moved the boundary. */
    Vector margin{};

  private:
    void
    append(const Branch &branch, const Box &box, Region &remaining);

    /** Makes one branch of planes that are flush within rounding. */
    void
    join_flush_planes(const Box &box, Region &region);
  };

  /** That margin for a cell, with the reach of its faces if that is more than its rounding error.
   */
  Vector
  margin_of(const Box &cell, const std::optional<Vector> &reach);
} // namespace isoquad::internal

#endif
