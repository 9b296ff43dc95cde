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
    FirstOrder(const Integral &integral, const Box &box, Probe &probe)
      : integral(integral)
      , box(box)
      , probe(probe)
    {
    }

    /** The share of the box that a region fills. Each boundary lies between two parallel planes. */
    Interval
    share_of(const Term &term);

    /** The most surface that its branches can have in the box, in real space. It may be infinite.
     */
    double
    most_area(const Region &region);

    /** Where a split would help the branch that leaves the most doubt. */
    std::optional<Seam> seam;
    /** The share of the box that it leaves in doubt. */
    double worst_share = 0;
    /** Whether each branch is monotone along some axis, so that models may succeed. */
    bool are_graphs = true;

  private:
    Interval
    share_of(const Branch &branch);

    const Integral &integral;
    const Box &box;
    Probe &probe;
  };
} // namespace isoquad::internal

#endif
