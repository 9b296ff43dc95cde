#include "sources/solid/facet.h"

#include "arithmetic/double_double.h"
#include "arithmetic/enclosure.h"

namespace isoquad::internal
{
  namespace
  {

    bool
    segment_meets(const Vector &a,
                  const Vector &b,
                  const Facet &facet,
                  const unsigned int dim,
                  const double tolerance)
    {
      Interval range = {0, 1};
      const double at_a = facet.height_of(a), at_b = facet.height_of(b);
      if (!narrow_to(range, at_a - tolerance, at_b - tolerance) ||
          !narrow_to(range, -at_a - tolerance, -at_b - tolerance))
        return false;
      for (unsigned int side = 0; side < dim; ++side)
        {
          const HalfSpace wall = {facet.corners[side], away_from(facet, side, dim)};
          if (const double slack = tolerance * norm(wall.normal);
              !narrow_to(range, wall.height_of(a) - slack, wall.height_of(b) - slack))
            return false;
        }
      // The walls of a sharp corner meet far beyond it.
      return narrow_to(range, a, b, padded(facet.box(), tolerance), dim);
    }

    /** The corners of `a` that `b` lacks, as bits. */
    unsigned int
    own_corners(const Facet &a, const Facet &b, const unsigned int dim)
    {
      unsigned int own = 0;
      for (unsigned int i = 0; i < dim; ++i)
        own |= a.vertices[i] != b.vertices[0] && a.vertices[i] != b.vertices[1] &&
                   a.vertices[i] != b.vertices[2]
                 ? 1U << i
                 : 0;
      return own;
    }

    bool
    lie_on_one_side(const Facet &facet,
                    const unsigned int corners,
                    const Facet &plane,
                    const double tolerance)
    {
      Interval heights = {infinity, -infinity};
      for (unsigned int i = 0; i < 3; ++i)
        if (const double height = plane.height_of(facet.corners[i]); has(corners, i))
          heights = hull(heights, {height, height});
      return heights.lo > tolerance || heights.hi < -tolerance;
    }
  } // namespace

  Vector
  away_from(const Facet &facet, const unsigned int side, const unsigned int dim)
  {
    const Vector along = difference(facet.corners[(side + 1) % dim], facet.corners[side]);
    return dim == 3 ? cross(along, facet.normal) : moved({}, -1, along);
  }

  Vector
  area_vector(const std::array<Vector, 3> &corners, const unsigned int dim)
  {
    const Vector u = difference(corners[1], corners[0]), v = difference(corners[2], corners[0]);
    if (dim == 2)
      return {u[1], -u[0], 0};
    Vector twice = cross(u, v);
    if (!(norm(twice) > 0.25 * norm(u) * norm(v)))
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          const auto side = [&](const unsigned int corner, const unsigned int offset) {
            return exact_sum(corners[corner][(i + offset) % n_axes],
                             -corners[0][(i + offset) % n_axes]);
          };
          twice[i] = (side(1, 1) * side(2, 2) - side(1, 2) * side(2, 1)).hi;
        }
    return moved({}, 0.5, twice);
  }

  bool
  may_meet(const Facet &facet, const Box &box, const unsigned int dim)
  {
    if (!overlap(facet.box(), box))
      return false;
    if (overlap(box_at(facet.corners[0]), box))
      return true;
    // Two convex sets that do not meet are apart along a normal, or across an edge of each.
    const Vector middle = center(box),
                 radii = {0.5 * box[0].width(), 0.5 * box[1].width(), 0.5 * box[2].width()};
    const std::array<Vector, 3> x = {difference(facet.corners[0], middle),
                                     difference(facet.corners[1], middle),
                                     difference(facet.corners[2], middle)};
    const auto are_apart = [&](const Vector &direction) {
      const auto [least, most] =
        std::minmax({dot(direction, x[0]), dot(direction, x[1]), dot(direction, x[2])});
      return std::max(least, -most) >
             dot(Vector{std::abs(direction[0]), std::abs(direction[1]), std::abs(direction[2])},
                 radii);
    };
    if (are_apart(facet.normal))
      return false;
    double gap = 0;
    for (unsigned int side = 0; side < 3 && dim == 3; ++side)
      for (unsigned int axis = 0; axis < n_axes; ++axis)
        {
          const unsigned int i = (axis + 1) % 3, j = (axis + 2) % 3;
          const Vector e = difference(x[(side + 1) % 3], x[side]);
          const auto height = [&](const Vector &y) { return e[j] * y[i] - e[i] * y[j]; };
          const double a = height(x[0]), b = height(x[1]), c = height(x[2]);
          gap = std::max(gap, std::max(std::min({a, b, c}), -std::max({a, b, c})) -
                                (std::abs(e[j]) * radii[i] + std::abs(e[i]) * radii[j]));
        }
    return gap == 0;
  }

  bool
  are_in_contact(const Facet &a, const Facet &b, const unsigned int dim, const double tolerance)
  {
    const unsigned int of_a = own_corners(a, b, dim), of_b = own_corners(b, a, dim);
    if (of_a == 0 || of_b == 0)
      return true;
    // Neighbours meet elsewhere only if they lie in one plane, on the same side of their ridge.
    if (count(of_a) == 1)
      {
        const unsigned int side = (lowest(of_a) + 1) % dim;
        return dot(away_from(a, side, dim), difference(b.corners[lowest(of_b)], a.corners[side])) <
                 0 &&
               !(lie_on_one_side(a, of_a, b, tolerance) && lie_on_one_side(b, of_b, a, tolerance));
      }
    if (lie_on_one_side(a, of_a, b, tolerance) || lie_on_one_side(b, of_b, a, tolerance))
      return false;
    for (unsigned int i = 0, j = dim - 1; i < dim; j = i++)
      if ((has(of_a, i) && has(of_a, j) &&
           segment_meets(a.corners[i], a.corners[j], b, dim, tolerance)) ||
          (has(of_b, i) && has(of_b, j) &&
           segment_meets(b.corners[i], b.corners[j], a, dim, tolerance)))
        return true;
    return false;
  }

  std::optional<Hit>
  hit_by(const Facet &facet,
         const Vector &origin,
         const Vector &direction,
         const unsigned int dim,
         const double tolerance)
  {
    const double slope = dot(facet.normal, direction), distance = -facet.height_of(origin) / slope;
    if (!(distance >= 0))
      return {};
    const Vector x = moved(origin, distance, direction);
    const double uncertainty = tolerance / std::abs(slope) + 4 * epsilon * distance;
    bool is_clear = true;
    for (unsigned int side = 0; side < dim; ++side)
      {
        const Vector away = away_from(facet, side, dim);
        const double beyond = dot(away, difference(x, facet.corners[side])),
                     slack =
                       uncertainty * (std::abs(away[0]) + std::abs(away[1]) + std::abs(away[2]));
        if (beyond > slack)
          return {};
        is_clear = is_clear && (beyond < -slack || has(facet.flat_sides, side));
      }
    return overlap(padded(box_at(x), uncertainty), facet.box())
             ? std::optional(Hit{distance, slope > 0, is_clear})
             : std::nullopt;
  }

  NearestPoint
  nearest_point(const Facet &facet, const Vector &x, const unsigned int dim)
  {
    NearestPoint best = {moved(x, -facet.height_of(x), facet.normal), 2, {}};
    double least = infinity;
    for (unsigned int side = 0; side < (dim == 3 ? 3 : 1); ++side)
      if (const Vector &a = facet.corners[side];
          dim == 2 || dot(away_from(facet, side, dim), difference(x, a)) > 0)
        {
          const Vector along = difference(facet.corners[(side + 1) % dim], a);
          const double t = std::clamp(dot(difference(x, a), along) / dot(along, along), 0., 1.);
          if (const Vector y = moved(a, t, along); norm(difference(x, y)) < least)
            {
              least = norm(difference(x, y));
              best = {y, t > 0 && t < 1 ? 1U : 0U, normalized(along)};
            }
        }
    return best;
  }
} // namespace isoquad::internal
