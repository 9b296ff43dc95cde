#ifndef isoquad_arithmetic_simplex_h
#define isoquad_arithmetic_simplex_h

#include "arithmetic/box.h"

#include <boost/container/static_vector.hpp>

namespace isoquad::internal
{
  /** The corners of a segment, a triangle or a tetrahedron. */
  using Simplex = boost::container::static_vector<Vector, n_axes + 1>;

  Simplex
  unit_simplex(unsigned int dim);

  template <typename Points>
  Box
  bounding_box(const Points &points)
  {
    Box box = empty_box;
    for (const Vector &x : points)
      box = hull(box, box_at(x));
    return box;
  }

  template <typename Points>
  Vector
  centroid(const Points &points)
  {
    // Starting from a corner keeps a coordinate exact where all agree in it.
    Vector sum{};
    for (const Vector &x : points)
      sum = moved(sum, 1, difference(x, points[0]));
    return moved(points[0], 1. / static_cast<double>(points.size()), sum);
  }

  /** The length, area or volume of a simplex. */
  inline double
  measure(const Simplex &simplex)
  {
    const Vector first = difference(simplex[1], simplex[0]);
    if (simplex.size() == 2)
      return norm(first);
    const Vector normal = cross(first, difference(simplex[2], simplex[0]));
    return simplex.size() == 3 ? norm(normal) / 2
                               : std::abs(dot(normal, difference(simplex[3], simplex[0]))) / 6;
  }

  /** The corners at the ends of its longest edge. */
  std::array<unsigned int, 2>
  longest_edge(const Simplex &simplex);

  /** Splits its longest edge at this share. */
  std::array<Simplex, 2>
  halves(const Simplex &simplex, double share);

  /** False if the box lies beyond one of its faces by more than `slack`. A triangle must lie in a
   * plane of constant z. */
  bool
  may_meet(const Simplex &simplex, const Box &box, double slack = 0);
} // namespace isoquad::internal

#endif
