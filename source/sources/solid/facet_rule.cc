#include "sources/solid/facet_rule.h"

#include "rule/flat_rule.h"

#include <numeric>

namespace isoquad::internal
{
  /** For pieces in one plane: makes `polygon` their convex hull, and tells whether they fill it. */
  bool
  FacetRule::merge(const ClippedFacets &facets,
                   const std::uint32_t *const first,
                   const std::uint32_t *const last)
  {
    const unsigned int axis = main_axis(facets.pieces[*first].normal), u = (axis + 1) % n_axes,
                       v = (axis + 2) % n_axes;
    const auto turn = [=](const Vector &a, const Vector &b, const Vector &c) {
      return (b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u]);
    };
    const auto slack = [&](const Vector &a, const Vector &b) {
      return std::abs(b[u] - a[u]) * facets.rounding[v] +
             std::abs(b[v] - a[v]) * facets.rounding[u];
    };
    double missing = 0;
    points.clear();
    for (const std::uint32_t *index = first; index != last; ++index)
      for (std::uint32_t start = facets.pieces[*index].first, i = start;
           i < facets.pieces[*index].last; ++i)
        {
          points.push_back(facets.corners[i].x);
          missing -=
            i > start
              ? std::abs(turn(facets.corners[start].x, facets.corners[i - 1].x, points.back()))
              : 0;
        }

    // Andrew's monotone chain, and then the corners that are straight within rounding go.
    std::sort(points.begin(), points.end(), [=](const Vector &a, const Vector &b) {
      return std::pair(a[u], a[v]) < std::pair(b[u], b[v]);
    });
    polygon.clear();
    for (unsigned int chain = 0; chain < 2; ++chain)
      {
        const std::size_t kept = polygon.size();
        for (const Vector &x : points)
          {
            while (polygon.size() > kept + 1 &&
                   turn(polygon[polygon.size() - 2], polygon.back(), x) <= 0)
              polygon.pop_back();
            polygon.push_back(x);
          }
        polygon.pop_back();
        std::reverse(points.begin(), points.end());
      }
    for (std::size_t i = polygon.size(); i-- > 0 && polygon.size() > 3;)
      if (const Vector &before = polygon[(i > 0 ? i : polygon.size()) - 1],
          &after = polygon[(i + 1) % polygon.size()];
          turn(before, polygon[i], after) <= slack(before, after))
        polygon.erase(polygon.begin() + static_cast<std::ptrdiff_t>(i));
    for (std::size_t i = 2; i < polygon.size(); ++i)
      missing += turn(polygon[0], polygon[i - 1], polygon[i]);
    return polygon.size() > 2 &&
           std::abs(missing) <= 4 * slack(corner(facets.box, 0), corner(facets.box, 7));
  }

  void
  FacetRule::add_surface(const ClippedFacets &facets, const LineRule &line, Rule &rule)
  {
    const auto key = [&](const std::uint32_t i) {
      return std::tuple(facets.pieces[i].facet->plane, facets.pieces[i].facet->tag);
    };
    order.resize(facets.pieces.size());
    std::iota(order.begin(), order.end(), 0);
    if (std::any_of(facets.pieces.begin(), facets.pieces.end(),
                    [](const ClippedFacets::Piece &piece) { return piece.facet->flat_sides != 0; }))
      std::sort(order.begin(), order.end(), [&](const std::uint32_t a, const std::uint32_t b) {
        return std::pair(key(a), a) < std::pair(key(b), b);
      });
    PieceId last_piece = 0;
    const auto add = [&](const ClippedFacets::Piece &piece) {
      // A piece in a wall may lie beyond it by rounding.
      for (Vector &x : polygon)
        for (unsigned int i = 0; i < n_axes; ++i)
          x[i] = std::clamp(x[i], facets.box[i].lo, facets.box[i].hi);
      append_flat_surface(polygon.data(), polygon.size(), piece.normal,
                          piece.facet->tag != 0 ? piece.facet->tag : facets.tag, line, last_piece,
                          rule);
    };
    for (const std::uint32_t *first = order.data(), *const end = first + order.size(),
                             *last = first;
         first != end; first = last)
      {
        last =
          std::find_if(first, end, [&](const std::uint32_t i) { return key(i) != key(*first); });
        if (last - first > 1 && !rule.keeps_pieces_apart && count(facets.cell->axes) == 3 &&
            merge(facets, first, last))
          add(facets.pieces[*first]);
        else
          for (const std::uint32_t *index = first; index != last; ++index)
            {
              const ClippedFacets::Piece &piece = facets.pieces[*index];
              polygon.clear();
              for (std::uint32_t i = piece.first; i < piece.last; ++i)
                polygon.push_back(facets.corners[i].x);
              add(piece);
            }
      }
  }

  void
  FacetRule::add_polygons(const ClippedFacets &facets, const LineRule &line, Rule &rule)
  {
    using Point = PlanarCells::Point;
    const Box &box = facets.box;
    const unsigned int u = lowest(facets.cell->axes), v = lowest(without(facets.cell->axes, u));
    const auto flatten = [&](const Vector &x) {
      return Point{(x[u] - box[u].lo) / box[u].width(), (x[v] - box[v].lo) / box[v].width()};
    };
    const auto lift = [&](const Point &p) {
      Vector x = corner(box, 0);
      x[u] += p[0] * box[u].width();
      x[v] += p[1] * box[v].width();
      return x;
    };
    cells.corners = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    if (facets.simplex != nullptr)
      cells.corners = {flatten((*facets.simplex)[0]), flatten((*facets.simplex)[1]),
                       flatten((*facets.simplex)[2])};
    for (const ClippedFacets::Piece &piece : facets.pieces)
      if (!piece.is_flush)
        cells.segments.push_back(
          {{flatten(facets.corners[piece.first].x), flatten(facets.corners[piece.last - 1].x)}});
    PieceId last_piece = 0;
    cells.run(
      std::max(facets.rounding[u] / box[u].width(), facets.rounding[v] / box[v].width()),
      [&](const Point *const corners, const std::size_t n) {
        VolumePoints *const side = rule.side(facets.is_inside(lift(inner_point(corners, n))));
        bool is_box = n == 4;
        for (std::size_t i = 0; i < 4 && is_box; ++i)
          is_box =
            corners[i][0] == corners[(i + 1) % 4][0] || corners[i][1] == corners[(i + 1) % 4][1];
        if (side != nullptr && is_box)
          side->add(bounding_box(std::array{lift(corners[0]), lift(corners[2])}), line,
                    ++last_piece);
        for (std::size_t i = 2; i < n && side != nullptr && !is_box; ++i)
          side->add(Simplex{lift(corners[0]), lift(corners[i - 1]), lift(corners[i])}, line.size());
      });
  }

  void
  FacetRule::add_intervals(const ClippedFacets &facets, const LineRule &line, Rule &rule)
  {
    const unsigned int axis = lowest(facets.cell->axes);
    points = {corner(facets.box, 0), corner(facets.box, 7)};
    for (const ClippedFacets::Piece &piece : facets.pieces)
      if (!piece.is_flush)
        points.push_back(facets.corners[piece.first].x);
    std::sort(points.begin(), points.end());
    for (std::size_t i = 1; i < points.size(); ++i)
      if (const Box part = bounding_box(std::array{points[i - 1], points[i]});
          part[axis].width() > 0)
        if (VolumePoints *const side = rule.side(facets.is_inside(sample_point(part, 0))))
          side->add(part, line, i);
  }

  void
  FacetRule::append(const ClippedFacets &facets, const LineRule &line, Rule &rule)
  {
    if (rule.wanted.surface)
      add_surface(facets, line, rule);
    if (!rule.wanted.inside && !rule.wanted.outside)
      return;
    const unsigned int dim = count(facets.cell->axes);
    dim == 3 ? prisms.append(facets, line, rule)
             : (dim == 2 ? add_polygons(facets, line, rule) : add_intervals(facets, line, rule));
  }
} // namespace isoquad::internal
