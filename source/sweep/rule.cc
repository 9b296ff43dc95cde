#include "sweep/rule.h"

namespace isoquad::internal
{
  void
  VolumePoints::add(const Box &box, const LineRule &line, const PieceId piece)
  {
    const Axes axes = free_axes(box);
    if (axes == 0)
      return add({corner(box, 0), {}, 1, &point_rule(), piece});

    const unsigned int axis = lowest(axes), second = (axis + 1) % n_axes,
                       third = (axis + 2) % n_axes;
    const LineRule &across = has(axes, second) ? line : point_rule(),
                   &outer = has(axes, third) ? line : point_rule();
    Strip strip = {corner(box, 0), {}, {}, &line, piece, 0};
    strip.up[axis] = box[axis].width();
    strip.sideways[second] = box[second].width();
    for (unsigned int r = 0; r < outer.size(); ++r)
      {
        strip.origin[third] = box[third].lo + outer.nodes[r] * box[third].width();
        add(strip, across.size(), 0,
            [&, weight = measure(box, axes) * outer.weights[r]](const unsigned int q) {
              return Strip::Line{across.nodes[q], 0, 1, weight * across.weights[q]};
            });
      }
  }

  void
  VolumePoints::add(const Simplex &simplex, const unsigned int n)
  {
    add(simplex[0],
        {difference(simplex[1], simplex[0]), difference(simplex[2], simplex[0]),
         simplex.size() > 3 ? difference(simplex[3], simplex[0]) : Vector{}},
        simplex_rule(simplex.size() - 1, n));
  }
} // namespace isoquad::internal
