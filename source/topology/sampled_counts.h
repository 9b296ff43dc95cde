#ifndef isoquad_topology_sampled_counts_h
#define isoquad_topology_sampled_counts_h

#include "region/workspace.h"

namespace isoquad::internal
{
  /** The handles of a region in a box of three dimensions, as its signs on grids show them. A
   * feature thinner than a grid adds false ones, but seldom as many on two. Without two grids that
   * agree, it counts none. */
  std::size_t
  sampled_handles(const Term &region, const Box &box);
} // namespace isoquad::internal

#endif
