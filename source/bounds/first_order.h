#ifndef isoquad_bounds_first_order_h
#define isoquad_bounds_first_order_h

#include "bounds/integral.h"
#include "region/shifted_region.h"

namespace isoquad::internal
{
  /** Bounds on one box from the enclosures of values and gradients alone. They need no smoothness.
   */
  class FirstOrder
  {
  public:
    FirstOrder(const Integral &integral, const Box &box, ShiftedRegion &shifted)
      : integral(integral)
      , box(box)
      , shifted(shifted)
    {
    }

    /** The share of the box that a region fills. Each boundary lies between two parallel planes. */
    Interval
    share_of(const Term &term);

    /** The most surface that its surfaces can have in the box, in real space. It may be infinite.
     */
    double
    most_area(const Region &region);

    /** Where a split would help the surface that leaves the widest bounds. */
    std::optional<Seam> seam;
    /** The share of the box that it leaves undecided. */
    double worst_share = 0;
    /** Whether each surface is monotone along some axis, so that models may succeed. */
    bool are_graphs = true;

  private:
    Interval
    share_of(const Surface &surface);

    const Integral &integral;
    const Box &box;
    ShiftedRegion &shifted;
  };
} // namespace isoquad::internal

#endif
