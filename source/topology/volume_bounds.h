#ifndef isoquad_topology_volume_bounds_h
#define isoquad_topology_volume_bounds_h

#include "arithmetic/polynomial_map.h"
#include "rules/problem.h"

namespace isoquad::internal
{
  struct VolumeEnclosure
  {
    Interval volume;
    /** False if the level set was sampled, or a polynomial stood in for a mapping. */
    bool is_proved;
  };

  /**
   * Holds the volume of the inside. In each box the boundary lies between two parallel planes, and
   * the box with the most volume between them is split, until `max_boxes` have been looked
   * at or the bounds agree to 12 digits. With a map, the volume is that in real space.
   */
  VolumeEnclosure
  enclose_volume(const Problem &problem, const PolynomialMap *map, std::size_t max_boxes);
} // namespace isoquad::internal

#endif
