#include "adapt/leaf_rules.h"

#include "arcs/arc_rule.h"
#include "sweep/unproved_rule.h"

namespace isoquad::internal
{

  namespace
  {
    bool
    is_near(const double x, const double y, const Interval range)
    {
      return std::abs(x - y) <= resolution(range);
    }

    /** The corner of the box at this point, within rounding. */
    std::optional<unsigned int>
    corner_at(const Box &box, const Vector &point, const unsigned int dim)
    {
      unsigned int index = 0;
      for (unsigned int i = 0; i < dim; ++i)
        if (is_near(point[i], box[i].hi, box[i]))
          index |= 1U << i;
        else if (!is_near(point[i], box[i].lo, box[i]))
          return {};
      return index;
    }
  } // namespace

  void
  LeafRules::restart(const RuleRequest &request)
  {
    wanted = request;
    const std::uint64_t n = wanted.line->size();
    partition.restart(wanted.options->max_boxes,
                      (wanted.dim < 3 ? n : 2 * n * n) *
                        (wanted.has_tolerance() || wanted.always_estimate ? 2 : 1),
                      wanted.shape->has_many_features);
    plans.clear();
    spares_points = false;
    arcs.clear();
  }

  Plan &
  LeafRules::plan(const std::size_t leaf)
  {
    plans.resize(partition.leaves.size());
    return plans[leaf];
  }

  const Arc *
  LeafRules::arc_of(const std::size_t leaf) const
  {
    return leaf < plans.size() && plans[leaf].arc != Plan::no_arc ? &arcs[plans[leaf].arc]
                                                                  : nullptr;
  }

  const LineRule &
  LeafRules::line_of(const std::size_t leaf) const
  {
    if (leaf < plans.size() && plans[leaf].order != 0)
      return gauss_rule(plans[leaf].order);
    if (!spares_points)
      return *wanted.line;
    // A point a side gains about as much as five halvings lower a box's share of the error.
    const Leaf &part = partition.leaves[leaf];
    const Cell &cell = partition.cell_of(part);
    const double halvings =
      -std::log2(cell.relative_width(part.box, cell.longest_axis(part.box, cell.axes)));
    const double order =
      std::max(halvings < 20 ? 3. : 2., wanted.line->size() - std::floor(halvings / 5));
    return order < wanted.line->size() ? gauss_rule(static_cast<unsigned int>(order))
                                       : *wanted.line;
  }

  std::optional<Vector>
  LeafRules::singular_point_within(const Box &box) const
  {
    for (const Vector &point : wanted.options->singular_points)
      {
        bool within = !corner_at(box, point, wanted.dim);
        for (unsigned int i = 0; i < wanted.dim; ++i)
          within = within && point[i] >= box[i].lo - resolution(box[i]) &&
                   point[i] <= box[i].hi + resolution(box[i]);
        if (within)
          return point;
      }
    return {};
  }

  std::optional<unsigned int>
  LeafRules::singular_corner(const Box &box) const
  {
    for (const Vector &point : wanted.options->singular_points)
      if (const std::optional<unsigned int> index = corner_at(box, point, wanted.dim))
        return index;
    return {};
  }

  void
  LeafRules::split_all_axes(const std::size_t leaf)
  {
    const Box box = partition.leaves[leaf].box;
    const std::optional<Vector> singular =
      partition.leaves[leaf].simplex == nullptr ? singular_point_within(box) : std::nullopt;
    const Plan next = {Plan::no_arc, 0,
                       static_cast<std::uint8_t>(plan(leaf).level + (singular ? 0 : 1))};
    partition.split_at(leaf, singular.value_or(center(box)));
    plans.resize(partition.leaves.size(), next);
    plans[leaf] = next;
  }

  void
  LeafRules::append_rule(const std::size_t leaf, const LineRule &given, Rule &rule)
  {
    // An unresolved box above this share of a cell can dominate the error.
    constexpr double large_share = 0x1p-10;
    // An unresolved box below this share of a cell gets a single point.
    constexpr double tiny_share = 0x1p-24;
    const Leaf &part = partition.leaves[leaf];
    const LineRule &line = rule.coarsened(
      given, rule.accuracy > 0 ? partition.cell_of(part).share_of_width(part.box) : 1,
      part.verdict.kind != BoxKind::inside && part.verdict.kind != BoxKind::outside);
    rule.labels = part.verdict.labels;
    const std::size_t n_before = rule.surface.size();
    if (const Arc *const arc = arc_of(leaf))
      append_arc_rule(*arc, part.box, line, rule);
    else if (may_switch(part) && divide(part) == BoxKind::cut)
      sweep.append(divider.last_cut(), line, partition.workspace, rule);
    else if (part.verdict.kind == BoxKind::cut)
      sweep.append(partition.cut_of(leaf), line, partition.workspace, rule);
    else if (part.verdict.kind != BoxKind::unresolved)
      append_full_rule(part.box, part.simplex, part.verdict.kind == BoxKind::inside, line, rule);
    else
      {
        // There may be very many tiny ones, whose share of the error does not depend on their
        // order. A large one needs many lines, since samples converge slowly.
        const double share = partition.share_of(part);
        const unsigned int n =
          share > large_share ? 8 : std::min(line.size(), share > tiny_share ? 2U : 1U);
        append_unproved_rule(part.box, part.simplex, *part.region, n, partition.workspace, rule);
      }
    for (std::size_t i = n_before; i < rule.surface.size() && wanted.frame != nullptr; ++i)
      rule.surface[i].weight *= wanted.stretch_at(rule.surface[i].normal);
    rule.label_surface();
  }

  double
  LeafRules::integrand_size(const Box &box)
  {
    return wanted.integrand != nullptr
             ? wanted.integrand->range(box, partition.workspace).magnitude()
             : 1;
  }

  bool
  LeafRules::may_switch(const Leaf &leaf)
  {
    return wanted.integrand != nullptr && wanted.integrand->spans_kinks() &&
           (leaf.verdict.kind == BoxKind::inside || leaf.verdict.kind == BoxKind::cut) &&
           (wanted.integrand->enclose(leaf.box, partition.workspace).defects &
            (may_kink | may_jump)) != 0;
  }

  BoxKind
  LeafRules::divide(const Leaf &leaf)
  {
    const Cell &cell = partition.cell_of(leaf);
    const Term *const dividers =
      wanted.integrand->ask({leaf.box, Want::dividers}, partition.workspace).region;
    if (dividers == nullptr)
      return BoxKind::unresolved;
    divided_region = {{Term::Kind::all, false, 1 + leaf.region->size + dividers->size}};
    divided_region.insert(divided_region.end(), leaf.region, leaf.region->end());
    divided_region.insert(divided_region.end(), dividers, dividers->end());
    divider.saves_boxes = leaf.saves_boxes;
    return divider.classify(cell, leaf.box, leaf.simplex, divided_region[0], partition.workspace)
      .kind;
  }

  bool
  LeafRules::misses_switch(const std::size_t leaf)
  {
    const Leaf &part = partition.leaves[leaf];
    return may_switch(part) && (arc_of(leaf) != nullptr || divide(part) == BoxKind::unresolved);
  }

  void
  LeafRules::follow_switches()
  {
    constexpr double narrowest = 0x1p-3;
    for (std::size_t leaf = 0; leaf < partition.leaves.size();)
      {
        const Leaf &part = partition.leaves[leaf];
        const Cell &cell = partition.cell_of(part);
        const unsigned int axis = cell.longest_axis(part.box, cell.axes);
        if (cell.axes != 0 && cell.relative_width(part.box, axis) > narrowest &&
            can_split(part.box[axis]) && misses_switch(leaf))
          partition.split_at_seam(leaf, {axis, split_position(part.box[axis])});
        else
          ++leaf;
      }
  }
} // namespace isoquad::internal
