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

  std::vector<Foot> &
  Sweep::Groups::feet_of(const EdgeSigns signs, const PieceId piece, const bool keeps_apart)
  {
    for (std::size_t i = 0; i < size && !keeps_apart; ++i)
      if (all[i].signs == signs)
        return all[i].feet;
    Group &group = size < all.size() ? all[size] : all.emplace_back();
    ++size;
    group.signs = signs;
    group.piece = piece;
    group.feet.clear();
    return group.feet;
  }

  /** Lays the 1D rule between the kinks of a line. A stretch no longer than `shortest` joins its
   * neighbour. */
  template <unsigned int level>
  void
  Sweep::lay(const BaseLine &base,
             const Interval range,
             const double shortest,
             const Break *first,
             const Break *const last,
             const LineRule &line)
  {
    // Along a middle line, only the signs on the bottom and the top matter.
    constexpr EdgeSigns kept = level == 0 ? ~EdgeSigns{0} : (EdgeSigns{1} << first_bit(0, 1)) - 1;
    EdgeSigns signs = base.signs;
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
        // Lines between the same breaks mostly meet the members in the same order, so they are
        // grouped by a bit that holds no sign.
        const EdgeSigns stretch =
          level == 1 && cut->n_active > 1 ? EdgeSigns{ordinal % 16} << first_bit(0, 1) : 0;
        const PieceId piece = subpiece(base.piece, ordinal++);
        std::vector<Foot> *feet = nullptr;
        for (unsigned int q = 0, n = line.size(); q < n; ++q)
          {
            const double x = start + line.nodes[q] * length;
            // Signs may change without a kink, so each node then finds its own.
            EdgeSigns own = signs;
            for (const Break *passed = first; passed != kink && passed->position < x; ++passed)
              own ^= passed->flips;
            if (q == 0 || first != kink)
              feet = &groups[level].feet_of((own & kept) | stretch, piece, rule->has_tensor_pieces);
            Foot &foot = feet->emplace_back();
            foot.p = {level == 0 ? x : base.foot.p[0], level == 0 ? base.foot.p[1] : x};
            foot.weight = base.foot.weight * length * line.weights[q];
          }
        start = end;
      }
  }

  /** A tangled trace may cross a middle line any number of times. */
  template <typename Column>
  void
  Sweep::add_tangled_traces(const ProvedColumn<Column> &proved, BaseLine &base)
  {
    const Column &column = proved.column;
    const Foot &foot = base.foot;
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
        base.signs = negative[0] ? base.signs | bit : base.signs & ~bit;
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
            const std::array corners = {
              column.on_face({o, range.lo}, 0), column.on_face({o, range.hi}, 0),
              column.on_face({o, range.lo}, 1), column.on_face({o, range.hi}, 1)};
            const CornerSearch::Sheet sheet = CornerSearch::sheet_through(
              corners, as_vector(column.along_middle(0)), as_vector(column.along_height()));
            // An edge that is not tangled is a graph, which keeps few parts open.
            corner_search.run(*cut, 1U << edge.first | 1U << edge.second, &sheet,
                              bounding_box(corners),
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
    // Breaks within this share of a line are in one place, so their order means nothing.
    constexpr double same_place_share = 0x1p-30;
    const Column &column = proved.column;
    const auto crossed = [&](const Group &group) {
      return (group.signs ^ group.signs >> first_bit(0, 1)) & ~proved.tangled & 0xFFFFFFFFU;
    };
    const Interval range = column.middle_range(0);
    for_each_member(proved.task.followed, [&](const unsigned int i) {
      LineSolver &solver = solvers[i];
      solver.restart(*cut, i);
      next_root[i] = 0;
      for (const Group &group : groups[0])
        for (unsigned int side = 0; side < 2; ++side)
          if (has(signs_on(crossed(group), side), i))
            solver.add({column.on_face({0, range.lo}, side),
                        {as_vector(column.along_outer(side, 0))},
                        range,
                        {column.middle_range(1).hi - range.hi},
                        group.feet.data(),
                        group.feet.data() + group.feet.size()},
                       column.along_middle(side),
                       {has(signs_on(group.signs, side), i),
                        has(signs_on(proved.delicate, side), i),
                        proved.task.owner(i) * column.reach[side]});
      solver.solve(false, *workspace);
    });

    const bool has_edges = proved.edges[1] > proved.edges[0];
    outer_nodes.clear();
    for (const Group &group : groups[0])
      for (std::size_t q = 0; has_edges && q < group.feet.size(); ++q)
        outer_nodes.push_back(group.feet[q].p[0]);

    const double shortest = column.shortest(column.along_middle(0));
    groups[1].size = 0;
    std::size_t index = 0;
    for (const Group &group : groups[0])
      {
        // The traces that these lines cross, each with the number of its first root.
        boost::container::static_vector<std::pair<unsigned int, std::size_t>, 2 * max_members>
          traces;
        for_each_member(static_cast<Signs>(crossed(group)), [&](const unsigned int bit) {
          traces.emplace_back(bit, next_root[bit % 16]);
          next_root[bit % 16] += group.feet.size();
        });
        for (const Foot &foot : group.feet)
          {
            BaseLine base = {foot, group.signs, group.piece};
            breaks.resize(traces.size());
            Break *next = breaks.data();
            for (auto &[bit, root] : traces)
              *next++ = {solvers[bit % 16].position(root++), EdgeSigns{1} << bit, true};
            if (proved.tangled != 0)
              add_tangled_traces(proved, base);
            if (has_edges)
              add_edge_breaks(proved, index++);
            if (rule->has_tensor_pieces)
              orders.push_back(order_of(
                breaks, same_place_share * column.middle_range(column.outer_range().lo).width()));
            order_breaks(*cut, proved.task, base.signs, breaks.data(),
                         breaks.data() + breaks.size());
            lay<1>(base, column.middle_range(foot.p[0]), shortest, breaks.data(),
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

    /** Whether rounding can move a root along the height far, in the member or in a form of it that
     * has this error. */
    template <typename Column>
    bool
    is_delicate(const Member &member, const Column &column, const double error = 0)
    {
      const auto up = column.along_height();
      return !(slope_along(member.enclosure.gradient, up).mignitude() >=
               length_of(up) * std::max(member.delicate_slope(0), error * member.per_root_error));
    }
  } // namespace

  /** How many of the next lines meet these members in the order of the first. */
  std::size_t
  Sweep::n_in_same_order(const Signs members, std::size_t most) const
  {
    for_each_member(members, [&](const unsigned int i) {
      for_each_member(members & ((1U << i) - 1), [&](const unsigned int j) {
        const auto is_below = [&](const std::size_t q) {
          return solvers[i].position(next_root[i] + q) < solvers[j].position(next_root[j] + q);
        };
        for (std::size_t q = 1; q < most; ++q)
          most = is_below(q) == is_below(0) ? most : q;
      });
    });
    return most;
  }

  /** Cuts the lines through some feet at the boundary. They must meet the members in the same
   * order. */
  template <typename Column>
  ISOQUAD_INLINE void
  Sweep::cut_lines(const ProvedColumn<Column> &proved,
                   const Group &group,
                   const Foot *const feet,
                   const std::size_t n,
                   const LineRule &line)
  {
    const Column &column = proved.column;
    const LineTask &task = proved.task;
    const Label *const inside = cut->table.values.data();
    Strip strip = strip_of(column, line, 0);
    const Vector &up = strip.up;
    const BasePoint corner = column.base_corners()[0], growth = column.growth();
    const Interval range = column.height_range({});

    Signs signs = signs_on(group.signs, 0);
    unsigned int ordinal = 0;
    // The next piece of line q starts at root `below_root` + q of `below`, or at the bottom.
    const LineSolver *below = nullptr;
    std::size_t below_root = 0;
    const auto add_segments = [&](const auto &end_of_line) __attribute__((always_inline))
    {
      strip.piece = subpiece(group.piece, ordinal++);
      if (VolumePoints *const side = sides[inside[signs]])
        side->add(strip, n, shortest_line, [&](const std::size_t q) {
          const double start = below != nullptr ? below->position(below_root + q) : range.lo,
                       length = end_of_line(q) - start;
          return Strip::Line{feet[q].p[0] - corner[0], start - range.lo, length,
                             feet[q].weight * length, feet[q].p[1] - corner[1]};
        });
    };

    for (Signs left = crossed_upward(group.signs, task); left != 0;)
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
            add_segments([&](const std::size_t q) { return solver.position(root + q); });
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
        rule->surface.resize(rule->surface.size() + n);
        SurfacePoint *const points = rule->surface.data() + (rule->surface.size() - n);
#pragma GCC unroll 1
        for (std::size_t q = 0; q < n; ++q)
          {
            const auto [area, normal] = solver.normal(root + q);
            const Vector x = solver.point(root + q);
            // Copying whole vectors would have to wait for the stores of their entries.
            for (unsigned int axis = 0; axis < n_axes; ++axis)
              std::tie(points[q].x[axis], points[q].normal[axis]) =
                std::pair(x[axis], normal[axis]);
            points[q].weight = feet[q].weight * (is_face ? area * cut->length_of(normal) : area);
            points[q].piece = subpiece(group.piece, i);
            points[q].tag = tag;
          }
      }
    add_segments([&](const std::size_t q) {
      return range.hi + feet[q].p[0] * growth[0] + feet[q].p[1] * growth[1];
    });
  }

  /** The last level. */
  template <typename Column>
  [[gnu::flatten]] void
  Sweep::rise(const ProvedColumn<Column> &proved, const Groups &base, const LineRule &line)
  {
    const Column &column = proved.column;
    const LineTask &task = proved.task;
    const auto up = column.along_height();
    for_each_member(task.followed & ~task.walls, [&](const unsigned int i) {
      LineSolver &solver = solvers[i];
      const bool has_surface = rule->wanted.surface && has(task.surfaces, i);
      solver.restart(*cut, i);
      next_root[i] = 0;
      for (const Group &group : base)
        if (has(crossed_upward(group.signs, task), i))
          solver.add({column.point({}, 0),
                      {column.step_on_base({1, 0}), column.step_on_base({0, 1})},
                      column.height_range({}),
                      column.growth(),
                      group.feet.data(),
                      group.feet.data() + group.feet.size()},
                     up,
                     {has(signs_on(group.signs, 0), i), is_delicate(cut->members[i], column), 0});
      solver.solve(has_surface, *workspace);
      if (has_surface)
        solver.find_normals(as_vector(up), task.owner(i));
    });

    shortest_line = column.shortest(up);
    sides[0] = task.has_volume ? rule->side(false) : nullptr;
    sides[1] = task.has_volume ? rule->side(true) : nullptr;
    for (std::size_t label = 0; cut->has_materials && label < rule->materials.size(); ++label)
      sides[label] = task.has_volume ? &rule->materials[label] : nullptr;
    for (const Group &group : base)
      for (std::size_t q = 0, n = 0; q < group.feet.size(); q += n)
        {
          // Without the volume, the signs of the other members are found line by line.
          const Signs crossed = crossed_upward(group.signs, task);
          n = task.has_volume || crossed == 0 ? n_in_same_order(crossed, group.feet.size() - q) : 1;
          cut_lines(proved, group, &group.feet[q], n, line);
        }
  }

  /** False unless one polynomial alone passes through the column, and needs no special care. */
  template <typename Column>
  bool
  Sweep::sweep_by_kernel(const ProvedColumn<Column> &proved,
                         const std::array<const LineRule *, n_axes> &lines)
  {
    const Column &column = proved.column;
    const LineTask &task = proved.task;
    if (!task.has_volume || (proved.delicate | proved.tangled | cut->kinks | cut->dividers) != 0 ||
        proved.edges[1] > proved.edges[0] || rule->has_tensor_pieces || cut->has_materials ||
        cut->cell->is_face() || cut->cell->dim < 2)
      return false;
    const Break *const first = cut->breaks.data() + proved.breaks[0], *const last =
                                                                        cut->breaks.data() +
                                                                        proved.breaks[1];
    const Signs around = signs_on(proved.signs, 0);
    Signs present = 0;
    for (unsigned int edge = 0; edge < (column.has_middle() ? 4 : 2); ++edge)
      {
        present |= around ^ signs_on(proved.signs, edge % 2, edge / 2);
        for (const Break *own = first; own != last; ++own)
          present |= signs_on(own->flips, edge % 2, edge / 2);
      }
    if (__builtin_popcount(present) != 1 || (present & task.surfaces) == 0)
      return false;

    const auto i = static_cast<unsigned int>(__builtin_ctz(present));
    const Member &member = cut->members[i];
    const std::array<Label, 2> inside = {cut->table[around & ~present],
                                         cut->table[around | present]};
    if (inside[0] == inside[1] || !has_moderate_scale(member.steepest) ||
        !has_moderate_scale(longest_side(column.box)))
      return false;
    const LocalPolynomial f = member.surface->polynomial_on(column.box, *workspace);
    return !is_delicate(member, column, f.noise_on(column.box)) &&
           sweep_graph(column, f,
                       {proved.signs,
                        first,
                        last,
                        i,
                        slope_along(member.enclosure.gradient, column.along_height()).lo > 0,
                        lines,
                        {rule->side(inside[0] != 0), rule->side(inside[1] != 0)},
                        rule->wanted.surface ? &rule->surface : nullptr,
                        task.owner(i),
                        cut->region->kind != Term::Kind::member ? tag_at(around & ~present, i) : 0,
                        last_piece});
  }

  /** A rule needs no outer break where two breaks of the middle lines pass each other, but a piece
   * is a smooth map only between those places. They are found by sampling. */
  template <typename Column>
  std::vector<Break>
  Sweep::breaks_for_picture(const ProvedColumn<Column> &proved, const BaseLine &whole)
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
    // Each weight of this rule is the length of its stretch.
    groups[0].size = 0;
    lay<0>({{whole.foot.p, 1}, whole.signs, whole.piece}, range, shortest, first, last,
           point_rule());
    for (const Group &group : groups[0])
      if (const auto [p, length] = group.feet[0]; length > visible_share * range.width())
        open.push_back({p[0] + inset * length, p[0] + (1 - inset) * length});
    for (std::size_t next = 0; next < std::min(open.size(), most_probes); ++next)
      {
        const Interval part = open[next];
        groups[0].size = 0;
        orders.clear();
        lay<0>(whole, part, shortest, first, last, probe);
        cross_base(proved, point_rule());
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
    const LineRule &base =
      cut->turns_far && !rule->has_tensor_pieces ? gauss_rule(line.size() + 1) : line;
    const std::array<const LineRule *, n_axes> lines =
      cut->simplex != nullptr && !rule->has_tensor_pieces
        ? lines_in_simplex(line.size(), proved.slowness, column.has_middle())
        : std::array{&base, &base, &line};
    ++last_piece;
    if (sweep_by_kernel(proved, lines))
      return;

    const Interval range = column.outer_range();
    const BaseLine whole = {
      {{range.lo, column.middle_range(range.lo).lo}, column.jacobian()}, proved.signs, last_piece};
    const Break *first = cut->breaks.data() + proved.breaks[0],
                *last = cut->breaks.data() + proved.breaks[1];
    std::vector<Break> more;
    if (rule->has_tensor_pieces && cut->n_active > 1 && column.has_middle() && range.width() > 0)
      {
        more = breaks_for_picture(proved, whole);
        std::tie(first, last) = std::pair(more.data(), more.data() + more.size());
      }
    groups[0].size = 0;
    if (range.width() > 0)
      lay<0>(whole, range, column.shortest(column.along_outer(0, 0)), first, last, *lines[0]);
    else
      groups[0].feet_of(whole.signs, whole.piece, true).push_back(whole.foot);
    if (column.has_middle())
      cross_base(proved, *lines[1]);
    rise(proved, groups[column.has_middle() ? 1 : 0], *lines[2]);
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
