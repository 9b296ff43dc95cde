#include "rule/rule.h"

namespace isoquad::internal
{
  void
  VolumePoints::grow(const std::size_t n)
  {
    // An odd length keeps the rows from sharing lines of the cache.
    const std::size_t length = 2 * n + 1;
    std::vector<double> larger(5 * length);
    for (std::size_t row = 0; row < 5; ++row)
      std::copy_n(table.data() + row * row_length, n_lines, &larger[row * length]);
    table.swap(larger);
    row_length = length;
  }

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
    Strip strip = {corner(box, 0), {}, {}, &line, piece};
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
  VolumePoints::add(const Simplex &simplex, const unsigned int n, const Vector &origin)
  {
    add(moved(origin, 1, simplex[0]),
        {difference(simplex[1], simplex[0]), difference(simplex[2], simplex[0]),
         simplex.size() > 3 ? difference(simplex[3], simplex[0]) : Vector{}},
        simplex_rule(simplex.size() - 1, n));
  }

  const LineRule &
  Rule::coarsened(const LineRule &line, const double share, const bool is_cut) const
  {
    if (accuracy == 0 || share > 0.6 || has_tensor_pieces)
      return line;
    // What is smooth on the cell loses two powers of the share with each point. A boundary that
    // fills its box loses about a digit.
    const double digits = -std::log10(accuracy),
                 needed = std::ceil(std::max(
                   {1., digits / (-2 * std::log10(0.5 * share)), is_cut ? digits - 1.01 : 0}));
    return needed < line.size() ? gauss_rule(static_cast<unsigned int>(needed)) : line;
  }

} // namespace isoquad::internal
