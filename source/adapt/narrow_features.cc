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
        const OpenBranch &member = cut.members[i];
        const Axes base = without(cut.cell->axes, member.axis);
        if (const double doubt = member.branch->doubt(cut.box, true, workspace).value;
            doubt > member.guard && base != 0)
          most = std::max(
            most,
            {measure(cut.box, base) *
               std::min(doubt / member.enclosure.gradient[member.axis].mignitude(),
                        cut.box[member.axis].width()),
             most_curved_axis(member.enclosure.gradient, cut.box, cut.cell->axes, cut.cell->box)});
      });
      return most;
    }

    /** For the volume, or else for the integrand. */
    void
    follow(LeafRules &rules, const Branch *const integrand)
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
        const double doubt =
          leaf.verdict.kind == BoxKind::inside || leaf.verdict.kind == BoxKind::cut
            ? integrand->doubt(leaf.box, true, partition.workspace).value
            : 0;
        // Splitting does not end at a pole.
        return doubt > 0 && doubt < 1e100 && axes != 0
                 ? std::pair(doubt * leaf.volume(), cell.longest_axis(leaf.box, axes))
                 : std::pair(0., 0U);
      };
      std::priority_queue<std::pair<std::pair<double, unsigned int>, std::size_t>> queue;
      std::map<std::uint32_t, double> scales;
      const auto enqueue = [&](const std::size_t index) {
        if (const auto hidden = hidden_in(index); hidden.first > 0)
          queue.emplace(hidden, index);
      };
      for (std::size_t index = 0; index < partition.leaves.size(); ++index)
        enqueue(index);
      for (auto copy = queue; !copy.empty(); copy.pop())
        scales[partition.leaves[copy.top().second].cell] += copy.top().first.first;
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

      for (std::size_t n_left = scales.size() * most_splits[rules.wanted.dim];
           !queue.empty() && n_left > 0;)
        {
          const auto [hidden, index] = queue.top();
          queue.pop();
          const Leaf &leaf = partition.leaves[index];
          if (const Interval side = leaf.box[hidden.second];
              hidden.first > negligible_share * scales[leaf.cell] && can_split(side))
            {
              partition.split_at_seam(index, {hidden.second, split_position(side)});
              enqueue(index);
              enqueue(partition.leaves.size() - 1);
              --n_left;
            }
        }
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
