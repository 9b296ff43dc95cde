#include "sweep/rule.h"

namespace isoquad::internal
{
  void
  append_tensor_rule(const Box &box,
                     const LineRule &line,
                     const PieceId piece,
                     std::vector<Segment> &segments)
  {
    const Axes axes = free_axes(box);
    if (axes == 0)
      {
        static const LineRule point = {{0}, {1}};
        segments.push_back({corner(box, 0), 1, 1, &point, piece, 0});
        return;
      }
    const unsigned int axis = lowest(axes), second = (axis + 1) % n_axes,
                       third = (axis + 2) % n_axes;
    Segment segment = {corner(box, 0), box[axis].width(), 1, &line, piece, axis};
    const auto place = [&](const unsigned int i, const unsigned int q) {
      segment.start[i] = box[i].lo + line.nodes[q] * box[i].width();
      return has(axes, i) ? line.weights[q] * box[i].width() : 1;
    };
    for (unsigned int r = 0; r < (has(axes, third) ? line.size() : 1); ++r)
      {
        const double outer_weight = place(third, r);
        for (unsigned int q = 0; q < (has(axes, second) ? line.size() : 1); ++q)
          {
            segment.base_weight = outer_weight * place(second, q);
            segments.push_back(segment);
          }
      }
  }

  void
  append_simplex_rule(const unsigned int dim, const LineRule &line, std::vector<Segment> &segments)
  {
    for (unsigned int r = 0; r < (dim == 3 ? line.size() : 1); ++r)
      for (unsigned int q = 0; q < line.size(); ++q)
        {
          const double z = dim == 3 ? line.nodes[r] : 0, y = (1 - z) * line.nodes[q];
          segments.push_back({{0, y, z},
                              1 - y - z,
                              (dim == 3 ? line.weights[r] : 1) * (1 - z) * line.weights[q],
                              &line,
                              0,
                              0});
        }
  }
} // namespace isoquad::internal
