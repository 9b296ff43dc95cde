#ifndef isoquad_polynomial_composition_h
#define isoquad_polynomial_composition_h

#include "polynomial/quadric.h"
#include "polynomial/small_polynomial.h"

namespace isoquad::internal
{
  /** The degree of a quadric through a map. */
  inline unsigned int
  degree_through(const Quadric &f, const PolynomialMap &map)
  {
    return (f.hessian == Matrix{} ? 1 : 2) * map.degree();
  }

  /** Writes a quadric through a map as a polynomial on the unit box, whose degree must be small.
   * `image` must hold the image of that. Returns a bound on the error. */
  double
  compose(const Quadric &f, const PolynomialMap &map, const Box &image, Bernstein &result);
} // namespace isoquad::internal

#endif
