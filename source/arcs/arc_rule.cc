#include "arcs/arc_rule.h"

namespace isoquad::internal
{
  void
  append_arc_rule(const Arc &arc, const Box &box, const LineRule &line, Rule &rule)
  {
    const unsigned int along = arc.axis, across = 1 - along;
    const bool forward = arc.control[0][along] < arc.control[2][along];
    const bool inside_is_above = forward == (along == 0);
    for (unsigned int q = 0; q < line.size(); ++q)
      {
        Vector x = arc.at(line.nodes[q]);
        x[across] = std::clamp(x[across], box[across].lo, box[across].hi);
        const Vector tangent = arc.tangent(line.nodes[q]);
        const double speed = norm(tangent);
        if (rule.wanted.surface)
          rule.surface.emplace_back(x, line.weights[q] * speed,
                                    Vector{tangent[1] / speed, -tangent[0] / speed, 0}, 0, arc.tag);
        for (unsigned int side = 0; side < 2; ++side)
          {
            const double length = std::abs(end_of(box[across], side) - x[across]);
            Segment segment = {
              x, {}, line.weights[q] * std::abs(tangent[along]) * length, &line, side};
            segment.start[across] = side == 0 ? box[across].lo : x[across];
            segment.step[across] = length;
            if (VolumePoints *const points = rule.side((side == 1) == inside_is_above);
                points != nullptr && length > resolution(box[across]))
              points->add(segment);
          }
      }
    for (unsigned int side = 0; side < 2; ++side)
      {
        const Box rectangle =
          halves(box, along, arc.control[(side == 0) == forward ? 0 : 2][along])[side];
        if (VolumePoints *const points = rule.side(arc.inside_beyond[side]);
            points != nullptr && rectangle[along].width() > resolution(box[along]))
          points->add(rectangle, line, 2 + side);
      }
  }
} // namespace isoquad::internal
