#include "sources/solid/prisms.h"

namespace isoquad::internal
{
  /** The best has the facets steeply ahead, and few of them above one another. */
  void
  Prisms::choose_direction()
  {
    const Simplex *const simplex = facets->simplex;
    constexpr std::array<std::array<unsigned int, 4>, 6> orders = {
      {{0, 1, 2, 3}, {0, 1, 3, 2}, {0, 2, 3, 1}, {1, 0, 2, 3}, {1, 0, 3, 2}, {2, 0, 1, 3}}};
    unsigned int best = 0;
    double best_score = -infinity;
    for (unsigned int i = 0; i < (simplex != nullptr ? orders.size() : n_axes); ++i)
      {
        Vector up{};
        up[i % n_axes] = 1;
        up = simplex != nullptr
               ? normalized(difference((*simplex)[orders[i][3]], (*simplex)[orders[i][0]]))
               : up;
        double above = 0, below = 0;
        for (const ClippedFacets::Piece &piece : facets->pieces)
          if (const double slope = dot(piece.normal, up); !piece.is_flush)
            (slope > 0 ? above : below) += std::abs(slope);
        if (const double score = above + below - 6 * std::min(above, below); score > best_score)
          std::tie(best, best_score) = std::pair(i, score);
      }
    edges = {};
    origin = simplex != nullptr ? (*simplex)[orders[best][0]] : corner(facets->box, 0);
    for (unsigned int i = 0; i < n_axes; ++i)
      if (const unsigned int axis = (best + 1 + i) % n_axes; simplex == nullptr)
        edges[i][axis] = facets->box[axis].width();
      else
        edges[i] = difference((*simplex)[orders[best][i + 1]], origin);
    lids = simplex != nullptr ? std::array{orders[best][0], orders[best][3]}
                              : std::array{2 * best, 2 * best + 1};
    top = {{}, 1, simplex != nullptr ? Point{-1, -1} : Point{}};
    inverse = cofactors(edges);
    scale = determinant(edges);
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        inverse[i] = moved({}, 1 / scale, inverse[i]);
        rounding[i] = change_over(box_at(inverse[i]), facets->rounding);
      }
    scale = std::abs(scale);
  }

  void
  Prisms::add_piece(const ClippedFacets::Piece &piece)
  {
    const Facet &facet = *piece.facet;
    const auto flatten = [&](const Vector &x) {
      const Vector offset = difference(x, origin);
      return Point{dot(inverse[0], offset), dot(inverse[1], offset)};
    };
    const std::vector<ClippedFacets::Corner> &corners = facets->corners;
    for (std::uint32_t i = piece.first; i < piece.last; ++i)
      // Of two neighbours, one adds their common edge.
      if (const unsigned int side = corners[i].side;
          side >= ClippedFacets::first_wall
            ? side - ClippedFacets::first_wall == lids[0] ||
                side - ClippedFacets::first_wall == lids[1]
            : !has(facet.flat_sides, side) &&
                (!facet.is_intact || facet.vertices[side] < facet.vertices[(side + 1) % 3]))
        base.segments.push_back(
          {{flatten(corners[i].x), flatten(corners[i + 1 < piece.last ? i + 1 : piece.first].x)}});

    const Vector slopes = edges * piece.normal;
    const std::array<Point, 3> p = {flatten(piece.triangle[0]), flatten(piece.triangle[1]),
                                    flatten(piece.triangle[2])};
    const double area = (p[1][0] - p[0][0]) * (p[2][1] - p[0][1]) -
                        (p[1][1] - p[0][1]) * (p[2][0] - p[0][0]),
                 sign = area > 0 ? 1 : -1;
    if (area == 0 || slopes[2] == 0)
      return;
    const Vector anchor = to_local(corners[piece.first].x);
    Roof &roof = roofs.emplace_back();
    for (unsigned int i = 0, j = 2; i < 3; j = i++)
      roof.sides[j] = {
        std::min(p[i], p[j]), 0, {sign * (p[j][1] - p[i][1]), sign * (p[i][0] - p[j][0])}};
    roof.height = {
      {anchor[0], anchor[1]}, anchor[2], {-slopes[0] / slopes[2], -slopes[1] / slopes[2]}};
    roof.is_inside_below = slopes[2] > 0;
  }

  /** The base is a fan of quadrilaterals, the last of which may be a triangle. */
  void
  Prisms::add_prism(const Point *const corners,
                    const std::size_t n,
                    const Level &lower,
                    const Level &upper,
                    VolumePoints &points)
  {
    // The two coordinates of the base, the start of the line and its length.
    const auto describe = [&](const std::size_t i) {
      const Point &p = corners[std::min(i, n - 1)];
      const double most = std::max(top.at(p), 0.), start = std::clamp(lower.at(p), 0., most);
      return std::array{p[0], p[1], start, std::clamp(upper.at(p), start, most) - start};
    };
    for (std::size_t i = 1; i + 1 < n; i += 2)
      {
        const std::array<double, 4> a = describe(0), b = describe(i), c = describe(i + 1),
                                    d = describe(i + 2);
        std::array<double, 4> along{}, across{}, twist{};
        for (unsigned int k = 0; k < 4; ++k)
          {
            along[k] = b[k] - a[k];
            across[k] = d[k] - a[k];
            twist[k] = (c[k] - d[k]) - along[k];
          }
        const double area = along[0] * across[1] - along[1] * across[0],
                     by_s = along[0] * twist[1] - along[1] * twist[0],
                     by_t = twist[0] * across[1] - twist[1] * across[0];
        const double least_area =
          0.25 * (rounding[0] + rounding[1]) * (std::abs(c[0] - a[0]) + std::abs(c[1] - a[1]));
        if (std::max({a[3], b[3], c[3], d[3]}) <= rounding[2] ||
            area + 0.5 * (by_s + by_t) <= least_area)
          continue;
        // A length or an area that varies along a direction raises the degree, which takes one more
        // point.
        const auto rule_for = [&](const double change_of_area,
                                  const double change_of_length) -> const LineRule & {
          return rule->has_tensor_pieces ||
                     (std::abs(change_of_area) <= least_area &&
                      std::abs(change_of_length) + std::abs(twist[3]) <= rounding[2])
                   ? *line
                   : *finer;
        };
        const LineRule &inner = rule_for(by_s, along[3]), &outer = rule_for(by_t, across[3]);
        ++last_piece;
        for (unsigned int r = 0; r < outer.size(); ++r)
          {
            const double t = outer.nodes[r], weight = scale * outer.weights[r],
                         first_area = area + t * by_t;
            std::array<double, 4> start{}, step{};
            for (unsigned int k = 0; k < 4; ++k)
              {
                start[k] = a[k] + t * across[k];
                step[k] = along[k] + t * twist[k];
              }
            points.add({moved(moved(origin, start[0], edges[0]), start[1], edges[1]),
                        moved(moved({}, step[0], edges[0]), step[1], edges[1]), edges[2], line,
                        last_piece},
                       inner.size(), 0, [&](const unsigned int q) {
                         const double s = inner.nodes[q], own_area = first_area + s * by_s,
                                      length = own_area > 0 ? start[3] + s * step[3] : 0;
                         return Strip::Line{s, start[2] + s * step[2], length,
                                            weight * inner.weights[q] * own_area * length};
                       });
          }
      }
  }

  void
  Prisms::add_column(const Point *const corners, const std::size_t n)
  {
    const Point p = inner_point(corners, n);
    const double most = top.at(p);
    stack.clear();
    for (const Roof &roof : roofs)
      if (std::min({roof.sides[0].at(p), roof.sides[1].at(p), roof.sides[2].at(p)}) >= 0)
        if (const double height = roof.height.at(p);
            height > rounding[2] && height < most - rounding[2])
          stack.emplace_back(height, &roof);
    std::sort(stack.begin(), stack.end());
    // The facets tell the sides, unless there are none, or two are too close to be told apart.
    const bool is_told =
      !stack.empty() &&
      std::adjacent_find(stack.begin(), stack.end(), [&](const auto &a, const auto &b) {
        return a.second->is_inside_below == b.second->is_inside_below ||
               b.first - a.first <= 64 * rounding[2];
      }) == stack.end();
    const Level bottom{};
    for (std::size_t i = 0; i <= stack.size(); ++i)
      {
        const Roof *const below = i > 0 ? stack[i - 1].second : nullptr, *const above =
                                                                           i < stack.size()
                                                                             ? stack[i].second
                                                                             : nullptr;
        const double start = below != nullptr ? stack[i - 1].first : 0,
                     end = above != nullptr ? stack[i].first : most;
        const bool is_inside =
          is_told ? (above != nullptr ? above->is_inside_below : !below->is_inside_below)
                  : facets->is_inside(moved(moved(moved(origin, p[0], edges[0]), p[1], edges[1]),
                                            0.5 * (start + end), edges[2]));
        if (VolumePoints *const points = rule->side(is_inside))
          add_prism(corners, n, below != nullptr ? below->height : bottom,
                    above != nullptr ? above->height : top, *points);
      }
  }

  void
  Prisms::append(const ClippedFacets &new_facets, const LineRule &new_line, Rule &new_rule)
  {
    facets = &new_facets;
    line = &new_line;
    finer = &gauss_rule(line->size() + 1);
    rule = &new_rule;
    last_piece = 0;
    choose_direction();
    roofs.clear();
    for (const ClippedFacets::Piece &piece : facets->pieces)
      if (!piece.is_flush)
        add_piece(piece);
    base.corners = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    if (facets->simplex != nullptr)
      base.corners.erase(base.corners.begin() + 2);
    base.run(0.5 * std::max(rounding[0], rounding[1]),
             [this](const Point *const corners, const std::size_t n) { add_column(corners, n); });
  }
} // namespace isoquad::internal
