#include "sweep/sweep.h"

#include "partition/slopes.h"

#include <boost/container/static_vector.hpp>

namespace isoquad::internal
{
  void
  Sweep::append(const Cut &cut, const LineRule &line, Workspace &workspace, Rule &rule)
  {
    pass = {&cut, &workspace, cut.axis, {}};
    last_piece = 0;
    for (unsigned int i = 0; i < cut.n_members; ++i)
      pass.owner[i] = cut.members[i].bounds[0] ? 1 : -1;
    sweep_volume(line, rule);

    // With several members, each surface gets its own direction: the common one may be too steep.
    for (unsigned int i = 0; i < cut.n_members; ++i)
      for (unsigned int side = 0; side < 2; ++side)
        if (cut.members[i].bounds[side] && cut.n_active == 1)
          append_surface(i, rule);
        else if (cut.members[i].bounds[side])
          sweep_surface(i, side, line, rule);
  }

  void
  Sweep::find_roots(const unsigned int member)
  {
    std::vector<LineSolver::Line> &lines = roots[member];
    lines.clear();
    for (const BasePoint &point : *base)
      lines.push_back({point.x, {}, Constraint::no_side, false, false});
    solver.solve(pass, member, pass.axis, pass.cut->box[pass.axis], lines.data(), lines.size());
  }

  void
  Sweep::sweep_volume(const LineRule &line, Rule &rule)
  {
    const Cut &cut = *pass.cut;
    const unsigned int axis = pass.axis;
    boost::container::static_vector<unsigned int, max_members> active;
    for (unsigned int i = 0; i < cut.n_members; ++i)
      if (cut.members[i].matters())
        active.push_back(i);

    const auto slope = [&](const unsigned int i) {
      return steepness(cut.members[i].enclosure.gradient, cut.cell->axes, axis, cut.cell->box);
    };
    const auto is_monotone = [&](const unsigned int i) {
      return cut.members[i].enclosure.gradient[axis].excludes_zero();
    };
    base_rule.restart(pass, line);
    for (const unsigned int i : active)
      {
        if (is_monotone(i))
          base_rule.add_traces(i);
        else
          base_rule.add_wall(i);
        for (unsigned int j = 0; j < i; ++j)
          if (has(cut.members[i].partners, j) && is_monotone(i) && is_monotone(j))
            slope(i) > slope(j) ? base_rule.add_edge(i, j) : base_rule.add_edge(j, i);
      }
    // Missing the area around a tangency costs the volume only that area times its tiny height.
    double ignored_area = 0;
    base = &base_rule.build(last_piece, cut.n_active == 1 ? rule.unsettled_area : ignored_area);
    for (const unsigned int i : active)
      find_roots(i);

    for (std::size_t p = 0; p < base->size(); ++p)
      {
        boost::container::static_vector<double, max_members> breaks;
        Signs at_start = 0;
        for (const unsigned int i : active)
          {
            at_start |= roots[i][p].starts_negative ? 1U << i : 0;
            if (roots[i][p].has_root)
              breaks.insert(std::upper_bound(breaks.begin(), breaks.end(), roots[i][p].x[axis]),
                            roots[i][p].x[axis]);
          }
        const BasePoint &point = (*base)[p];
        unsigned int ordinal = 0;
        const std::vector<Segment> *previous = nullptr;
        for_each_stretch(
          cut.box[axis], breaks, [&](const Interval stretch, const std::size_t n_before) {
            Signs signs = at_start;
            for (const unsigned int i : active)
              signs ^=
                n_before > 0 && roots[i][p].has_root && roots[i][p].x[axis] <= breaks[n_before - 1]
                  ? 1U << i
                  : 0;
            std::vector<Segment> &segments = cut.inside[signs] ? rule.inside : rule.outside;
            if (&segments == previous)
              segments.back().length = stretch.hi - segments.back().start[axis];
            else
              segments
                .emplace_back(Segment{point.x, stretch.width(), point.weight, &line,
                                      subpiece(point.piece, ordinal++), axis})
                .start[axis] = stretch.lo;
            previous = &segments;
          });
      }
  }

  void
  Sweep::sweep_surface(const unsigned int member,
                       const unsigned int side,
                       const LineRule &line,
                       Rule &rule)
  {
    const Cut &cut = *pass.cut;
    pass.axis = cut.members[member].axis;
    pass.owner = {};
    pass.owner[member] = side == 0 ? 1 : -1;
    base_rule.restart(pass, line);
    base_rule.add_traces(member);
    for (unsigned int j = 0; j < cut.n_members; ++j)
      if (has(cut.members[member].partners, j))
        cut.members[j].enclosure.gradient[pass.axis].is_zero() ? base_rule.add_wall(j)
                                                               : base_rule.add_edge(member, j);
    base = &base_rule.build(last_piece, rule.unsettled_area);
    find_roots(member);
    append_surface(member, rule);
  }

  /** The signs of the other members on the zero set of `member`, which the root only approximates.
   */
  Signs
  Sweep::signs_at(const unsigned int member, const LineSolver::Line &root) const
  {
    Signs signs = 0;
    for (unsigned int j = 0; j < pass.cut->n_members; ++j)
      if (const OpenBranch &other = pass.member(j); j != member && other.twin == j)
        {
          Sample g = other.branch->sample(root.x, *pass.workspace);
          const double ratio = g.gradient[pass.axis] / root.gradient[pass.axis];
          if (other.matters() &&
              std::abs(g.value) <= other.guard + std::abs(ratio) * pass.member(member).guard)
            g.value = other.branch->precise_value(root.x, *pass.workspace) -
                      ratio * pass.member(member).branch->precise_value(root.x, *pass.workspace);
          signs |= g.value < 0 ? 1U << j : 0;
        }
    return signs;
  }

  void
  Sweep::append_surface(const unsigned int member, Rule &rule) const
  {
    const Cut &cut = *pass.cut;
    const double outward = pass.owner[member];
    const Axes axes = cut.cell->axes;
    for (std::size_t p = 0; p < base->size(); ++p)
      {
        const LineSolver::Line &root = roots[member][p];
        if (!root.has_root)
          continue;
        Tag tag = 0;
        if (cut.region->kind != Term::Kind::member)
          {
            const Signs signs = signs_at(member, root);
            if (cut.inside[signs | 1U << member] != (outward > 0) ||
                cut.inside[signs] == (outward > 0))
              continue;
            tag = cut.tag_at(signs, member);
          }
        // Scaling by the slope along the line keeps the squares in range at any scale of f.
        const double scale = outward / std::abs(root.gradient[pass.axis]);
        const Vector g = {scale * root.gradient[0], scale * root.gradient[1],
                          scale * root.gradient[2]};
        const Vector in_cell = {has(axes, 0) ? g[0] : 0, has(axes, 1) ? g[1] : 0,
                                has(axes, 2) ? g[2] : 0};
        const double length = norm(g), stretch = in_cell == g ? length : norm(in_cell),
                     unit = 1 / length;
        rule.surface.push_back({root.x,
                                (*base)[p].weight * stretch,
                                {g[0] * unit, g[1] * unit, g[2] * unit},
                                (*base)[p].piece,
                                tag});
      }
  }
} // namespace isoquad::internal
