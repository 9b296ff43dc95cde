#ifndef isoquad_arithmetic_clip_h
#define isoquad_arithmetic_clip_h

#include "arithmetic/box.h"

namespace isoquad::internal
{
  /** The points x with dot(normal, x - point) <= 0. */
  struct HalfSpace
  {
    double
    height_of(const Vector &x) const
    {
      return dot(normal, difference(x, point));
    }

    Vector point;
    Vector normal;
  };

  /** The half-space that holds a box and ends at its face 2 * axis + side. */
  inline HalfSpace
  wall_of(const Box &box, const unsigned int face)
  {
    HalfSpace wall = {corner(box, face % 2 == 0 ? 0 : 7), {}};
    wall.normal[face / 2] = face % 2 == 0 ? -1 : 1;
    return wall;
  }

  /** The share of the way from a value to one of the other sign at which their mix is zero. */
  inline double
  crossing_share(const double a, const double b)
  {
    return a / (a - b);
  }

  /** An edge that a plane cuts. It counts from its inner end, whose height is negative, so that all
   * polygons which share it find the same point. */
  struct CutEdge
  {
    template <typename Point>
    Point
    point_between(const Point &at_inner, const Point &at_outer) const
    {
      Point x;
      for (std::size_t i = 0; i < x.size(); ++i)
        x[i] = at_inner[i] + share * (at_outer[i] - at_inner[i]);
      return x;
    }

    /** The numbers of its corners. */
    std::size_t inner, outer;
    double share;
    /** Whether it was met on the way from its inner end. */
    bool leaves;
  };

  /** The edges of a polygon whose corners are in order. Two corners have one edge. */
  struct RingEdges
  {
    template <typename Visit>
    void
    operator()(const std::size_t corner, const std::size_t n_corners, const Visit &visit) const
    {
      if (corner + 1 < n_corners || n_corners > 2)
        visit(corner + 1 < n_corners ? corner + 1 : 0);
    }
  };

  /**
   * Cuts a convex polytope by a plane. It calls `corner(number)` for each old corner, which belongs
   * to the side that its height tells, and `cut(CutEdge)` for each new one, which belongs to both.
   * For a polygon they come in order.
   *
   * @param heights Of the corners over the plane. They must be exactly zero for those that count as
   * on it.
   * @param edges `edges(corner, n_corners, visit)` visits the corners that the edges from one lead
   * to, so that each edge is met once.
   */
  template <typename Corner, typename Cut, typename Edges = RingEdges>
  void
  clip(const double *const heights,
       const std::size_t n_corners,
       const Corner &corner,
       const Cut &cut,
       const Edges &edges = {})
  {
    for (std::size_t from = 0; from < n_corners; ++from)
      {
        corner(from);
        edges(from, n_corners, [&](const std::size_t to) {
          if (const std::size_t inner = heights[from] < 0 ? from : to, outer = from + to - inner;
              heights[inner] < 0 && heights[outer] > 0)
            cut(
              CutEdge{inner, outer, crossing_share(heights[inner], heights[outer]), inner == from});
        });
      }
  }

  /** Narrows the range of t for which a + t (b - a) lies in a half-space, from the heights of a and
   * b. False once it is empty. */
  inline bool
  narrow_to(Interval &range, const double at_a, const double at_b)
  {
    if (at_a > 0 && at_b > 0)
      return false;
    if (at_a > 0)
      range.lo = std::max(range.lo, crossing_share(at_a, at_b));
    else if (at_b > 0)
      range.hi = std::min(range.hi, crossing_share(at_a, at_b));
    return range.lo <= range.hi;
  }
} // namespace isoquad::internal

#endif
