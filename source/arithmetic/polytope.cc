#include "arithmetic/polytope.h"

#include "arithmetic/clip.h"

#include <algorithm>

namespace isoquad::internal
{
  namespace
  {
    /** Puts the corners of a convex polygon in order. */
    void
    order_corners(Polygon &corners)
    {
      std::sort(corners.begin(), corners.end());
      corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
      if (corners.size() < 4)
        return;
      const Vector middle = centroid(corners);
      Vector first{}, normal{};
      for (const Vector &x : corners)
        first = norm(difference(x, middle)) > norm(first) ? difference(x, middle) : first;
      first = moved({}, 1 / norm(first), first);
      for (const Vector &x : corners)
        if (const Vector own = cross(first, difference(x, middle)); norm(own) > norm(normal))
          normal = own;
      // Measuring each direction by the polygon's own extent keeps the angles of a sliver apart.
      const double breadth = norm(normal);
      const Vector second = cross(moved({}, 1 / breadth, normal), first);
      double length = 0;
      for (const Vector &x : corners)
        length = std::max(length, std::abs(dot(difference(x, middle), first)));
      const auto angle = [&](const Vector &x) {
        return std::atan2(dot(difference(x, middle), second) / breadth,
                          dot(difference(x, middle), first) / length);
      };
      if (breadth > 0)
        std::sort(corners.begin(), corners.end(),
                  [&](const Vector &a, const Vector &b) { return angle(a) < angle(b); });
    }
  } // namespace

  Polytope
  as_polytope(const Box &box)
  {
    Polytope faces;
    for (unsigned int axis = 0; axis < n_axes; ++axis)
      for (unsigned int side = 0; side < (box[axis].width() > 0 ? 2U : 1U); ++side)
        if (const unsigned int start = side << axis, u = 1U << (axis + 1) % n_axes,
            v = 1U << (axis + 2) % n_axes;
            (free_axes(box) & (u | v)) == (u | v))
          faces.push_back({corner(box, start), corner(box, start | u), corner(box, start | u | v),
                           corner(box, start | v)});
    return faces;
  }

  Polytope
  as_polytope(const Simplex &simplex)
  {
    Polytope faces;
    for (unsigned int first = 0; first < (simplex.size() > 3 ? 4U : 1U); ++first)
      faces.push_back({simplex[first], simplex[(first + 1) % 4], simplex[(first + 2) % 4]});
    return faces;
  }

  Halves
  split(const Polytope &polytope, const std::function<double(const Vector &)> &height)
  {
    Halves halves;
    std::vector<double> heights;
    for (const Polygon &face : polytope)
      {
        heights.resize(face.size());
        std::transform(face.begin(), face.end(), heights.begin(), height);
        std::array<Polygon, 2> parts;
        const auto add = [&](const Vector &x, const double own) {
          for (unsigned int side = 0; side < 2; ++side)
            if (side == 0 ? own <= 0 : own >= 0)
              parts[side].push_back(x);
          if (own == 0)
            halves.section.push_back(x);
        };
        clip(
          heights.data(), face.size(), [&](const std::size_t i) { add(face[i], heights[i]); },
          [&](const CutEdge &edge) {
            add(edge.point_between(face[edge.inner], face[edge.outer]), 0);
          });
        const auto [least, most] = std::minmax_element(heights.begin(), heights.end());
        for (unsigned int side = 0; side < 2; ++side)
          if (side == 0 ? *least < 0 : *most > 0)
            halves.sides[side].push_back(std::move(parts[side]));
      }
    if (halves.sides[0].empty() || halves.sides[1].empty())
      return {{halves.sides[1].empty() ? polytope : Polytope(),
               halves.sides[1].empty() ? Polytope() : polytope},
              {}};
    order_corners(halves.section);
    for (unsigned int side = 0; side < 2 && polytope.size() > 1 && halves.section.size() > 2;
         ++side)
      halves.sides[side].push_back(halves.section);
    return halves;
  }

  void
  for_each_simplex(const Polytope &polytope, const std::function<void(const Simplex &)> &visit)
  {
    const Vector apex = polytope[0][0];
    for (const Polygon &face : polytope)
      for (std::size_t i = 2; i < face.size() && (polytope.size() == 1 ||
                                                  std::count(face.begin(), face.end(), apex) == 0);
           ++i)
        visit(polytope.size() == 1 ? Simplex{face[0], face[i - 1], face[i]}
                                   : Simplex{apex, face[0], face[i - 1], face[i]});
  }
} // namespace isoquad::internal
