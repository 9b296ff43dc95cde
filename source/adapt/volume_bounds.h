#ifndef isoquad_adapt_volume_bounds_h
#define isoquad_adapt_volume_bounds_h

#include "partition/shape_in_cell.h"
#include "polynomial/polynomial_map.h"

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
  enclose_volume(const ShapeInCell &problem, const PolynomialMap *map, std::size_t max_boxes);
} // namespace isoquad::internal

#endif
