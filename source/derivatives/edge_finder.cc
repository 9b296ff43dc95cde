#include "derivatives/edge_finder.h"

#include "partition/coincidence.h"
#include "region/cell.h"
#include "region/quadric_surface.h"
#include "search/search.h"
#include <utility>

namespace isoquad::internal
{
  EdgePoint
  EdgePoint::mapped(const Matrix &jacobian) const
  {
    const Matrix normals = cofactors(jacobian);
    const auto real_normal = [&](const Vector &n) {
      return moved({}, determinant(jacobian) < 0 ? -1 : 1, normalized(normals * n));
    };
    EdgePoint real = *this;
    real.tangent = normalized(jacobian * tangent);
    real.weight *= norm(jacobian * tangent);
    real.wall_normal = wall ? real_normal(wall_normal) : Vector{};
    for (EdgeSide &side : real.sides)
      {
        const Vector inward = jacobian * side.inward;
        side.normal = real_normal(side.normal);
        side.inward = normalized(moved(inward, -dot(inward, real.tangent), real.tangent));
      }
    return real;
  }

  void
  EdgeFinder::start(const ShapeInCell &problem)
  {
    cell = &problem;
    points.clear();
    unresolved.reset();
    has_kink_in_end = false;
    workspace.restart();
    slack =
      8 * std::max(16 * epsilon * std::max(magnitude(problem.box), 2 * longest_side(problem.box)),
                   magnitude(box_at(problem.reach.value_or(Vector{}))));
  }

  std::vector<HalfSpace>
  EdgeFinder::walls_of(const Box &box) const
  {
    std::vector<HalfSpace> all = cell->is_simplex ? walls : std::vector<HalfSpace>();
    for (unsigned int wall = 0; wall < 2 * cell->dim; ++wall)
      all.push_back(wall_of(box, wall));
    return all;
  }

  std::optional<EdgePoint>
  EdgeFinder::claim(const Vector &x, const Vector &tangent, Wedge wedge, const double tolerance)
  {
    if (!has_kink(wedge) && wedge[0].tag == wedge[1].tag)
      return {};
    // A face belongs to the cell that holds the inside next to it.
    std::array<unsigned int, 2> left{}, entered{};
    for (unsigned int wall = 0; wall < walls.size(); ++wall)
      for (unsigned int i = 0; i < 2 && std::abs(walls[wall].height_of(x)) <= tolerance; ++i)
        {
          const double rise = dot(wedge[i].inward, walls[wall].normal);
          left[i] |=
            (std::abs(rise) > least_edge_angle ? rise : -dot(wedge[i].normal, walls[wall].normal)) >
                0
              ? 1U << wall
              : 0;
          entered[i] |= rise < -least_edge_angle ? 1U << wall : 0;
        }
    // The face that points most in one fixed direction of real space reports the edge.
    const EdgePoint real = EdgePoint{x, tangent, 1, wedge, {}, {}}.mapped(
      map != nullptr ? map->at(x).second : Motion().rotation);
    const bool is_second = (left[0] & ends) != 0 ||
                           ((left[1] & ends) == 0 &&
                            dot(difference(real.sides[1].inward, real.sides[0].inward),
                                {0.7548776662466927, 0.5698402909980532, 0.3247179572447460}) > 0);
    const unsigned int own = is_second ? 1 : 0, beyond = left[1 - own] & ends;
    if (left[own] != 0 || (beyond != 0 && !has_kink(wedge)))
      return {};
    EdgePoint point = {x, tangent, 1, {wedge[own], wedge[1 - own]}, {}, {}};
    has_kink_in_end = has_kink_in_end || beyond != 0 || (entered[0] & entered[1] & ends) != 0;
    for_each_member(beyond & entered[own], [&](const unsigned int wall) {
      point.wall = wall;
      point.wall_normal = walls[wall].normal;
    });
    return beyond == 0 || point.wall ? std::optional(point) : std::nullopt;
  }

  std::vector<Wedge>
  EdgeFinder::wedges_near(const Vector &x, const Vector &tangent)
  {
    Signs through = 0;
    // The first holds a point that is off by more than rounding, and the second keeps close edges
    // apart.
    constexpr std::array radius_shares = {0x1p-22, 0x1p-36};
    for (const double share : radius_shares)
      {
        const double radius = std::max(share * longest_side(cell->box), slack);
        Box box = padded(box_at(x), radius, cell->dim);
        for (unsigned int i = 0; i < cell->dim; ++i)
          box[i] = intersection(box[i], cell->box[i]);
        tiny.reduce(cell->shape->region[0], box, cell->dim, slack, workspace);
        if (tiny.open_all())
          return tiny.wedges_at(x, tangent, slack, through, workspace);
      }
    unresolved = x;
    return {};
  }

  void
  EdgeFinder::add_curve(const CrossingCurve &curve,
                        const Box &box,
                        const std::vector<Pair> &traced,
                        const std::size_t number)
  {
    std::vector<HalfSpace> bounds = walls_of(box);
    const auto for_each_piece = [&](std::vector<double> &breaks, const auto &visit) {
      std::sort(breaks.begin(), breaks.end());
      for (std::size_t i = 1; i < breaks.size(); ++i)
        if (const Interval piece = {breaks[i - 1], breaks[i]};
            cell->dim == 2 || piece.width() > curve.slack)
          visit(piece, curve.at(piece.lo + split_share * piece.width()));
    };
    const auto add_piece = [&](const Interval piece, const CrossingCurve::Point &probe) {
      Signs through = 0;
      const std::vector<Wedge> wedges =
        local.wedges_at(probe.x, probe.tangent, curve.slack, through, workspace);
      if (std::any_of(traced.data(), traced.data() + number, [&](const Pair &pair) {
            return has(through, pair[0]) && has(through, pair[1]);
          }))
        return;
      const LineRule &rule = cell->dim == 2 ? point_rule() : gauss_rule(line->size() + 2);
      for (const Wedge &wedge : wedges)
        if (const std::optional<EdgePoint> claimed =
              claim(probe.x, probe.tangent, wedge, curve.slack))
          for (unsigned int q = 0; q < rule.size(); ++q)
            {
              const auto [x, target, tangent] = curve.at(piece.lo + rule.nodes[q] * piece.width());
              points.push_back(
                {x,
                 tangent,
                 cell->dim == 2 ? 1 : rule.weights[q] * piece.width() / tangent[curve.axis],
                 {claimed->sides[0].at(x, tangent, workspace),
                  claimed->sides[1].at(x, tangent, workspace)},
                 claimed->wall,
                 claimed->wall_normal});
            }
    };

    // Each wall leaves the stretches on its inner side. One that the curve may lie in is put off to
    // the end, since its test tells nothing where another wall has ended the curve.
    bool is_proved = true;
    std::vector<Interval> stretches = {box[curve.axis]};
    for (std::size_t i = 0, n_walls = bounds.size(); i < bounds.size(); ++i)
      if (const HalfSpace wall = bounds[i];
          std::abs(wall.normal[curve.axis]) < 1 || cell->is_simplex)
        for (const Interval stretch : std::exchange(stretches, {}))
          {
            QuadricSurface plane;
            plane.set_plane(wall.normal, wall.point);
            std::vector<double> breaks = {stretch.lo, stretch.hi};
            const CrossingCurve::Findings found =
              cell->dim == 2 ? CrossingCurve::Findings()
                             : curve.add_breaks({&plane, {}, 0}, true, stretch, breaks);
            if (i < n_walls && (found.touches || !found.is_complete))
              {
                bounds.push_back(wall);
                stretches.push_back(stretch);
                continue;
              }
            is_proved = is_proved && found.is_complete;
            for_each_piece(breaks, [&](const Interval piece, const CrossingCurve::Point &probe) {
              if (wall.height_of(probe.target) <= curve.slack)
                stretches.push_back(piece);
            });
          }
    for (const Interval stretch : stretches)
      {
        std::vector<double> breaks = {stretch.lo, stretch.hi};
        for (const OpenSurface &other : local.surfaces)
          if (cell->dim == 3 &&
              other.surface->may_cross(*local.surfaces[traced[number][0]].surface) &&
              other.surface->may_cross(*local.surfaces[traced[number][1]].surface))
            is_proved = curve.add_breaks(other, false, stretch, breaks).is_complete && is_proved;
        for_each_piece(breaks, add_piece);
      }
    if (!is_proved)
      unresolved = center(box);
  }

  bool
  EdgeFinder::add_sides(const Surface &surface, const Box &box)
  {
    std::vector<OwnCut::Side> sides;
    if (!surface.has_own_cut() || !local.cut_of(surface)->list_sides(surface, box, slack, sides))
      return false;

    const unsigned int dim = cell->dim;
    const std::vector<HalfSpace> bounds = walls_of(box);
    const LineRule &rule = dim == 2 ? point_rule() : *line;
    for (const OwnCut::Side &side : sides)
      {
        const Vector &a = side.ends[0], &b = side.ends[1], way = difference(b, a);
        Interval range = {0, 1};
        const auto stays = [&](const HalfSpace &wall) {
          const double at_a = wall.height_of(a), at_b = wall.height_of(b);
          return std::max(at_a, at_b) <= slack || narrow_to(range, at_a, at_b);
        };
        if (!std::all_of(bounds.begin(), bounds.end(), stays) ||
            (dim == 3 && range.width() * norm(way) <= 4 * slack))
          continue;

        const auto point_at = [&](const double share) {
          Vector x = moved(a, range.lo + share * range.width(), way);
          for (unsigned int i = 0; i < dim; ++i)
            x[i] = std::clamp(x[i], box[i].lo, box[i].hi);
          return x;
        };
        const Vector tangent = dim == 2 ? Vector{0, 0, 1} : normalized(way),
                     x = point_at(split_share);
        // The flat piece that reports the edge is the one whose side gives its points.
        for (const Wedge &wedge : wedges_near(x, tangent))
          if (std::optional<EdgePoint> point = claim(x, tangent, wedge, slack);
              point && norm(cross(point->sides[0].normal, side.normal)) <= least_edge_angle / 2 &&
              dot(point->sides[0].inward, side.away) < 0)
            for (unsigned int q = 0; q < rule.size(); ++q)
              {
                point->x = point_at(rule.nodes[q]);
                point->weight = dim == 2 ? 1 : rule.weights[q] * range.width() * norm(way);
                points.push_back(*point);
              }
      }
    return true;
  }

  bool
  EdgeFinder::never_cross(const OpenSurface &first, const OpenSurface &second, const Box &box)
  {
    if (!first.enclosure.is_continuous() || !second.enclosure.is_continuous())
      return false;
    // Nearly parallel surfaces are told apart by the one less a multiple of the other.
    const Vector x = center(box), f = first.surface->sample(x, workspace).gradient,
                 g = second.surface->sample(x, workspace).gradient;
    const double ratio = dot(f, g) / dot(f, f);
    Slopes slopes;
    for (unsigned int i = 0; i < n_axes; ++i)
      slopes[i] = second.enclosure.gradient[i] - first.enclosure.gradient[i] * ratio;
    const Interval gap = second.surface->range(box_at(x), workspace) -
                         first.surface->range(box_at(x), workspace) * ratio;
    if (std::isfinite(ratio) &&
        mean_value_form(gap, slopes, box).mignitude() > 4 * tolerance_of(second, g, slack))
      return true;
    const auto as_member = [&](const OpenSurface &near, const Vector &gradient) {
      Member member{};
      member.surface = near.surface;
      member.enclosure = near.enclosure;
      member.guard = tolerance_of(near, gradient, slack / 8);
      member.axis = main_axis(gradient);
      return member;
    };
    // Two that are one surface have no edge either.
    return compare_zero_sets(as_member(first, f), as_member(second, g), box, workspace) ==
           Agreement::agree;
  }

  EdgeFinder::Outcome
  EdgeFinder::search(const Box &box, const bool is_last_try)
  {
    local.reduce(cell->shape->region[0], box, cell->dim, slack, workspace);
    if (const Surface *const sole = local.sole();
        sole != nullptr &&
        (sole->smoothness == Smoothness::in_smoothly_joined_pieces || add_sides(*sole, box)))
      return Outcome::done;
    if (!local.open_all())
      return Outcome::crowded;

    Outcome outcome = Outcome::done;
    std::vector<Pair> traced;
    std::vector<CrossingCurve> curves;
    for (const Pair &pair : local.partners())
      {
        const OpenSurface &first = local.surfaces[pair[0]], &second = local.surfaces[pair[1]];
        if (const std::optional<CrossingCurve> curve =
              CrossingCurve::prove(first, second, box, cell->dim, slack, workspace))
          {
            traced.push_back(pair);
            curves.push_back(*curve);
          }
        else if (!never_cross(first, second, box))
          outcome = Outcome::unproved;
        if (outcome != Outcome::done && !is_last_try)
          return outcome;
      }
    for (std::size_t i = 0; i < curves.size(); ++i)
      add_curve(curves[i], box, traced, i);
    return outcome;
  }

  void
  EdgeFinder::find_kinks(const ShapeInCell &problem,
                         const PolynomialMap *const to_real_space,
                         const unsigned int end_walls,
                         const LineRule &line_rule)
  {
    start(problem);
    if (problem.dim == 1)
      return;
    map = to_real_space;
    line = &line_rule;
    ends = end_walls;
    walls.clear();
    const Simplex &corners = problem.simplex;
    for (unsigned int v = 0, n = problem.dim + 1; v < n && problem.is_simplex; ++v)
      {
        const Vector &point = corners[(v + 1) % n],
                     normal = normalized(
                       cross(difference(corners[(v + 2) % n], point),
                             n == 4 ? difference(corners[(v + 3) % n], point) : Vector{0, 0, 1}));
        walls.push_back(
          {point, moved({}, dot(normal, difference(corners[v], point)) > 0 ? -1 : 1, normal)});
      }
    if (!problem.is_simplex)
      walls = walls_of(problem.box);

    // Large boxes come first, so that a budget that ends leaves only small ones. The boxes of the
    // budget are those that had too many pieces, and each of them earns more work, which counts
    // failed proofs.
    constexpr double narrowest = 0x1p-24, least_slacks = 0x1p10;
    constexpr std::uint64_t proofs_per_crowded = 32;
    BoxSearch boxes(problem.box, {});
    boxes.least_share = std::max(narrowest, least_slacks * slack / longest_side(problem.box));
    Budget budget = {200'000, 3000};
    std::size_t n_crowded = 0, n_failed = 0;
    boxes.run([&](const Box &box) {
      if (problem.is_simplex && !may_meet(corners, box, 2 * slack))
        return;
      const bool is_last_try =
        !boxes.seam_of(box) || budget.met_by(n_crowded, n_failed) != Limit::none;
      const Outcome outcome = search(box, is_last_try);
      if (outcome == Outcome::done)
        return;
      ++(outcome == Outcome::crowded ? n_crowded : n_failed);
      budget.work += outcome == Outcome::crowded ? proofs_per_crowded : 0;
      if (is_last_try || !boxes.split(box))
        unresolved = center(box);
    });
  }

  void
  EdgeFinder::find_on_face(const ShapeInCell &problem,
                           const std::vector<SurfacePoint> &surface,
                           const unsigned int wall,
                           const bool skips_kinks)
  {
    start(problem);
    const Face face = problem.face.value_or(Face{});
    Vector out{};
    out[face.axis] = face.side == 0 ? -1 : 1;
    for (const SurfacePoint &point : surface)
      {
        const Vector tangent = normalized(cross(point.normal, out)),
                     across = cross(tangent, point.normal);
        if (!std::isfinite(norm(tangent)))
          continue;
        const Vector inward = moved({}, dot(across, out) > 0 ? -1 : 1, across);
        Wedge sides = {{{point.normal, inward, point.tag, nullptr, 1, 1},
                        {point.normal, moved({}, -1, inward), point.tag, nullptr, 1, 1}}};
        const std::vector<Wedge> wedges =
          skips_kinks ? wedges_near(point.x, tangent) : std::vector<Wedge>();
        if (std::any_of(wedges.begin(), wedges.end(), has_kink))
          continue;
        for (unsigned int i = 0; i < 2 && !wedges.empty(); ++i)
          sides[dot(wedges[0][i].inward, inward) > 0 ? 0 : 1].tag = wedges[0][i].tag;
        points.push_back({point.x, tangent, point.weight, sides, wall, out});
      }
  }
} // namespace isoquad::internal
