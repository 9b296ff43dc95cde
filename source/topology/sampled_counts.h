#ifndef isoquad_topology_sampled_counts_h
#define isoquad_topology_sampled_counts_h

#include "shape/branch.h"

namespace isoquad::internal
{
  /**
   * The handles of a region in a box of three dimensions, as its signs on two grids show them. A
   * feature thinner than the grids may add false handles, and seldom on both alike, so the smaller
   * count stands.
   */
  std::size_t
  sampled_handles(const Term &region, const Box &box);
} // namespace isoquad::internal

#endif
