#ifndef isoquad_region_slopes_h
#define isoquad_region_slopes_h

#include "region/cell.h"

#include <tuple>

// What the enclosure of a gradient says about a zero set as a graph.
namespace isoquad::internal
{

  /** The least derivative along `axis` over the largest along any of `axes`, in the cell's units.
   */
  inline double
  steepness(const Slopes &slopes, const Axes axes, const unsigned int axis, const Box &cell)
  {
    double most = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      most = has(axes, i) ? std::max(most, slopes[i].magnitude() * cell[i].width()) : most;
    return slopes[axis].excludes_zero() ? slopes[axis].mignitude() * cell[axis].width() / most : 0;
  }

  /**
   * Whether the gradient varies moderately compared with its length: in real units, on which
   * surface measure depends, and in the cell's, on which the share of volume does.
   */
  ISOQUAD_INLINE bool
  turns_moderately(const Slopes &slopes, const Axes axes, const Box &cell, const double variation)
  {
    double least = 0, spread = 0, least_in_cell = 0, spread_in_cell = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      if (has(axes, i))
        {
          least = std::max(least, slopes[i].mignitude());
          spread = std::max(spread, slopes[i].width());
          least_in_cell = std::max(least_in_cell, slopes[i].mignitude() * cell[i].width());
          spread_in_cell = std::max(spread_in_cell, slopes[i].width() * cell[i].width());
        }
    return least > 0 && least + spread < largest && spread <= variation * least &&
           spread_in_cell <= variation * least_in_cell;
  }

  /** The axis over which the zero set is the flattest graph, in the cell's units. */
  ISOQUAD_INLINE unsigned int
  steepest_axis(const Slopes &slopes, const Box &cell, const unsigned int dim = n_axes)
  {
    unsigned int axis = 0;
    double safe = slopes[0].mignitude() * cell[0].width(),
           middle = std::abs(slopes[0].center()) * cell[0].width();
    Vector leasts = {safe}, middles = {middle};
    for (unsigned int i = 1; i < dim; ++i)
      {
        leasts[i] = slopes[i].mignitude() * cell[i].width();
        middles[i] = std::abs(slopes[i].center()) * cell[i].width();
        axis = leasts[i] >= safe ? i : axis;
        middle = leasts[i] >= safe ? middles[i] : middle;
        safe = std::max(safe, leasts[i]);
      }
    // Loose enclosures can hide which axis is the steepest, and their centers show it better.
    for (unsigned int i = 0; i < dim; ++i)
      if (middles[i] > middle && 2 * leasts[i] > safe)
        std::tie(axis, middle) = std::pair(i, middles[i]);
    return axis;
  }

  /** The width of `part` along an axis, as a share of the cell's. */
  inline double
  relative_width(const Box &part, const unsigned int axis, const Box &cell)
  {
    return part[axis].width() / cell[axis].width();
  }

  /**
   * The axis whose halving narrows the gradient most. Second derivatives are symmetric, so the
   * spread of a partial derivative also measures the curvature that its own axis causes.
   */
  inline unsigned int
  most_curved_axis(const Slopes &slopes, const Box &box, const Axes axes, const Box &cell)
  {
    double most = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      most = has(axes, i) ? std::max(most, slopes[i].width() * box[i].width()) : most;
    const auto longest_above = [&](const double least) {
      Axes candidates = 0;
      for (unsigned int i = 0; i < n_axes; ++i)
        candidates |= has(axes, i) && !(slopes[i].width() * box[i].width() < least) ? 1U << i : 0;
      return longest_axis(box, candidates, cell);
    };
    // In x*(y + z), x leads however thin the box is, but only halving y or z narrows its
    // derivative. Such mixed terms give one of the other axes at least half of the lead.
    const unsigned int leader = longest_above(most), rival = longest_above(most / 4);
    return relative_width(box, rival, cell) > 16 * relative_width(box, leader, cell) ? rival
                                                                                     : leader;
  }

  /** The axis across which to split a box. A sliver that the zero set crosses at one place is
   * shortened, which decides most of it. */
  inline unsigned int
  axis_to_split(const Enclosure &enclosure, const Box &box, const Axes axes, const Box &cell)
  {
    const unsigned int axis = most_curved_axis(enclosure.gradient, box, axes, cell),
                       longest = longest_axis(box, axes, cell);
    // Across a sheet of infinite slope, splitting would never end.
    const double rise = enclosure.gradient[axis].is_bounded()
                          ? 2 * enclosure.gradient[longest].mignitude()
                          : 4 * enclosure.gradient[longest].magnitude();
    const bool sliver = relative_width(box, longest, cell) > 64 * relative_width(box, axis, cell) &&
                        rise * box[longest].width() > enclosure.value.width();
    return sliver ? longest : axis;
  }

  /** Picks an axis along which several functions are each constant, or steady: the derivative keeps
   * its sign and varies moderately. */
  class CommonAxis
  {
  public:
    CommonAxis(const Axes axes, const Box &cell, const double variation)
      : axes(axes)
      , cell(cell)
      , variation(variation)
    {
    }

    void
    include(const Slopes &slopes)
    {
      for (unsigned int i = 0; i < n_axes; ++i)
        if (has(axes, i) && !slopes[i].is_zero())
          {
            worst[i] = std::min(worst[i], steepness(slopes, axes, i, cell));
            unsteady |= slopes[i].width() <= variation * slopes[i].mignitude() ? 0 : 1U << i;
          }
    }

    bool
    exists() const
    {
      return (axes & ~unsteady) != 0;
    }

    /** If none exists, the least bad. */
    unsigned int
    best() const
    {
      const Axes candidates = exists() ? axes & ~unsteady : axes;
      unsigned int axis = lowest(candidates);
      for (unsigned int i = axis + 1; i < n_axes; ++i)
        axis = has(candidates, i) && worst[i] >= worst[axis] ? i : axis;
      return axis;
    }

  private:
    Axes axes;
    const Box &cell;
    double variation;
    Axes unsteady = 0;
    // A constant direction ranks just under a perfect graph, which saves a level of base problems.
    Vector worst = {0.99, 0.99, 0.99};
  };
} // namespace isoquad::internal

#endif
