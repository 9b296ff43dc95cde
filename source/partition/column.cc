#include "partition/column.h"

#include "region/slopes.h"

namespace isoquad::internal
{
  std::optional<std::array<BoxColumn, 2>>
  BoxColumn::halves(const Slopes &slopes) const
  {
    const unsigned int axis = most_curved_axis(slopes, box, without(free_axes(box), height),
                                               {{{0, widths[0]}, {0, widths[1]}, {0, widths[2]}}});
    if (!can_split(box[axis]))
      return {};
    std::array<BoxColumn, 2> result = {*this, *this};
    result[0].box[axis].hi = result[1].box[axis].lo = split_position(box[axis]);
    return result;
  }

  SimplexColumn::SimplexColumn(const Simplex &simplex,
                               const unsigned int from,
                               const unsigned int to,
                               const std::array<double, 2> &reach)
    : box(bounding_box(simplex))
    , reach(reach)
    , heights{1, 0, simplex.size() == 3 ? 1. : 0.}
    , up(difference(simplex[to], simplex[from]))
    , n_corners(1)
  {
    faces[0].fill(simplex[from]);
    faces[1].fill(simplex[to]);
    for (unsigned int v = 0; v < simplex.size(); ++v)
      if (v != from && v != to)
        {
          faces[0][n_corners] = faces[1][n_corners] = simplex[v];
          ++n_corners;
        }
  }

  SimplexColumn::SimplexColumn(const BoxColumn &column, const std::array<unsigned int, 3> &corners)
    : box(column.box)
    , reach(column.reach)
    , heights{1, 1, 1}
    , up(along({}, column.height, box[column.height].width()))
    , n_corners(3)
  {
    for (unsigned int side = 0; side < 2; ++side)
      for (unsigned int v = 0; v < 3; ++v)
        faces[side][v] = column.on_face(column.base_corners()[corners[v]], side);
  }

  void
  SimplexColumn::turn()
  {
    for (std::array<Vector, 3> &face : faces)
      face = {face[1], face[2], face[0]};
    heights = {heights[1], heights[2], heights[0]};
  }

  BasePoint
  SimplexColumn::base_of(const Vector &x) const
  {
    const Vector offset = difference(x, faces[0][0]), first = along_outer(0, 0),
                 second = has_middle() ? along_middle(0) : Vector{0, 0, 1};
    const double volume = dot(first, cross(second, up));
    return {dot(offset, cross(second, up)) / volume,
            has_middle() ? dot(offset, cross(up, first)) / volume : 0};
  }

  std::optional<std::array<SimplexColumn, 2>>
  SimplexColumn::halves(const Slopes &) const
  {
    // The volumes of shorter edges would come near underflow.
    constexpr double least_length = 0x1p-200;
    const auto [a, b] = longest_edge({faces[0][0], faces[0][1], faces[0][2]});
    if (!(norm(difference(faces[0][b], faces[0][a])) >
          32 * epsilon * magnitude(box) + least_length))
      return {};
    std::array<SimplexColumn, 2> result = {*this, *this};
    for (unsigned int side = 0; side < 2; ++side)
      result[0].faces[side][b] = result[1].faces[side][a] =
        moved(faces[side][a], split_share, difference(faces[side][b], faces[side][a]));
    result[0].heights[b] = result[1].heights[a] =
      heights[a] + split_share * (heights[b] - heights[a]);
    for (SimplexColumn &half : result)
      half.box = hull(bounding_box(half.faces[0]), bounding_box(half.faces[1]));
    return result;
  }
} // namespace isoquad::internal
