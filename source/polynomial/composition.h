#ifndef isoquad_polynomial_composition_h
#define isoquad_polynomial_composition_h

#include "polynomial/quadric.h"
#include "polynomial/small_polynomial.h"

namespace isoquad::internal
{
  /** Writes a quadric through a map of degree 1 or 2, in 2D or 3D, as a polynomial of twice that
   * degree on the unit box. `image` must hold the image of that. Returns a bound on the error. */
  double
  compose(const Quadric &f, const PolynomialMap &map, const Box &image, Bernstein &result);
} // namespace isoquad::internal

#endif
