#ifndef isoquad_arithmetic_orientation_h
#define isoquad_arithmetic_orientation_h

#include "arithmetic/box.h"

namespace isoquad::internal
{
  /** The difference of two points, which is not rounded. */
  struct Arrow
  {
    Vector from, to;
  };

  /**
   * The exact sign of the triple product (a x b) . (c + e). The vector e is (t, t^2, t^3) for a t >
   * 0 below any other number, so the result is 0 only if a and b are parallel.
   */
  int
  perturbed_orientation(const Arrow &a, const Arrow &b, const Arrow &c);

  /**
   * Whether a path passes through a triangle, or in 2D the segment between its first two corners: 1
   * if from behind, -1 if from the front, and otherwise 0. It is exact for the path moved by e,
   * which meets no side and ends in no facet. So the sum over a closed surface is the exact change
   * of its winding number.
   */
  int
  crossing_sign(const Arrow &path, const std::array<Vector, 3> &corners, unsigned int dim);
} // namespace isoquad::internal

#endif
