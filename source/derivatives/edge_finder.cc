#include "derivatives/edge_finder.h"

#include "region/cell.h"
#include "partition/coincidence.h"
#include "region/quadric_surface.h"
#include "polynomial/affine_view.h"
#include "sources/solid/solid.h"
#include <utility>

#include <deque>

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

  // The line stays in both surfaces that meet in it, which sets its speed along each.
  std::array<double, 2>
  growth_across_edge(const Vector &normal, const Vector &inward, const Vector &other_normal)
  {
    const double sine = -dot(inward, other_normal);
    return std::abs(sine) > least_edge_angle / 16
             ? std::array{-dot(normal, other_normal) / sine, 1 / sine}
             : std::array{0., 0.};
  }

  std::array<double, 2>
  EdgePoint::speed_factors(const std::array<double, 2> &values) const
  {
    std::array<double, 2> factors{};
    for (unsigned int i = 0; i < 2; ++i)
      {
        const auto [own, other] = growth_across_edge(sides[i].normal, sides[i].inward,
                                                     wall ? wall_normal : sides[1 - i].normal);
        factors[i] += values[i] * own;
        factors[1 - i] += wall ? 0 : values[i] * other;
      }
    return factors;
  }

  std::string
  unresolved_edge_message(const Vector &x, const unsigned int dim)
  {
    return "Edges of the boundary may be missing near " + to_text(x, dim) +
           ", where surfaces touch or many meet. Let them cross at an angle, or part them.";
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
      {
        all.push_back({corner(box, wall % 2 == 0 ? 0 : 7), {}});
        all.back().normal[wall / 2] = wall % 2 == 0 ? -1 : 1;
      }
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
    for (const double share : {0x1p-22, 0x1p-36})
      {
        const double radius = std::max(share * longest_side(cell->box), slack);
        Box box = padded(box_at(x), radius, cell->dim);
        for (unsigned int i = 0; i < cell->dim; ++i)
          box[i] = intersection(box[i], cell->box[i]);
        if (tiny.reduce(cell->shape->region[0], box, cell->dim, slack, false, workspace))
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
        if (const std::optional<EdgePoint> model =
              claim(probe.x, probe.tangent, wedge, curve.slack))
          for (unsigned int q = 0; q < rule.size(); ++q)
            {
              const auto [x, target, tangent] = curve.at(piece.lo + rule.nodes[q] * piece.width());
              points.push_back(
                {x,
                 tangent,
                 cell->dim == 2 ? 1 : rule.weights[q] * piece.width() / tangent[curve.axis],
                 {model->sides[0].at(x, tangent, workspace),
                  model->sides[1].at(x, tangent, workspace)},
                 model->wall,
                 model->wall_normal});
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
            QuadricBranch plane;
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
        for (const NearBranch &other : local.branches)
          if (cell->dim == 3 &&
              other.branch->family != local.branches[traced[number][0]].branch->family &&
              other.branch->family != local.branches[traced[number][1]].branch->family)
            is_proved = curve.add_breaks(other, false, stretch, breaks).is_complete && is_proved;
        for_each_piece(breaks, add_piece);
      }
    if (!is_proved)
      unresolved = center(box);
  }

  bool
  EdgeFinder::add_facet_sides(const Solid &solid, const Box &box)
  {
    const AffineView view(local.branches[0].branch->map(), box);
    if (!view.is_exact)
      return false;
    const unsigned int dim = cell->dim;
    const std::vector<HalfSpace> bounds = walls_of(box);
    const LineRule &rule = dim == 2 ? point_rule() : *line;
    const Box near = view.to_real(padded(box, 2 * slack, dim));
    // Between facets in one plane there is no edge, unless their tags differ or one is a sliver.
    bool skips_flat_sides = solid.boundary.is_intact;
    solid.boundary.for_each_near(near, [&](const Facet &facet) {
      return skips_flat_sides = skips_flat_sides && facet.tag == 0;
    });
    solid.boundary.for_each_near(near, [&](const Facet &facet) {
      const std::array corners = {view.to_local(facet.corners[0]), view.to_local(facet.corners[1]),
                                  view.to_local(facet.corners[2])};
      if (norm(area_vector(corners, dim)) <=
          slack * (dim == 2 ? 1 : longest_side(bounding_box(corners))))
        return true;
      for (unsigned int side = 0; side < dim; ++side)
        {
          const Vector a = corners[side], b = dim == 2 ? a : corners[(side + 1) % 3],
                       way = difference(b, a);
          Interval range = {0, 1};
          const auto stays = [&](const HalfSpace &wall) {
            const double at_a = wall.height_of(a), at_b = wall.height_of(b);
            return std::max(at_a, at_b) <= slack || narrow_to(range, at_a, at_b);
          };
          if ((skips_flat_sides && has(facet.flat_sides, side)) ||
              !std::all_of(bounds.begin(), bounds.end(), stays) ||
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
          // The facet that reports the edge is the one whose side gives its points.
          for (const Wedge &wedge : wedges_near(x, tangent))
            if (std::optional<EdgePoint> point = claim(x, tangent, wedge, slack);
                point &&
                norm(cross(point->sides[0].normal, view.normal_to_local(facet.normal))) <=
                  least_edge_angle / 2 &&
                dot(point->sides[0].inward, view.normal_to_local(away_from(facet, side, dim))) < 0)
              for (unsigned int q = 0; q < rule.size(); ++q)
                {
                  point->x = point_at(rule.nodes[q]);
                  point->weight = dim == 2 ? 1 : rule.weights[q] * range.width() * norm(way);
                  points.push_back(*point);
                }
        }
      return true;
    });
    return true;
  }

  bool
  EdgeFinder::never_cross(const NearBranch &first, const NearBranch &second, const Box &box)
  {
    if (!first.enclosure.is_continuous() || !second.enclosure.is_continuous())
      return false;
    // Nearly parallel surfaces are told apart by the one less a multiple of the other.
    const Vector x = center(box), f = first.branch->sample(x, workspace).gradient,
                 g = second.branch->sample(x, workspace).gradient;
    const double ratio = dot(f, g) / dot(f, f);
    Slopes slopes;
    for (unsigned int i = 0; i < n_axes; ++i)
      slopes[i] = second.enclosure.gradient[i] - first.enclosure.gradient[i] * ratio;
    const Interval gap = second.branch->range(box_at(x), workspace) -
                         first.branch->range(box_at(x), workspace) * ratio;
    if (std::isfinite(ratio) &&
        mean_value_form(gap, slopes, box).mignitude() > 4 * second.tolerance(g, slack))
      return true;
    const auto as_member = [&](const NearBranch &near, const Vector &gradient) {
      OpenBranch member{};
      member.branch = near.branch;
      member.enclosure = near.enclosure;
      member.guard = near.tolerance(gradient, slack / 8);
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
    const Term &whole = cell->shape->region[0];
    bool is_smooth = local.reduce(whole, box, cell->dim, slack, true, workspace);
    if (const Branch *const sole = local.branches.size() == 1 ? local.branches[0].branch : nullptr;
        sole != nullptr && (sole->has_continuous_gradient ||
                            (sole->solid != nullptr && add_facet_sides(*sole->solid, box))))
      return Outcome::done;
    is_smooth = is_smooth || local.reduce(whole, box, cell->dim, slack, false, workspace);
    if (!is_smooth)
      return Outcome::crowded;

    Outcome outcome = Outcome::done;
    std::vector<Pair> traced;
    std::vector<CrossingCurve> curves;
    for (const Pair &pair : local.partners())
      {
        const NearBranch &first = local.branches[pair[0]], &second = local.branches[pair[1]];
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

    // Large boxes come first, so that a budget that ends leaves only small ones. A cell with many
    // pieces earns more.
    constexpr double narrowest = 0x1p-24;
    constexpr long most_crowded = 200'000, proofs_per_crowded = 32;
    long n_crowded = 0, proofs_left = 3000;
    for (std::deque<Box> open = {problem.box}; !open.empty(); open.pop_front())
      {
        const Box box = open.front();
        if (problem.is_simplex && !may_meet(corners, box, 2 * slack))
          continue;
        const unsigned int axis = longest_axis(box, first_axes(problem.dim), problem.box);
        const bool is_last_try =
          box[axis].width() < std::max(narrowest * problem.box[axis].width(), 0x1p10 * slack) ||
          proofs_left <= 0 || n_crowded >= most_crowded;
        const Outcome outcome = search(box, is_last_try);
        if (outcome == Outcome::done)
          continue;
        n_crowded += outcome == Outcome::crowded ? 1 : 0;
        proofs_left += outcome == Outcome::crowded ? proofs_per_crowded : -1;
        if (is_last_try)
          unresolved = center(box);
        else
          for (const Box &half : halves(box, axis, split_position(box[axis])))
            open.push_back(half);
      }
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
