#include "sweep/sweep.h"

#include "sweep/edge_solver.h"
#include "sweep/plane_clip.h"

namespace isoquad::internal
{
  /** Lays the 1D rule between the kinks of a line. A stretch no longer than `shortest` joins its
   * neighbour. */
  template <unsigned int level>
  void
  Sweep::lay(const Foot &foot,
             const Interval range,
             const double shortest,
             const Break *first,
             const Break *const last,
             const LineRule &line)
  {
    EdgeSigns signs = foot.signs;
    unsigned int ordinal = 0;
    for (double start = range.lo; start < range.hi;)
      {
        for (; first != last && first->position - start <= shortest; ++first)
          signs ^= first->flips;
        const Break *kink = first;
        for (; kink != last && !kink->is_kink && range.hi - kink->position > shortest; ++kink)
          {
          }
        const double end = kink != last && range.hi - kink->position > shortest ? kink->position
                                                                                : range.hi,
                     length = end - start;
        const PieceId piece = subpiece(foot.piece, ordinal++);
        for (unsigned int q = 0; q < line.size(); ++q)
          {
            const double t = start + line.nodes[q] * length;
            Foot &next = feet[level].emplace_back();
            next.p = {level == 0 ? t : foot.p[0], level == 0 ? foot.p[1] : t};
            next.weight = foot.weight * length * line.weights[q];
            next.signs = signs;
            next.piece = piece;
            for (const Break *passed = first; passed != kink && passed->position < t; ++passed)
              next.signs ^= passed->flips;
          }
        start = end;
      }
  }

  /** A tangled trace may cross a middle line any number of times. */
  template <typename Column>
  void
  Sweep::add_tangled_traces(const ProvedColumn<Column> &proved, Foot &foot)
  {
    const Column &column = proved.column;
    const Interval range = column.middle_range(foot.p[0]);
    for (unsigned int side = 0; side < 2; ++side)
      for_each_member(signs_on(proved.tangled, side), [&](const unsigned int i) {
        const double shift = proved.task.owner(i) * column.reach[side];
        const Trace trace(*cut, i, shift, *workspace);
        const Vector start = column.on_face({foot.p[0], range.lo}, side);
        const EdgeSigns bit = EdgeSigns{1} << (first_bit(side) + i);
        std::array<bool, 2> negative = {
          trace.is_negative(start, 0),
          trace.is_negative(column.on_face({foot.p[0], range.hi}, side), 0)};
        crossings.clear();
        trace.isolate(column, start, column.along_middle(side), range, trace.tolerance(), negative,
                      crossings);
        foot.signs = negative[0] ? foot.signs | bit : foot.signs & ~bit;
        tangle_solver.restart(*cut, i);
        for (const Trace::Crossing &crossing : crossings)
          tangle_solver.add(start, column.along_middle(side), crossing.range,
                            {crossing.starts_negative, crossing.is_delicate, shift});
        tangle_solver.solve(false, *workspace);
        for (std::size_t k = 0; k < crossings.size(); ++k)
          breaks.push_back({tangle_solver.position(k), bit, true});
      });
  }

  template <typename Column>
  void
  Sweep::add_edge_breaks(const ProvedColumn<Column> &proved, const std::size_t line)
  {
    const Column &column = proved.column;
    const std::size_t n_edges = proved.edges[1] - proved.edges[0];
    const double o = feet[0][line].p[0];
    const unsigned int lane = line % n_lanes;
    edge_positions.resize(n_edges);
    for (std::size_t e = 0; e < n_edges; ++e)
      {
        const Edge &edge = cut->edges[proved.edges[0] + e];
        if (lane == 0 && !edge.is_tangled)
          {
            Lanes outer{};
            const auto n_lines =
              static_cast<unsigned int>(std::min<std::size_t>(n_lanes, feet[0].size() - line));
            for (unsigned int l = 0; l < n_lines; ++l)
              outer[l] = feet[0][line + l].p[0];
            edge_positions[e] = cross_edge(*cut, column, edge, outer, n_lines, *workspace);
          }
        if (const double m = edge.is_tangled ? infinity : edge_positions[e][lane]; m < infinity)
          breaks.push_back({m, 0, true});
        else if (m == infinity)
          {
            const Interval range = column.middle_range(o);
            const auto [sheet, box] = CornerSearch::sheet_through(
              {column.on_face({o, range.lo}, 0), column.on_face({o, range.hi}, 0),
               column.on_face({o, range.lo}, 1), column.on_face({o, range.hi}, 1)},
              as_vector(column.along_middle(0)), as_vector(column.along_height()));
            // An edge that is not tangled is a graph, which keeps few parts open.
            corner_search.run(*cut, 1U << edge.first | 1U << edge.second, &sheet, box,
                              edge.is_tangled ? most_optional_parts : most_open_parts, *workspace);
            for (const Vector &x : corner_search.corners)
              breaks.push_back({column.base_of(x)[1], 0, true});
          }
      }
  }

  template <typename Column>
  void
  Sweep::cross_base(const ProvedColumn<Column> &proved, const LineRule &line)
  {
    const Column &column = proved.column;
    const auto crossed = [&](const Foot &foot) {
      return (foot.signs ^ foot.signs >> first_bit(0, 1)) & ~proved.tangled;
    };
    std::array<std::size_t, max_members> next;
    for_each_member(proved.task.followed, [&](const unsigned int i) {
      LineSolver &solver = solvers[i];
      solver.restart(*cut, i);
      next[i] = 0;
      for (const Foot &foot : feet[0])
        for (unsigned int side = 0; side < 2; ++side)
          if (has(signs_on(crossed(foot), side), i))
            {
              const Interval range = column.middle_range(foot.p[0]);
              solver.add(
                column.on_face({foot.p[0], range.lo}, side), column.along_middle(side), range,
                {has(signs_on(foot.signs, side), i), has(signs_on(proved.delicate, side), i),
                 proved.task.owner(i) * column.reach[side]});
            }
      solver.solve(false, *workspace);
    });

    const double shortest = column.shortest(column.along_middle(0));
    feet[1].clear();
    for (std::size_t index = 0; index < feet[0].size(); ++index)
      {
        Foot &foot = feet[0][index];
        breaks.clear();
        for (unsigned int side = 0; side < 2; ++side)
          for_each_member(signs_on(crossed(foot), side), [&](const unsigned int i) {
            breaks.push_back(
              {solvers[i].position(next[i]++), EdgeSigns{1} << (first_bit(side) + i), true});
          });
        if (proved.tangled != 0)
          add_tangled_traces(proved, foot);
        if (proved.edges[1] > proved.edges[0])
          add_edge_breaks(proved, index);
        order_breaks(*cut, proved.task, foot.signs, breaks.data(), breaks.data() + breaks.size());
        lay<1>(foot, column.middle_range(foot.p[0]), shortest, breaks.data(),
               breaks.data() + breaks.size(), line);
      }
  }

  /** The signs of the other members on the zero set of `member`, which the point only approximates.
   */
  Signs
  Sweep::signs_on_surface(const unsigned int member, const Vector &x, const Vector &up) const
  {
    Signs signs = 0;
    const OpenBranch &own = cut->members[member];
    for_each_member(cut->active & ~(1U << member), [&](const unsigned int j) {
      const OpenBranch &other = cut->members[j];
      Sample g = other.branch->sample(x, *workspace);
      const double rise = dot(g.gradient, up);
      if (std::abs(g.value) <=
          other.guard + std::abs(rise) / dot(own.enclosure.gradient, up).mignitude() * own.guard)
        g.value = other.branch->precise_value(x, *workspace) -
                  rise / dot(own.branch->sample(x, *workspace).gradient, up) *
                    own.branch->precise_value(x, *workspace);
      signs |= g.value < 0 ? 1U << j : 0;
    });
    return signs;
  }

  Tag
  Sweep::tag_at(const Signs signs, const unsigned int member)
  {
    if (last_tags[member].first != signs)
      last_tags[member] = {signs, cut->tag_at(signs, member)};
    return last_tags[member].second;
  }

  /** The last level: cuts each line at the boundary. */
  template <typename Column>
  void
  Sweep::rise(const ProvedColumn<Column> &proved,
              const std::vector<Foot> &base,
              const LineRule &line)
  {
    const Column &column = proved.column;
    const LineTask &task = proved.task;
    const auto up = column.along_height();
    const Vector step = as_vector(up);
    const Signs surfaces = rule->wanted.surface ? task.surfaces : 0;
    const auto crossed = [&](const Foot &foot) {
      return (signs_on(foot.signs, 0) ^ signs_on(foot.signs, 1)) & ~task.walls;
    };
    std::array<std::size_t, max_members> next;
    for_each_member(task.followed & ~task.walls, [&](const unsigned int i) {
      LineSolver &solver = solvers[i];
      const bool delicate = !(slope_along(cut->members[i].enclosure.gradient, up).mignitude() >=
                              length_of(up) * cut->members[i].delicate_slope(0));
      solver.restart(*cut, i);
      next[i] = 0;
      for (const Foot &foot : base)
        if (has(crossed(foot), i))
          solver.add(column.point(foot.p, 0), up, column.height_range(foot.p),
                     {has(signs_on(foot.signs, 0), i), delicate, 0});
      solver.solve(has(surfaces, i), *workspace);
      if (has(surfaces, i))
        solver.find_normals(step, task.owner(i));
    });

    const double shortest = column.shortest(up);
    const std::uint8_t *const inside = cut->inside.data();
    const std::array<VolumePoints *, 2> sides = {task.has_volume ? rule->side(false) : nullptr,
                                                 task.has_volume ? rule->side(true) : nullptr};
    const bool has_tags = cut->region->kind != Term::Kind::member, is_face = cut->cell->is_face();
    for (const Foot &foot : base)
      {
        const Interval range = column.height_range(foot.p);
        Signs signs = signs_on(foot.signs, 0);
        double start = range.lo;
        unsigned int ordinal = 0;
        const auto add_segment = [&](const double end) {
          if (VolumePoints *const side = sides[inside[signs]];
              side != nullptr && end - start > shortest)
            {
              // Filling it in place spares the processor a copy of values that it has only just
              // stored.
              Segment &segment = side->segments.emplace_back();
              segment.start = column.point(foot.p, start);
              segment.step = {(end - start) * step[0], (end - start) * step[1],
                              (end - start) * step[2]};
              segment.weight = foot.weight * (end - start);
              segment.rule = &line;
              segment.piece = subpiece(foot.piece, ordinal++);
            }
          start = end;
        };

        for (Signs left = crossed(foot); left != 0;)
          {
            unsigned int i = __builtin_ctz(left);
            for_each_member(left & (left - 1), [&](const unsigned int j) {
              i = solvers[j].position(next[j]) < solvers[i].position(next[i]) ? j : i;
            });
            const Signs bit = 1U << i;
            const std::size_t root = next[i]++;
            left &= ~bit;
            if (inside[signs] != inside[signs ^ bit])
              add_segment(solvers[i].position(root));
            signs ^= bit;
            if (!has(surfaces, i))
              continue;

            const Signs around =
              task.has_volume ? signs & ~bit : signs_on_surface(i, solvers[i].point(root), step);
            if (inside[around | bit] - inside[around] != (has(task.positive_owners, i) ? -1 : 1))
              continue;
            SurfacePoint &point = rule->surface.emplace_back();
            const auto [area, normal] = solvers[i].normal(root);
            const Vector x = solvers[i].point(root);
            for (unsigned int k = 0; k < n_axes; ++k)
              {
                point.x[k] = x[k];
                point.normal[k] = normal[k];
              }
            point.weight = foot.weight * (is_face ? area * cut->length_of(point.normal) : area);
            point.piece = subpiece(foot.piece, i);
            point.tag = has_tags ? tag_at(around, i) : 0;
          }
        add_segment(range.hi);
      }
  }

  template <typename Column>
  void
  Sweep::sweep(const ProvedColumn<Column> &proved, const LineRule &line)
  {
    if (!proved.task.has_volume && !rule->wanted.surface)
      return;
    const Column &column = proved.column;
    // In a simplex the lengths of the lines vary, which costs a rule up to two degrees. One more
    // point on the base wins them back.
    const unsigned int n = line.size();
    const bool is_simplex = cut->simplex != nullptr;
    const LineRule &outer =
      is_simplex ? gauss_rule(std::clamp(static_cast<unsigned int>(n * proved.slowness + 0.5),
                                         n + 1, std::max(n + 1, std::min(4 * n, max_order))))
                 : line;

    const Interval range = column.outer_range();
    const Foot whole = {
      {range.lo, column.middle_range(range.lo).lo}, column.jacobian(), proved.signs, ++last_piece};
    feet[0].clear();
    if (range.width() > 0)
      lay<0>(whole, range, column.shortest(column.along_outer(0, 0)),
             cut->breaks.data() + proved.breaks[0], cut->breaks.data() + proved.breaks[1], outer);
    else
      feet[0].push_back(whole);
    if (column.has_middle())
      cross_base(proved, is_simplex ? gauss_rule(n + 1) : line);
    rise(proved, feet[column.has_middle() ? 1 : 0],
         is_simplex ? gauss_rule(column.has_middle() ? n : n + 1) : line);
  }

  void
  Sweep::append(const Cut &new_cut, const LineRule &line, Workspace &new_workspace, Rule &new_rule)
  {
    cut = &new_cut;
    workspace = &new_workspace;
    rule = &new_rule;
    last_piece = 0;
    std::fill_n(last_tags.begin(), cut->n_members, std::pair(~Signs{0}, Tag{0}));
    workspace->order = line.size();
    if (cut->is_planar)
      clip_by_plane(*cut, line.size(), *workspace, *rule);
    for (const ProvedColumn<BoxColumn> &proved : cut->columns<BoxColumn>())
      sweep(proved, line);
    for (const ProvedColumn<SimplexColumn> &proved : cut->columns<SimplexColumn>())
      sweep(proved, line);
  }
} // namespace isoquad::internal
