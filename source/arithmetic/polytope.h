#ifndef isoquad_arithmetic_polytope_h
#define isoquad_arithmetic_polytope_h

#include "arithmetic/simplex.h"

#include <functional>
#include <vector>

namespace isoquad::internal
{
  /** The corners of a convex polygon, in order. Two make a segment. */
  using Polygon = std::vector<Vector>;

  /** A convex polyhedron, as its faces. A flat shape is one face. */
  using Polytope = std::vector<Polygon>;

  /** A box of two or three dimensions as a polytope. */
  Polytope
  as_polytope(const Box &box);

  Polytope
  as_polytope(const Simplex &simplex);

  /** The parts of a polytope on the two sides of a plane. */
  struct Halves
  {
    /** Where the function is negative, and where it is positive. Either may be empty. */
    std::array<Polytope, 2> sides;
    /** Where they meet. */
    Polygon section;
  };

  /** `height` must be linear, but exactly zero for the corners that count as on the plane. */
  Halves
  split(const Polytope &polytope, const std::function<double(const Vector &)> &height);

  /** Calls `visit` with triangles or tetrahedra that fill it. */
  void
  for_each_simplex(const Polytope &polytope, const std::function<void(const Simplex &)> &visit);
} // namespace isoquad::internal

#endif
