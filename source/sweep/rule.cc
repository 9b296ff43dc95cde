#include "sweep/rule.h"

namespace isoquad::internal
{
  void
  VolumePoints::add(const Box &box, const LineRule &line, const PieceId piece)
  {
    const Axes axes = free_axes(box);
    if (axes == 0)
      {
        segments.emplace_back(corner(box, 0), 1, Vector{}, &point_rule(), piece);
        return;
      }
    const unsigned int axis = lowest(axes), second = (axis + 1) % n_axes,
                       third = (axis + 2) % n_axes;
    Segment segment = {corner(box, 0), 0, {}, &line, piece};
    segment.step[axis] = box[axis].width();
    const auto place = [&](const unsigned int i, const unsigned int q) {
      segment.start[i] = box[i].lo + line.nodes[q] * box[i].width();
      return has(axes, i) ? line.weights[q] * box[i].width() : 1;
    };
    for (unsigned int r = 0; r < (has(axes, third) ? line.size() : 1); ++r)
      {
        const double outer_weight = box[axis].width() * place(third, r);
        for (unsigned int q = 0; q < (has(axes, second) ? line.size() : 1); ++q)
          {
            segment.weight = outer_weight * place(second, q);
            segments.push_back(segment);
          }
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
