#include "topology/general_position.h"

#include "partition/cell.h"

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

    /** For a stratum along `axes`, which `near` holds. */
    bool
    crosses_cleanly(const Facet &facet,
                    const Box &near,
                    const Axes axes,
                    const AffineView &view,
                    const unsigned int dim)
    {
      if (count(axes) == dim || !may_meet(facet, near, dim))
        return true;
      for (unsigned int i = 0; i < dim; ++i)
        if (const Vector &a = facet.corners[i], &b = facet.corners[(i + 1) % dim];
            overlap(box_at(a), near) ||
            (dim == 3 && segment_meets(a, b, near, dim) &&
             (count(axes) < 2 || !pierces(difference(b, a), lowest(~axes), view))))
          return false;
      for (unsigned int axis = 0; axis < dim; ++axis)
        if (has(axes, axis) &&
            (view.is_exact || slope_along(facet.normal, axis, view).excludes_zero()))
          return true;
      return false;
    }
  } // namespace

  bool
  is_in_general_position(const Facet &facet,
                         const Box &box,
                         const Vector &margin,
                         const AffineView &view,
                         const unsigned int dim)
  {
    const Box own = inflated(facet.box(), margin);
    bool is_within = true, is_general = true;
    for (unsigned int i = 0; i < dim; ++i)
      is_within = is_within && own[i].lo > box[i].lo && own[i].hi < box[i].hi;
    if (!is_within)
      for_each_stratum(box, [&](const Box &part) {
        is_general = is_general &&
                     (!overlap(own, part) ||
                      crosses_cleanly(facet, inflated(part, margin), free_axes(part), view, dim));
      });
    return is_general;
  }
} // namespace isoquad::internal
