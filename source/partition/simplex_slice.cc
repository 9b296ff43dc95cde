#include "partition/simplex_slice.h"
#include "rule/flat_rule.h"

namespace isoquad::internal
{
  namespace
  {
    /** The monotone paths through a grid with some rows, by their number of steps. A set bit is a
     * step to the next row. */
    struct Paths
    {
      unsigned int size;
      std::array<unsigned int, 3> turns;
    };

    constexpr auto all_paths = [] {
      std::array<std::array<Paths, n_axes + 2>, n_axes + 1> all{};
      for (unsigned int n_steps = 0; n_steps <= n_axes; ++n_steps)
        for (unsigned int turns = 0; turns < 1U << n_steps; ++turns)
          {
            Paths &own = all[n_steps][count(turns) + 1];
            own.turns[own.size++] = turns;
          }
      return all;
    }();
  } // namespace

  void
  append_slice(const Simplex &simplex, const Slice &slice, const LineRule &given, Rule &rule)
  {
    const unsigned int n = given.size();
    const std::array<double, n_axes + 1> &values = slice.values;
    const double shift = slice.shift;
    // The corners on the outside and on the inside.
    std::array<boost::container::static_vector<unsigned int, n_axes + 1>, 2> sides;
    for (unsigned int v = 0; v < simplex.size(); ++v)
      sides[has(slice.inside, v) ? 1 : 0].push_back(v);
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
      const Paths &paths = all_paths[n_steps][own.size()];
      for (unsigned int i = 0; i < paths.size; ++i)
        {
          const unsigned int turns = paths.turns[i];
          std::array<const Vector *, n_axes + 1> path{};
          bool is_flat = false;
          for (unsigned int step = 0, row = 0, column = first_column; step <= n_steps;
               row += (turns >> step) & 1U, column = first_column + ++step - row)
            {
              path[step] =
                column == 0 ? &simplex[own[row]] : &crossings[own[row]][other[column - 1]];
              // Corners that are one point leave a piece whose volume is rounding.
              for (unsigned int before = 0; before < step && slice.may_repeat; ++before)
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
    if (!rule.wanted.surface || sides[0].empty() || sides[1].empty())
      return;

    const Vector &normal = slice.normal;
    const Tag tag = slice.tag;
    PieceId last_piece = 0;
    for_each_path(1, 1, [&](const Vector &origin, const Matrix &edges) {
      const Vector &first = edges[0], &second = edges[1];
      const double area = dim == 3 ? norm(cross(first, second)) / 2 : norm(first);
      if (rule.has_tensor_pieces)
        append_flat_surface(Matrix{{{}, first, second}}.data(), dim, normal, tag, given, last_piece,
                            rule, origin);
      else if (area > 0 && dim == 3)
        {
          const SimplexRule &own = simplex_rule(2, n);
          rule.surface.resize(rule.surface.size() + own.size());
          SurfacePoint *next = &*(rule.surface.end() - static_cast<std::ptrdiff_t>(own.size()));
          for (const auto &[t, weight] : own)
            *next++ = {moved(moved(origin, t[0], first), t[1], second), area * weight, normal, 0,
                       tag};
        }
      else if (const LineRule &line = gauss_rule(n + 1); area > 0)
        for (unsigned int q = 0; q < line.size(); ++q)
          rule.surface.emplace_back(moved(origin, line.nodes[q], first), area * line.weights[q],
                                    normal, 0, tag);
    });
  }

  void
  SimplexSlice::append_rule(const LineRule &given, Workspace &workspace, Rule &rule)
  {
    // An estimate within so many guards of zero would place the plane with too few digits.
    constexpr double estimate_guards = 0x1p20;
    const Cut &cut = *sliced;
    const Simplex &simplex = *cut.simplex;
    const unsigned int member = __builtin_ctz(cut.active);
    const Member &f = cut.members[member];
    const double outward = f.bounds[0] ? 1 : -1;
    const Vector gradient = center(f.enclosure.gradient);
    Slice slice = {{},
                   0,
                   moved({}, outward / norm(gradient), gradient),
                   cut.region->kind != Term::Kind::member ? cut.tag_at(0, member) : 0,
                   outward * cut.reach[0][0] * cut.length_of(gradient)};
    for (unsigned int v = 0; v < simplex.size(); ++v)
      {
        double &value = slice.values[v] = f.estimate_at(simplex[v]);
        if (std::abs(value) <= estimate_guards * f.guard)
          {
            value = f.surface->precise_value(simplex[v], workspace);
            slice.may_repeat = true;
          }
        // A corner within reach of the plane lies on it, and counts as outside.
        slice.inside |= (value + slice.shift < 0) == f.bounds[0] ? 1U << v : 0;
      }
    append_slice(simplex, slice, given, rule);
  }
} // namespace isoquad::internal
