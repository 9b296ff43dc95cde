#include "partition/simplex_slice.h"
#include "rule/flat_rule.h"

namespace isoquad::internal
{
  void
  SimplexSlice::append_rule(const LineRule &given, Workspace &workspace, Rule &rule)
  {
    // An estimate within so many guards of zero would place the plane with too few digits.
    constexpr double estimate_guards = 0x1p20;
    const Cut &cut = *sliced;
    const unsigned int n = given.size();
    const Simplex &simplex = *cut.simplex;
    const unsigned int member = __builtin_ctz(cut.active);
    const Member &f = cut.members[member];
    const double outward = f.bounds[0] ? 1 : -1;
    const Vector gradient = center(f.enclosure.gradient);
    const double shift = outward * cut.reach[0][0] * cut.length_of(gradient);

    // The corners on the outside and on the inside. One within reach of the plane lies on it, and
    // counts as outside.
    std::array<boost::container::static_vector<unsigned int, n_axes + 1>, 2> sides;
    std::array<double, n_axes + 1> values{};
    bool may_repeat = false;

    for (unsigned int v = 0; v < simplex.size(); ++v)
      {
        values[v] = f.estimate_at(simplex[v]);
        if (std::abs(values[v]) <= estimate_guards * f.guard)
          {
            values[v] = f.surface->precise_value(simplex[v], workspace);
            may_repeat = true;
          }
        sides[(values[v] + shift < 0) == f.bounds[0] ? 1 : 0].push_back(v);
      }
    // The corner of a piece between an inner and an outer corner.
    const auto between = [&](const unsigned int inner, const unsigned int outer) {
      const double drop = values[inner] - values[outer];
      const bool is_grazing = std::abs(drop) <= most_root_error * std::abs(shift);
      if (!is_grazing && std::abs(values[outer]) <= std::abs(shift))
        return simplex[outer];
      return moved(simplex[inner],
                   std::clamp((values[inner] + (is_grazing ? shift : 0)) / drop, 0., 1.),
                   difference(simplex[outer], simplex[inner]));
    };
    std::array<std::array<Vector, n_axes + 1>, n_axes + 1> crossings;
    for (const unsigned int inner : sides[1])
      for (const unsigned int outer : sides[0])
        crossings[inner][outer] = crossings[outer][inner] = between(inner, outer);

    // Each side is a product of two simplices: its own corners, times the other side's and one
    // more. The monotone paths through that grid of points cut it into simplices, and those through
    // the crossings alone cut the surface.
    const auto for_each_path = [&](const unsigned int side, const unsigned int first_column,
                                   const auto &visit) {
      const auto &own = sides[side], &other = sides[1 - side];
      const unsigned int n_steps = simplex.size() - 1 - first_column;
      for (unsigned int turns = 0; turns < 1U << n_steps; ++turns)
        if (count(turns) + 1 == own.size())
          {
            std::array<const Vector *, n_axes + 1> path{};
            bool is_flat = false;
            for (unsigned int step = 0, row = 0, column = first_column; step <= n_steps;
                 ++(has(turns, step++) ? row : column))
              {
                path[step] =
                  column == 0 ? &simplex[own[row]] : &crossings[own[row]][other[column - 1]];
                // Corners that are one point leave a piece whose volume is rounding.
                for (unsigned int before = 0; before < step && may_repeat; ++before)
                  is_flat = is_flat || *path[before] == *path[step];
              }
            if (!is_flat)
              visit(*path[0], Matrix{difference(*path[1], *path[0]),
                                     n_steps > 1 ? difference(*path[2], *path[0]) : Vector{},
                                     n_steps > 2 ? difference(*path[3], *path[0]) : Vector{}});
          }
    };
    const unsigned int dim = simplex.size() - 1;
    const SimplexRule &volume_rule = simplex_rule(dim, n);
    for (unsigned int side = 0; side < 2; ++side)
      if (VolumePoints *const points = rule.side(side == 1))
        for_each_path(side, 0, [&](const Vector &origin, const Matrix &edges) {
          points->add(origin, edges, volume_rule);
        });
    if (!rule.wanted.surface || sides[0].empty())
      return;

    const Vector normal = moved({}, outward / norm(gradient), gradient);
    const Tag tag = cut.region->kind != Term::Kind::member ? cut.tag_at(0, member) : 0;
    PieceId last_piece = 0;
    for_each_path(1, 1, [&](const Vector &origin, const Matrix &edges) {
      const Vector &first = edges[0], &second = edges[1];
      const double area = dim == 3 ? norm(cross(first, second)) / 2 : norm(first);
      const auto add = [&](const Vector &x, const double weight) {
        rule.surface.emplace_back(x, area * weight, normal, 0, tag);
      };
      if (rule.has_tensor_pieces)
        append_flat_surface(Matrix{{{}, first, second}}.data(), dim, normal, tag, given, last_piece,
                            rule, origin);
      else if (area > 0 && dim == 3)
        for (const auto &[t, weight] : simplex_rule(2, n))
          add(moved(moved(origin, t[0], first), t[1], second), weight);
      else if (const LineRule &line = gauss_rule(n + 1); area > 0)
        for (unsigned int q = 0; q < line.size(); ++q)
          add(moved(origin, line.nodes[q], first), line.weights[q]);
    });
  }
} // namespace isoquad::internal
