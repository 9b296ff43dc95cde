#include "sources/solid/stratum.h"

#include "region/cell.h"

namespace isoquad::internal
{
  namespace
  {
    Interval
    slope_along(const Vector &normal, const unsigned int axis, const AffineView &view)
    {
      return view.slopes[0][axis] * normal[0] + view.slopes[1][axis] * normal[1] +
             view.slopes[2][axis] * normal[2];
    }

    /** Whether a direction is nowhere tangent to the face across `axis`. */
    bool
    pierces(const Vector &along, const unsigned int axis, const AffineView &view)
    {
      return view.is_exact ||
             (cofactor(view.slopes, 0, axis) * along[0] +
              cofactor(view.slopes, 1, axis) * along[1] + cofactor(view.slopes, 2, axis) * along[2])
               .excludes_zero();
    }

    /** A coordinate, or after those their sum. */
    double
    height_along(const unsigned int direction, const Vector &x)
    {
      return direction < n_axes ? x[direction] : x[0] + x[1] + x[2];
    }
  } // namespace

  Stratum::Stratum(const unsigned int vertices)
    : vertices(vertices)
    , slant{has(vertices, 0) ? 0. : 1., 1}
  {
    for (unsigned int i = 0; i < n_axes; ++i)
      box[i] = {vertices == 2U << i ? 1. : 0., has(vertices, i + 1) ? 1. : 0.};
  }

  void
  Stratum::for_each_part(const std::function<void(const Stratum &)> &visit) const
  {
    for (unsigned int some = 1; some < vertices; ++some)
      if ((some & ~vertices) == 0)
        visit(Stratum(some));
    if (vertices == 0)
      for_each_rim_part(box, [&](const Box &part) { visit(Stratum(part)); });
  }

  Vector
  Stratum::sample(const unsigned int index) const
  {
    const Vector x = sample_point(box, index);
    const double sum = height_along(n_axes, x) + (has(vertices, 0) ? split_share : 0);
    return vertices == 0 ? x : Vector{x[0] / sum, x[1] / sum, x[2] / sum};
  }

  Interval
  Stratum::chord(const Vector &a, const Vector &b) const
  {
    Interval shares = whole_line;
    for (unsigned int i = 0; i <= n_axes; ++i)
      {
        const Interval range = i < n_axes ? box[i] : slant;
        if (const double start = height_along(i, a), step = height_along(i, b) - start;
            step != 0 && range.width() > 0)
          shares = intersection(shares, {(end_of(range, step > 0 ? 0 : 1) - start) / step,
                                         (end_of(range, step > 0 ? 1 : 0) - start) / step});
      }
    return shares;
  }

  std::vector<Vector>
  Stratum::clip(std::vector<Vector> corners, const Vector &margin) const
  {
    std::vector<Vector> old;
    std::vector<double> heights;
    for (unsigned int wall = 0; wall < 2 * n_axes + (vertices != 0 ? 2 : 0); ++wall)
      {
        const unsigned int axis = wall / 2;
        const double sign = wall % 2 == 0 ? -1 : 1,
                     end = end_of(axis < n_axes ? box[axis] : slant, wall % 2) +
                           sign * (height_along(axis, margin) + (axis < n_axes ? 0 : 16 * epsilon));
        old.swap(corners);
        corners.clear();
        heights.clear();
        for (const Vector &x : old)
          heights.push_back(sign * (height_along(axis, x) - end));
        internal::clip(
          heights.data(), old.size(),
          [&](const std::size_t i) {
            if (heights[i] <= 0)
              corners.push_back(old[i]);
          },
          [&](const CutEdge &edge) {
            corners.push_back(edge.point_between(old[edge.inner], old[edge.outer]));
            if (axis < n_axes)
              corners.back()[axis] = end;
          });
      }
    return corners;
  }

  bool
  Stratum::meets(const Facet &facet, const Vector &margin, const unsigned int dim) const
  {
    return may_meet(facet, inflated(box, margin), dim) &&
           (vertices == 0 || !clip({facet.corners.begin(), facet.corners.end()}, margin).empty());
  }

  bool
  Stratum::meets(const Vector &a, const Vector &b, const Vector &margin) const
  {
    return segment_meets(a, b, inflated(box, margin), n_axes) &&
           (vertices == 0 || !clip({a, b}, margin).empty());
  }

  bool
  Stratum::crosses_cleanly(const Facet &facet,
                           const Vector &margin,
                           const AffineView &view,
                           const unsigned int dim) const
  {
    if (dimension() == dim || !meets(facet, margin, dim))
      return true;
    const Axes axes = free_axes(box);
    for (unsigned int i = 0; i < dim; ++i)
      if (const Vector &a = facet.corners[i], &b = facet.corners[(i + 1) % dim];
          meets(a, a, margin) ||
          (dim == 3 && meets(a, b, margin) &&
           (dimension() < 2 || !pierces(difference(b, a), lowest(~axes), view))))
        return false;
    for (unsigned int axis = 0; axis < dim; ++axis)
      if (has(axes, axis) &&
          (view.is_exact || slope_along(facet.normal, axis, view).excludes_zero()))
        return true;
    return false;
  }

  bool
  Stratum::is_in_general_position(const Facet &facet,
                                  const Vector &margin,
                                  const AffineView &view,
                                  const unsigned int dim) const
  {
    const Box own = inflated(facet.box(), margin);
    bool is_within = vertices == 0, is_general = crosses_cleanly(facet, margin, view, dim);
    for (unsigned int i = 0; i < dim; ++i)
      is_within = is_within && own[i].lo > box[i].lo && own[i].hi < box[i].hi;
    if (!is_within)
      for_each_part([&](const Stratum &part) {
        is_general = is_general && part.crosses_cleanly(facet, margin, view, dim);
      });
    return is_general;
  }
} // namespace isoquad::internal
