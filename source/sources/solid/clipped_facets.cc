#include "sources/solid/clipped_facets.h"

#include "arithmetic/planar_cells.h"

namespace isoquad::internal
{
  namespace
  {
    /** The two sides of a face are looked at so many roundings from it. */
    constexpr double side_roundings = 12;
  } // namespace

  bool
  ClippedFacets::start(const Place &place, const Solid &new_solid, const PolynomialMap *const map)
  {
    static_cast<Place &>(*this) = place;
    solid = &new_solid;
    axes = cell->axes;
    if (map != nullptr || !view.is_identity)
      view = AffineView(map, box);
    if (!view.is_exact)
      return false;
    const std::bitset<2> sides = sides_held(*region);
    is_negated = !sides[0];
    constant = sides[0] == sides[1] ? std::optional<bool>(sides[0]) : std::nullopt;
    tag = tag_between(*region, [](const Surface &) { return std::bitset<2>(1); });
    for (unsigned int i = 0; i < n_axes; ++i)
      rounding[i] = std::max(cell->reach[i][0], cell->reach[i][1]) +
                    0.25 * solid->boundary.tolerance * view.scale(i);
    set_walls();
    if (plane)
      side_offset = side_roundings * rounding[lowest(~axes)];
    return true;
  }

  void
  ClippedFacets::set_walls()
  {
    walls.clear();
    plane.reset();
    for (unsigned int face = 0; face < 2 * solid->boundary.dim; ++face)
      {
        const Wall wall = {wall_of(box, face), reach[face / 2][face % 2],
                           static_cast<std::uint8_t>(first_wall + face)};
        if (!has(axes, face / 2))
          plane = wall;
        else if (simplex == nullptr)
          walls.push_back(wall);
      }
    for (unsigned int v = 0; simplex != nullptr && v < simplex->size(); ++v)
      {
        // Sorted corners give the two simplices at a face the same numbers.
        const bool is_triangle = simplex->size() == 4;
        std::array<Vector, 3> face{};
        for (unsigned int i = 0; i < 3; ++i)
          face[i] =
            i + 1 < simplex->size() ? (*simplex)[i < v ? i : i + 1] : Vector{infinity, 0, 0};
        std::sort(face.begin(), face.end());
        Vector across{};
        across[is_triangle ? 0 : lowest(~axes)] = 1;
        const Vector normal = normalized(
          cross(difference(face[1], face[0]), is_triangle ? difference(face[2], face[0]) : across));
        walls.push_back(
          {{face[0],
            moved({}, dot(normal, difference((*simplex)[v], face[0])) > 0 ? -1 : 1, normal)},
           reach[0][0],
           static_cast<std::uint8_t>(first_wall + v)});
      }
  }

  bool
  ClippedFacets::is_inside_at(const Vector &x, const double offset) const
  {
    const Vector y = offset != 0 && plane ? moved(x, offset, plane->half.normal) : x;
    return solid->contains(view.to_real(y)) != is_negated;
  }

  bool
  ClippedFacets::is_inside(const Vector &x) const
  {
    return constant ? *constant
                    : is_inside_at(x, side_offset) && (!plane || is_inside_at(x, -side_offset));
  }

  bool
  ClippedFacets::is_all_inside() const
  {
    const Vector x =
      simplex != nullptr ? inner_point(simplex->data(), simplex->size()) : sample_point(box, 0);
    return constant || !clear ? is_inside(x)
                              : solid->boundary.is_behind(view.to_real(x), *clear) != is_negated;
  }

  /** A wall that follows no axis of real space is known only near the cell, so it is its corners
   * that must lie in the facet's plane. */
  bool
  ClippedFacets::lies_in(const Piece &piece, const Wall &wall) const
  {
    if ((view.is_identity && simplex == nullptr) ||
        std::abs(dot(piece.normal, wall.half.normal)) < 0.999)
      return false;
    const HalfSpace own = {piece.triangle[0], piece.normal};
    for (unsigned int index = 0; index < (simplex != nullptr ? simplex->size() : 8); ++index)
      if (const Vector x = simplex != nullptr ? (*simplex)[index] : corner(box, index);
          std::abs(wall.half.height_of(x)) <= wall.reach && std::abs(own.height_of(x)) > wall.reach)
        return false;
    return true;
  }

  /** Replaces the corners by those of the facet's trace on the face. False if that bounds nothing.
   */
  bool
  ClippedFacets::cut_section(Piece &piece)
  {
    const unsigned int dim = solid->boundary.dim;
    const Wall &wall = plane.value();
    Vector heights{};
    for (unsigned int i = 0; i < dim; ++i)
      if (const double height = wall.half.height_of(piece.triangle[i]);
          std::abs(height) > wall.reach)
        heights[i] = height;
    corners.resize(piece.first);
    bool is_side = true;
    internal::clip(
      heights.data(), dim,
      [&](const std::size_t i) {
        if (heights[i] == 0)
          corners.push_back({piece.triangle[i], 0});
      },
      [&](const CutEdge &edge) {
        corners.push_back(
          {edge.point_between(piece.triangle[edge.inner], piece.triangle[edge.outer]), 0});
        is_side = false;
      });
    if (corners.size() - piece.first != dim - 1 || lies_in(piece, wall))
      return false;
    const unsigned int axis = lowest(~axes);
    for (std::size_t i = piece.first; i < corners.size(); ++i)
      corners[i].x[axis] = box[axis].lo;
    if (!std::all_of(walls.begin(), walls.end(), [&](const Wall &own) { return clip(piece, own); }))
      return false;
    if (!is_side)
      return true;

    // A facet that ends in the face bounds only one side of it. Where both are bounded, the upper
    // one counts.
    Vector outward = piece.normal;
    outward[axis] = 0;
    const Vector x =
      moved(corners[piece.first].x, 0.43, difference(corners.back().x, corners[piece.first].x));
    const double step = std::sqrt(side_offset * longest_side(box)) / norm(outward),
                 own = std::copysign(side_offset, heights[0] + heights[1] + heights[2]);
    return step < largest && is_inside(moved(x, -step, outward)) &&
           !is_inside_at(moved(x, step, outward), own) &&
           (own > 0 || is_inside_at(moved(x, step, outward), -own));
  }

  /** Clips the piece whose corners end the list. False if nothing is left. A piece in the wall
   * stays if the inside is on this side of it. */
  bool
  ClippedFacets::clip(Piece &piece, const Wall &wall)
  {
    const std::size_t n = corners.size() - piece.first;
    std::array<double, 3 + 4 * n_axes> heights;
    Interval range = {infinity, -infinity};
    for (std::size_t i = 0; i < n; ++i)
      {
        const double height = wall.half.height_of(corners[piece.first + i].x);
        heights[i] = std::abs(height) <= wall.reach ? 0 : height;
        range = hull(range, {heights[i], heights[i]});
      }
    if (range.is_zero() || lies_in(piece, wall))
      {
        piece.is_flush = true;
        return dot(piece.normal, wall.half.normal) > 0;
      }
    if (range.hi < 0 || range.lo >= 0)
      return range.hi < 0;
    scratch.assign(corners.begin() + piece.first, corners.end());
    corners.resize(piece.first);
    internal::clip(
      heights.data(), n,
      [&](const std::size_t i) {
        if (heights[i] <= 0)
          corners.push_back({scratch[i].x, heights[i] == 0 && heights[i + 1 < n ? i + 1 : 0] >= 0
                                             ? wall.number
                                             : scratch[i].side});
      },
      [&](const CutEdge &edge) {
        corners.push_back({edge.point_between(scratch[edge.inner].x, scratch[edge.outer].x),
                           edge.leaves ? wall.number : scratch[edge.outer].side});
      });
    corners.resize(std::min(corners.size(), piece.first + heights.size()));
    return true;
  }

  bool
  ClippedFacets::add(const Facet &facet)
  {
    Piece piece = {&facet, facet.corners, facet.normal, static_cast<std::uint32_t>(corners.size()),
                   0,      false};
    for (Vector &x : piece.triangle)
      x = view.to_local(x);
    piece.normal = moved({}, is_negated ? -1 : 1, view.normal_to_local(piece.normal));
    bool is_left = true;
    if (plane)
      is_left = cut_section(piece);
    else
      {
        for (unsigned int i = 0; i < solid->boundary.dim; ++i)
          corners.push_back({piece.triangle[i], static_cast<std::uint8_t>(i)});
        // Where a facet crosses a wall at a small angle, rounding moves the crossing far. The cells
        // on both sides agree on it if they clip there first.
        std::size_t first = 2 * std::size_t{main_axis(piece.normal)};
        if (simplex != nullptr)
          first = std::max_element(walls.begin(), walls.end(),
                                   [&](const Wall &a, const Wall &b) {
                                     return std::abs(dot(a.half.normal, piece.normal)) <
                                            std::abs(dot(b.half.normal, piece.normal));
                                   }) -
                  walls.begin();
        for (std::size_t i = first; i < first + walls.size() && is_left; ++i)
          is_left = clip(piece, walls[i < walls.size() ? i : i - walls.size()]);
      }
    piece.last = static_cast<std::uint32_t>(corners.size());
    if (is_left)
      pieces.push_back(piece);
    else
      corners.resize(piece.first);
    return is_left;
  }

  bool
  ClippedFacets::gather(const bool until_crossing)
  {
    // A point so many roundings from each wall is surely within the box.
    constexpr double clear_roundings = 0x1p10;
    pieces.clear();
    corners.clear();
    // It reaches beyond the points on both sides of a face, and beyond the tolerance of a ray.
    const Box near = view.to_real(inflated(box, moved({}, 2 * side_roundings, rounding)));
    clear = near;

    bool crosses = false;
    if (!constant)
      solid->boundary.for_each_near(near, [&](const Facet &facet) {
        if (!may_meet(facet, near, solid->boundary.dim))
          return true;
        clear.reset();
        if (!add(facet) || !until_crossing)
          return true;
        const Piece &piece = pieces.back();
        const Vector x =
          moved(corners[piece.first].x, 0.5,
                difference(corners[(piece.first + piece.last) / 2].x, corners[piece.first].x));
        crosses = std::all_of(walls.begin(), walls.end(), [&](const Wall &wall) {
          return wall.half.height_of(x) <
                 -clear_roundings * (rounding[0] + rounding[1] + rounding[2]);
        });
        return !crosses;
      });
    return crosses;
  }

  std::optional<Seam>
  ClippedFacets::thinning_split() const
  {
    // A split must leave both halves so many roundings wide.
    constexpr double least_roundings = 0x1p10;
    // A box with more facets than this is split, if that thins them out.
    constexpr std::size_t most_clipped_facets = 32;
    if (pieces.size() <= most_clipped_facets)
      return {};
    const auto n = static_cast<double>(pieces.size());
    std::vector<Box> extents(pieces.size(), empty_box);
    Vector middle{};
    double n_small = 0;
    for (std::size_t p = 0; p < pieces.size(); ++p)
      {
        for (std::uint32_t i = pieces[p].first; i < pieces[p].last; ++i)
          extents[p] = hull(extents[p], box_at(corners[i].x));
        middle = moved(middle, 1 / n, center(extents[p]));
        n_small += 4 * longest_side(extents[p]) < longest_side(box) ? 1 : 0;
      }
    // A simplex is always split across its longest edge, which helps only where the pieces are
    // small.
    if (const unsigned int axis = longest_axis(box, axes, unit_box(n_axes)); simplex != nullptr)
      return n_small > std::max(0.25 * n, 0.5 * most_clipped_facets) && can_split(box[axis])
               ? std::optional(Seam{axis, split_position(box[axis])})
               : std::nullopt;

    // The work on a box grows about as the square of its pieces. In the plane it grows hardly
    // faster than their number, so few of them may be cut in two.
    const double most_in_halves = count(axes) == 3 ? infinity : 1.2 * n;
    std::optional<Seam> best;
    double least_work = 0.9 * n * n;
    const auto position_along = [&](const unsigned int axis) {
      const double near_middle =
        middle[axis] +
        (split_share - 0.5) * std::min(middle[axis] - box[axis].lo, box[axis].hi - middle[axis]);
      // In the plane, a split through a corner spares its segments, and those of all corners in
      // line with it.
      const auto is_nearer = [&](const Corner &a, const Corner &b) {
        return std::abs(a.x[axis] - middle[axis]) < std::abs(b.x[axis] - middle[axis]);
      };
      return count(axes) == 2 ? std::min_element(corners.begin(), corners.end(), is_nearer)->x[axis]
                              : near_middle;
    };
    for (unsigned int axis = 0; axis < n_axes; ++axis)
      if (const double position = position_along(axis);
          std::min(position - box[axis].lo, box[axis].hi - position) >
          least_roundings * rounding[axis])
        {
          double below = 0, above = 0;
          for (const Box &extent : extents)
            {
              below += extent[axis].lo < position ? 1 : 0;
              above += extent[axis].hi > position || extent[axis].lo == position ? 1 : 0;
            }
          if (const double work = below * below + above * above;
              work < least_work && below + above <= most_in_halves)
            {
              least_work = work;
              best = {axis, position};
            }
        }
    return best;
  }
} // namespace isoquad::internal
