#ifndef isoquad_region_shifted_region_h
#define isoquad_region_shifted_region_h

#include "region/local_region.h"

namespace isoquad::internal
{
  /**
   * Small changes of the levels of a shape's surfaces, which move its boundary off every
   * coincidence with a mesh. They make the inside grow wherever a surface has it on one side only.
   * A rigid part has no level, and is translated as a whole.
   */
  class Shifts
  {
  public:
    Shifts() = default;

    /** Shifts in proportion to the values of each surface on the box. */
    Shifts(const Shape &shape, const Box &box);

    /** Shifts for a level set that is one function with values of this size. */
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
    of(const Surface &surface) const;

    /** The size of the largest shift of the pieces of a surface that is not smooth. */
    double
    reach() const;

    /** The share of the whole shifts that is in force. With an interval, whatever is proved holds
     * for all shares in it. */
    Interval share = {0, 0};
    /** The size of the values of the surfaces that have none of their own. */
    double otherwise = 0;

  private:
    void
    add(const Term &term, bool negated, const std::function<double(const Surface &)> &scale_of);

    std::unordered_map<const Surface *, double> scales;
  };

  /** Localizes a region whose surfaces are shifted. Unlike the partition it settles no ties: a
   * boundary within rounding of a face stays undecided. */
  class ShiftedRegion
  {
  public:
    /** Encloses the function that is negative in the literal. `noise` is the width that a single
     * point would have. */
    Enclosure
    enclose(const Literal &literal, const Box &box, double &noise);

    /** The region without what the box decides, and in pieces where sources have them. Surfaces
     * with a cut of their own stay whole. Kinks are opened where they are in the way of a proof, or
     * with `all_kinks` everywhere. The result holds until the next call. */
    const Region &
    reduce(const Term &region, const Box &box, bool all_kinks = false);

    /** Goes on from there, and takes the pieces of those too. */
    const Region &
    open_own_cuts();

    /** Null if the surface has none. */
    OwnCut *
    cut_of(const Surface &surface)
    {
      return local.cut_of(surface);
    }

    Workspace workspace;
    const Shifts *shifts = nullptr;
    /** Two pieces of a spline and the plane between them meet in one curve, which no shift clears.
     * So they become one function. */
    bool joins_pieces = true;
    /** For each axis, how far rounding may have moved the boundary. */
    Vector margin{};

  private:
    friend LocalRegion<>;

    static bool
    keeps(const Surface &surface)
    {
      return surface.has_own_cut();
    }

    Look
    examine(OpenSurface &open);

    /** Makes one surface of planes that are flush within rounding. */
    void
    join_flush_planes();

    LocalRegion<> local;
    Question question{};
    bool opens_all_kinks = false;
  };

  /** How far rounding may have moved the boundary in a cell, with the reach of its faces if that is
   * more than its rounding error.
   */
  Vector
  margin_of(const Box &cell, const std::optional<Vector> &reach);
} // namespace isoquad::internal

#endif
