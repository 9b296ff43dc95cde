#include "sweep/sweep.h"

#include "sweep/edge_solver.h"

namespace isoquad::internal
{

  namespace
  {
    /** Breaks that are nearer than `tie` keep the order of their list. */
    std::size_t
    order_of(const std::vector<Break> &breaks, const double tie)
    {
      std::size_t hash = breaks.size();
      for (std::size_t j = 1; j < breaks.size(); ++j)
        for (std::size_t i = 0; i < j; ++i)
          hash = 31 * hash + (breaks[i].position < breaks[j].position + tie ? 1 : 2);
      return hash;
    }
  } // namespace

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
        for (unsigned int q = 0, n = line.size(); q < n;)
          {
            Stretch &next = stretches[level].emplace_back();
            next.start = {level == 0 ? start : foot.p[0], level == 0 ? foot.p[1] : start};
            next.step = {level == 0 ? length : 0, level == 0 ? 0 : length};
            next.weight = foot.weight * length;
            next.signs = signs;
            next.piece = piece;
            next.first = q;
            // Signs may change without a kink, and each node then stands alone.
            for (const Break *passed = first;
                 passed != kink && passed->position < start + line.nodes[q] * length; ++passed)
              next.signs ^= passed->flips;
            next.last = q = first == kink ? n : q + 1;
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
    const double o = outer_nodes[line];
    const unsigned int lane = line % n_lanes;
    edge_positions.resize(n_edges);
    for (std::size_t e = 0; e < n_edges; ++e)
      {
        const Edge &edge = cut->edges[proved.edges[0] + e];
        if (lane == 0 && !edge.is_tangled)
          {
            Lanes outer{};
            const auto n_lines =
              static_cast<unsigned int>(std::min<std::size_t>(n_lanes, outer_nodes.size() - line));
            for (unsigned int l = 0; l < n_lines; ++l)
              outer[l] = outer_nodes[line + l];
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
  Sweep::cross_base(const ProvedColumn<Column> &proved, const LineRule &outer, const LineRule &line)
  {
    // Breaks within this share of a line are in one place, so their order means nothing.
    constexpr double same_place_share = 0x1p-30;
    const Column &column = proved.column;
    const auto crossed = [&](const Stretch &stretch) {
      return (stretch.signs ^ stretch.signs >> first_bit(0, 1)) & ~proved.tangled & 0xFFFFFFFFU;
    };
    const double *const nodes = outer.nodes.data();
    for_each_member(proved.task.followed, [&](const unsigned int i) {
      LineSolver &solver = solvers[i];
      solver.restart(*cut, i);
      next_root[i] = 0;
      for (const Stretch &stretch : stretches[0])
        for (unsigned int side = 0; side < 2; ++side)
          if (has(signs_on(crossed(stretch), side), i))
            {
              const Interval range = column.middle_range(stretch.start[0]);
              solver.add({column.on_face({stretch.start[0], range.lo}, side),
                          moved({}, stretch.step[0], as_vector(column.along_outer(side, 0))), range,
                          column.middle_range(stretch.at(1)[0]).hi - range.hi,
                          nodes + stretch.first, nodes + stretch.last},
                         column.along_middle(side),
                         {has(signs_on(stretch.signs, side), i),
                          has(signs_on(proved.delicate, side), i),
                          proved.task.owner(i) * column.reach[side]});
            }
      solver.solve(false, *workspace);
    });

    const bool has_edges = proved.edges[1] > proved.edges[0];
    outer_nodes.clear();
    for (auto stretch = stretches[0].begin(); has_edges && stretch != stretches[0].end(); ++stretch)
      for (unsigned int q = stretch->first; q < stretch->last; ++q)
        outer_nodes.push_back(stretch->at(nodes[q])[0]);

    const double shortest = column.shortest(column.along_middle(0));
    stretches[1].clear();
    std::size_t index = 0;
    for (const Stretch &stretch : stretches[0])
      {
        // The traces that these lines cross, each with the number of its first root.
        boost::container::static_vector<std::pair<unsigned int, std::size_t>, 2 * max_members>
          traces;
        for_each_member(static_cast<Signs>(crossed(stretch)), [&](const unsigned int bit) {
          traces.emplace_back(bit, next_root[bit % 16]);
          next_root[bit % 16] += stretch.last - stretch.first;
        });
        for (unsigned int q = stretch.first; q < stretch.last; ++q, ++index)
          {
            Foot foot = {stretch.at(nodes[q]), stretch.weight * outer.weights[q], stretch.signs,
                         stretch.piece};
            breaks.clear();
            for (auto &[bit, root] : traces)
              breaks.push_back({solvers[bit % 16].position(root++), EdgeSigns{1} << bit, true});
            if (proved.tangled != 0)
              add_tangled_traces(proved, foot);
            if (has_edges)
              add_edge_breaks(proved, index);
            if (rule->has_tensor_pieces)
              orders.push_back(order_of(
                breaks, same_place_share * column.middle_range(column.outer_range().lo).width()));
            order_breaks(*cut, proved.task, foot.signs, breaks.data(),
                         breaks.data() + breaks.size());
            lay<1>(foot, column.middle_range(foot.p[0]), shortest, breaks.data(),
                   breaks.data() + breaks.size(), line);
          }
      }
  }

  /** The signs of the other members on the zero set of `member`, which the point only approximates.
   */
  [[gnu::noinline]] Signs
  Sweep::signs_on_surface(const unsigned int member, const Vector &x, const Vector &up) const
  {
    Signs signs = 0;
    const Member &own = cut->members[member];
    for_each_member(cut->active & ~(1U << member), [&](const unsigned int j) {
      const Member &other = cut->members[j];
      Sample g = other.surface->sample(x, *workspace);
      const double rise = dot(g.gradient, up);
      if (std::abs(g.value) <=
          other.guard + std::abs(rise) / dot(own.enclosure.gradient, up).mignitude() * own.guard)
        g.value = other.surface->precise_value(x, *workspace) -
                  rise / dot(own.surface->sample(x, *workspace).gradient, up) *
                    own.surface->precise_value(x, *workspace);
      signs |= g.value < 0 ? 1U << j : 0;
    });
    return signs;
  }

  [[gnu::noinline]] Tag
  Sweep::tag_at(const Signs signs, const unsigned int member)
  {
    if (last_tags[member].first != signs)
      last_tags[member] = {signs, cut->tag_at(signs, member)};
    return last_tags[member].second;
  }

  namespace
  {
    /** The members that change sign from the bottom to the top. */
    Signs
    crossed_upward(const EdgeSigns signs, const LineTask &task)
    {
      return (signs_on(signs, 0) ^ signs_on(signs, 1)) & ~task.walls;
    }
  } // namespace

  /** Cuts the lines through some nodes at the boundary. They must meet the members in the same
   * order. */
  template <typename Column>
  ISOQUAD_INLINE void
  Sweep::cut_lines(const ProvedColumn<Column> &proved,
                   const Stretch &stretch,
                   const unsigned int first,
                   const unsigned int last,
                   const LineRule &across,
                   const LineRule &line)
  {
    const Column &column = proved.column;
    const LineTask &task = proved.task;
    const Label *const inside = cut->table.values.data();
    const double *const nodes = across.nodes.data() + first, *const weights =
                                                               across.weights.data() + first;
    const unsigned int n = last - first;
    const Vector up = as_vector(column.along_height()), origin = column.point(stretch.start, 0),
                 sideways = column.step_on_base(stretch.step);
    const Interval range = column.height_range(stretch.start);
    const double growth = column.height_range(stretch.at(1)).hi - range.hi, weight = stretch.weight;

    Signs signs = signs_on(stretch.signs, 0);
    unsigned int ordinal = 0;
    // The next piece of line q starts at root `below_root` + q of `below`, or at the bottom.
    const LineSolver *below = nullptr;
    std::size_t below_root = 0;
    const auto add_segments = [&](const auto &end_of_line) __attribute__((always_inline))
    {
      const PieceId piece = subpiece(stretch.piece, ordinal++);
      if (VolumePoints *const side = sides[inside[signs]])
        side->add(
          {origin, sideways, up, &line, piece, 0}, n, shortest_line, [&](const unsigned int q) {
            const double start = below != nullptr ? below->position(below_root + q) : range.lo,
                         length = end_of_line(q) - start;
            return Strip::Line{nodes[q], start, length, weight * weights[q] * length};
          });
    };

    for (Signs left = crossed_upward(stretch.signs, task); left != 0;)
      {
        unsigned int i = __builtin_ctz(left);
        for_each_member(left & (left - 1), [&](const unsigned int j) {
          i = solvers[j].position(next_root[j]) < solvers[i].position(next_root[i]) ? j : i;
        });
        const LineSolver &solver = solvers[i];
        const Signs bit = 1U << i;
        const std::size_t root = std::exchange(next_root[i], next_root[i] + n);
        left &= ~bit;
        if (inside[signs] != inside[signs ^ bit] || (has(cut->dividers, i) && inside[signs] != 0))
          {
            add_segments([&](const unsigned int q) { return solver.position(root + q); });
            below = &solver;
            below_root = root;
          }
        signs ^= bit;
        if (!has(task.surfaces, i) || !rule->wanted.surface)
          continue;

        const Signs around =
          task.has_volume ? signs & ~bit : signs_on_surface(i, solver.point(root), up);
        const Signs behind = has(task.positive_owners, i) ? around : around | bit;
        if (inside[behind] <= inside[behind ^ bit])
          continue;
        if (cut->has_materials)
          rule->surface_labels.resize(rule->surface.size() + n,
                                      {inside[behind ^ bit], inside[behind]});
        const Tag tag = cut->region->kind != Term::Kind::member ? tag_at(around, i) : 0;
        const bool is_face = cut->cell->is_face();
#pragma GCC unroll 1
        for (unsigned int q = 0; q < n; ++q)
          {
            const auto [area, normal] = solver.normal(root + q);
            rule->surface.emplace_back(solver.point(root + q),
                                       weight * weights[q] *
                                         (is_face ? area * cut->length_of(normal) : area),
                                       normal, subpiece(stretch.piece, i), tag);
          }
      }
    add_segments([&](const unsigned int q) { return range.hi + nodes[q] * growth; });
  }

  /** The last level. `across` is the rule on the stretches. */
  template <typename Column>
  [[gnu::flatten]] void
  Sweep::rise(const ProvedColumn<Column> &proved,
              const std::vector<Stretch> &base,
              const LineRule &across,
              const LineRule &line)
  {
    const Column &column = proved.column;
    const LineTask &task = proved.task;
    const auto up = column.along_height();
    const double *const nodes = across.nodes.data();
    for_each_member(task.followed & ~task.walls, [&](const unsigned int i) {
      LineSolver &solver = solvers[i];
      const Member &member = cut->members[i];
      const bool is_delicate = !(slope_along(member.enclosure.gradient, up).mignitude() >=
                                 length_of(up) * member.delicate_slope(0)),
                 has_surface = rule->wanted.surface && has(task.surfaces, i);
      solver.restart(*cut, i);
      next_root[i] = 0;
      for (const Stretch &stretch : base)
        if (has(crossed_upward(stretch.signs, task), i))
          {
            const Interval range = column.height_range(stretch.start);
            solver.add({column.point(stretch.start, 0), column.step_on_base(stretch.step), range,
                        column.height_range(stretch.at(1)).hi - range.hi, nodes + stretch.first,
                        nodes + stretch.last},
                       up, {has(signs_on(stretch.signs, 0), i), is_delicate, 0});
          }
      solver.solve(has_surface, *workspace);
      if (has_surface)
        solver.find_normals(as_vector(up), task.owner(i));
    });

    shortest_line = column.shortest(up);
    sides[0] = task.has_volume ? rule->side(false) : nullptr;
    sides[1] = task.has_volume ? rule->side(true) : nullptr;
    for (std::size_t label = 0; cut->has_materials && label < rule->materials.size(); ++label)
      sides[label] = task.has_volume ? &rule->materials[label] : nullptr;
    for (const Stretch &stretch : base)
      {
        const Signs crossed = crossed_upward(stretch.signs, task);
        const unsigned int together =
          task.has_volume && (crossed & (crossed - 1)) == 0 ? stretch.last - stretch.first : 1;
        for (unsigned int q = stretch.first; q < stretch.last; q += together)
          cut_lines(proved, stretch, q, q + together, across, line);
      }
  }

  /** A rule needs no outer break where two breaks of the middle lines pass each other, but a piece
   * is a smooth map only between those places. They are found by sampling. */
  template <typename Column>
  std::vector<Break>
  Sweep::breaks_for_picture(const ProvedColumn<Column> &proved, const Foot &whole)
  {
    // A narrower stretch does not show in a picture.
    constexpr double visible_share = 0x1p-16;
    // The ends of a stretch are breaks themselves, so the search stays this share away from them.
    constexpr double inset = 0x1p-10;
    // A change of order is located to this share of the range, which no picture resolves.
    constexpr double finest_share = 0x1p-18;
    constexpr std::size_t most_probes = 400;
    static const LineRule probe = {{0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1},
                                   std::vector<double>(9, 1)};
    const Break *const first = cut->breaks.data() + proved.breaks[0], *const last =
                                                                        cut->breaks.data() +
                                                                        proved.breaks[1];
    const Interval range = proved.column.outer_range();
    const double shortest = proved.column.shortest(proved.column.along_outer(0, 0));
    std::vector<Break> all(first, last);
    std::vector<Interval> open;
    stretches[0].clear();
    lay<0>(whole, range, shortest, first, last, point_rule());
    for (const Stretch &stretch : stretches[0])
      if (stretch.step[0] > visible_share * range.width())
        open.push_back({stretch.at(inset)[0], stretch.at(1 - inset)[0]});
    for (std::size_t next = 0; next < std::min(open.size(), most_probes); ++next)
      {
        const Interval part = open[next];
        stretches[0].clear();
        orders.clear();
        lay<0>(whole, part, shortest, first, last, probe);
        cross_base(proved, probe, point_rule());
        for (std::size_t q = 1; q < orders.size() && orders.size() == probe.size(); ++q)
          if (const Interval step = {part.lo + probe.nodes[q - 1] * part.width(),
                                     part.lo + probe.nodes[q] * part.width()};
              orders[q] != orders[q - 1])
            step.width() > finest_share *range.width() ? open.push_back(step)
                                                       : all.push_back({step.center(), 0, true});
      }
    std::stable_sort(all.begin(), all.end(),
                     [](const Break &a, const Break &b) { return a.position < b.position; });
    return all;
  }

  template <typename Column>
  void
  Sweep::sweep(const ProvedColumn<Column> &proved, const LineRule &line)
  {
    if ((!proved.task.has_volume && !rule->wanted.surface) || !(proved.column.jacobian() > 0))
      return;
    const Column &column = proved.column;
    // In a simplex the lengths of the lines vary, which costs a rule up to two degrees. One more
    // point on the base wins them back.
    const unsigned int n = line.size();
    const bool is_simplex = cut->simplex != nullptr && !rule->has_tensor_pieces;
    const LineRule &outer =
      is_simplex
        ? gauss_rule(std::clamp(static_cast<unsigned int>(std::lround(n * proved.slowness)), n + 1,
                                std::max(n + 1, std::min(4 * n, max_order))))
        : line;

    const Interval range = column.outer_range();
    const Foot whole = {
      {range.lo, column.middle_range(range.lo).lo}, column.jacobian(), proved.signs, ++last_piece};
    const Break *first = cut->breaks.data() + proved.breaks[0],
                *last = cut->breaks.data() + proved.breaks[1];
    std::vector<Break> more;
    if (rule->has_tensor_pieces && cut->n_active > 1 && column.has_middle() && range.width() > 0)
      {
        more = breaks_for_picture(proved, whole);
        std::tie(first, last) = std::pair(more.data(), more.data() + more.size());
      }
    stretches[0].clear();
    if (range.width() > 0)
      lay<0>(whole, range, column.shortest(column.along_outer(0, 0)), first, last, outer);
    else
      stretches[0].push_back({whole.p, {}, whole.weight, whole.signs, whole.piece, 0, 1});
    if (!column.has_middle())
      return rise(proved, stretches[0], range.width() > 0 ? outer : point_rule(),
                  is_simplex ? gauss_rule(n + 1) : line);
    const LineRule &middle = is_simplex ? gauss_rule(n + 1) : line;
    cross_base(proved, outer, middle);
    rise(proved, stretches[1], middle, is_simplex ? gauss_rule(n) : line);
  }

  void
  Sweep::append(const Cut &new_cut, const LineRule &line, Workspace &new_workspace, Rule &new_rule)
  {
    if (new_cut.own != nullptr)
      return new_cut.own->append_rule(line, new_workspace, new_rule);
    cut = &new_cut;
    workspace = &new_workspace;
    rule = &new_rule;
    last_piece = 0;
    std::fill_n(last_tags.begin(), cut->table.size(), std::pair(~Signs{0}, Tag{0}));
    workspace->order = line.size();

    for (const ProvedColumn<BoxColumn> &proved : cut->columns<BoxColumn>())
      sweep(proved, line);
    for (const ProvedColumn<SimplexColumn> &proved : cut->columns<SimplexColumn>())
      sweep(proved, line);
  }
} // namespace isoquad::internal
