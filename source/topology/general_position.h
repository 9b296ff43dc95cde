#ifndef isoquad_topology_general_position_h
#define isoquad_topology_general_position_h

#include "shape/solid/affine_view.h"

namespace isoquad::internal
{
  /** Calls `visit(part)` for the box itself, and for each of its faces, edges and corners. */
  template <typename Visit>
  void
  for_each_stratum(const Box &box, const Visit &visit)
  {
    const Axes axes = free_axes(box);
    for (Axes pinned = 0; pinned <= axes; ++pinned)
      for (unsigned int sides = 0; sides <= pinned && (pinned & ~axes) == 0; ++sides)
        if ((sides & ~pinned) == 0)
          {
            Box part = box;
            for (unsigned int i = 0; i < n_axes; ++i)
              part[i] = has(pinned, i) ? exactly(end_of(box[i], has(sides, i) ? 1 : 0)) : box[i];
            visit(part);
          }
  }

  /**
   * Whether a facet, in local coordinates, meets the faces, edges and corners of a box in the same
   * way however those move by `margin`, and bend from the view to the cell's own map. For that no
   * vertex may come near a face, no side near an edge, and the facet near no corner.
   */
  bool
  is_in_general_position(const Facet &facet,
                         const Box &box,
                         const Vector &margin,
                         const AffineView &view,
                         unsigned int dim);
} // namespace isoquad::internal

#endif
