#include "adapt/narrow_features.h"

#include "adapt/integrals.h"
#include "region/slopes.h"

#include <map>
#include <queue>

namespace isoquad::internal
{
  namespace
  {
    /** A feature is left alone if it is below this share of its cell's result, or of the first
     * bound on it. */
    constexpr double negligible_share = 1e-7;

    /** The most splits for each cell that has such features. They resolve one of a thousandth of
     * the cell along a curve, and a far smaller one at a point. */
    constexpr std::array<std::size_t, n_axes + 1> most_splits = {0, 64, 128, 1024};

    /** The volume that bumps can hide in a box, with the axis along which a split shows most of
     * them. */
    std::pair<double, unsigned int>
    hidden_volume(const Cut &cut, Workspace &workspace)
    {
      std::pair<double, unsigned int> most = {0, 0};
      for_each_member(cut.active, [&](const unsigned int i) {
        const Member &member = cut.members[i];
        const Axes base = without(cut.cell->axes, member.axis);
        if (const double hidden = member.surface->hidden_variation(cut.box, true, workspace).value;
            hidden > member.guard && base != 0)
          most = std::max(
            most,
            {measure(cut.box, base) *
               std::min(hidden / member.enclosure.gradient[member.axis].mignitude(),
                        cut.box[member.axis].width()),
             most_curved_axis(member.enclosure.gradient, cut.box, cut.cell->axes, cut.cell->box)});
      });
      return most;
    }

    /** Splits the leaves that may hide a narrow feature of the boundary, or else of the integrand.
     */
    void
    follow(LeafRules &rules, const Integrand *const integrand)
    {
      Partition &partition = rules.partition;
      const auto hidden_in = [&](const std::size_t index) -> std::pair<double, unsigned int> {
        const Leaf &leaf = partition.leaves[index];
        const Cell &cell = partition.cell_of(leaf);
        if (integrand == nullptr)
          return leaf.verdict.may_hide_bump
                   ? hidden_volume(partition.cut_of(index), partition.workspace)
                   : std::pair(0., 0U);
        const Axes axes = cell.axes & integrand->depends_on;
        const double hidden =
          leaf.verdict.kind == BoxKind::inside || leaf.verdict.kind == BoxKind::cut
            ? integrand->hidden_variation(leaf.box, true, partition.workspace).value
            : 0;
        // Splitting does not end at a pole.
        return hidden > 0 && hidden < 1e100 && axes != 0
                 ? std::pair(hidden * leaf.volume(), cell.longest_axis(leaf.box, axes))
                 : std::pair(0., 0U);
      };

      struct Suspect
      {
        std::size_t leaf;
        double hidden;
        unsigned int axis;
      };

      Search<Suspect, std::tuple<double, unsigned int, std::size_t>> search;
      std::map<std::uint32_t, double> scales;
      const auto enqueue = [&](const std::size_t index) {
        const auto [hidden, axis] = hidden_in(index);
        if (hidden > 0)
          search.add({index, hidden, axis}, {hidden, axis, index});
        return hidden;
      };
      for (std::size_t index = 0; index < partition.leaves.size(); ++index)
        if (const double hidden = enqueue(index); hidden > 0)
          scales[partition.leaves[index].cell] += hidden;
      Rule rule;
      rule.wanted = {true, false, false};
      for (std::size_t index = 0; index < partition.leaves.size() && !scales.empty(); ++index)
        if (const auto scale = scales.find(partition.leaves[index].cell);
            scale != scales.end() && integrand == nullptr)
          {
            rule.clear();
            rules.append_rule(index, gauss_rule(1), rule);
            scale->second += volume_moments(rule.inside, partition.leaves[index].box, nullptr,
                                            rules.wanted.dim, partition.workspace)
                               .values[0];
          }

      search.budget.boxes = partition.leaves.size() + scales.size() * most_splits[rules.wanted.dim];
      search.run(
        [&](const Suspect &suspect) {
          const Leaf &leaf = partition.leaves[suspect.leaf];
          if (const Interval side = leaf.box[suspect.axis];
              suspect.hidden > negligible_share * scales[leaf.cell] && can_split(side))
            {
              partition.split_at_seam(suspect.leaf, {suspect.axis, split_position(side)});
              enqueue(suspect.leaf);
              enqueue(partition.leaves.size() - 1);
            }
        },
        [&] { return search.budget.met_by(partition.leaves.size(), 0) == Limit::none; });
    }
  } // namespace

  void
  follow_narrow_features(LeafRules &rules)
  {
    follow(rules, nullptr);
    if (rules.wanted.integrand != nullptr)
      follow(rules, rules.wanted.integrand);
  }
} // namespace isoquad::internal
