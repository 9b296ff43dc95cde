#include "adapt/refinement.h"
#include "adapt/hidden_surface.h"
#include <utility>

namespace isoquad::internal
{
  Refinement::Refinement(LeafRules &rules, ArcCover &arcs)
    : rules(rules)
    , arcs(arcs)
    , estimator(rules)
    , tolerances{rules.wanted.tolerance, rules.wanted.surface_tolerance}
  {
    Partition &partition = rules.partition;
    const std::uint64_t work_before = partition.workspace.work;
    for (std::size_t leaf = 0; leaf < partition.leaves.size(); ++leaf)
      record(leaf);
    // The cells that the caller chose are not held against the budget, at the higher orders either.
    const double chosen_share = std::min(1., 8. * static_cast<double>(partition.cells.size()) /
                                               static_cast<double>(partition.leaves.size()));
    partition.allow_work(static_cast<std::uint64_t>(
      (1 + 16 * chosen_share) * static_cast<double>(partition.workspace.work - work_before)));
  }

  void
  Refinement::count(const std::size_t leaf)
  {
    for (unsigned int which = 0; which < 2; ++which)
      {
        open[which].set(leaf, estimates[leaf].shares[which].open);
        fixed[which].set(leaf, estimates[leaf].shares[which].fixed);
      }
  }

  void
  Refinement::record(const std::size_t leaf)
  {
    estimates.resize(rules.partition.leaves.size());
    Estimate &estimate = estimates[leaf];

    estimate = estimator.estimate(leaf);
    if (const Leaf &part = rules.partition.leaves[leaf];
        part.verdict.kind == BoxKind::unresolved && !part.verdict.split)
      {
        stuck.push_back(part.box);
        stuck_surface += std::exchange(estimate.shares[1].fixed, 0);
      }
    for (unsigned int which = 0; which < 2; ++which)
      {
        double &error = estimate.shares[which].open;
        error = error < no_bound ? error : no_bound;
        if (error > 0 && tolerances[which] < infinity)
          queues[which].emplace(error, leaf);
      }
    count(leaf);
  }

  std::optional<unsigned int>
  Refinement::worst_integral() const
  {
    std::optional<unsigned int> worst;
    for (unsigned int which = 0; which < 2; ++which)
      {
        // Below rounding, the rule is still made as good as it can be.
        const bool hopeless =
          fixed_error(which) > tolerances[which] && open[which].value() < fixed_error(which);
        if (error(which) > tolerances[which] && !hopeless && !queues[which].empty() &&
            (!worst || error(which) / tolerances[which] > error(*worst) / tolerances[*worst]))
          worst = which;
      }
    return worst;
  }

  bool
  Refinement::split(const std::size_t leaf)
  {
    Partition &partition = rules.partition;
    const Leaf &part = partition.leaves[leaf];
    const unsigned int axis = estimates[leaf].split_axis;
    const std::size_t first_new = partition.leaves.size();
    if (part.verdict.split)
      partition.split_as_advised(leaf);
    else if (!can_split(part.box[axis]))
      return false;
    else if (rules.arc_of(leaf) != nullptr)
      {
        rules.split_all_axes(leaf);
        arcs.cover(leaf, first_new);
      }
    else
      partition.split(leaf, {axis, split_position(part.box[axis])});
    rules.plan(leaf).order = 0;
    record(leaf);
    for (std::size_t part_index = first_new; part_index < partition.leaves.size(); ++part_index)
      record(part_index);
    return true;
  }

  void
  Refinement::refine(const std::size_t leaf, const unsigned int which)
  {
    const unsigned int highest_order = rules.wanted.dim < 3 ? 24 : 17;
    const ErrorShare before = estimates[leaf].shares[which];
    const unsigned int order = next_order(rules.line_of(leaf).size());
    if (!before.needs_split && order <= highest_order)
      {
        rules.plan(leaf).order = static_cast<std::uint8_t>(order);
        record(leaf);
        // Slow convergence betrays a singularity close by, which only splitting moves away.
        ErrorShare &after = estimates[leaf].shares[which];
        after.needs_split = after.needs_split || (order > 6 && after.open > 0.2 * before.open);
      }
    else if (!split(leaf))
      {

        estimates[leaf].shares[which] = {0, before.open + before.fixed, true};
        count(leaf);
      }
  }

  std::optional<std::size_t>
  Refinement::unbounded_leaf() const
  {
    const auto found = std::find_if(estimates.begin(), estimates.end(), [](const Estimate &own) {
      return own.shares[0].open + own.shares[0].fixed >= no_bound;
    });
    return found != estimates.end() ? std::optional<std::size_t>(found - estimates.begin())
                                    : std::nullopt;
  }

  Limit
  Refinement::run()
  {
    for (std::size_t n_covered = 0;;)
      {
        if (stuck.size() > n_covered + n_covered / 4 ||
            (stuck.size() > n_covered && !worst_integral()))
          {
            stuck_surface = hidden_surface(stuck);
            n_covered = stuck.size();
          }
        const std::optional<unsigned int> which = worst_integral();
        if (!which)
          break;
        if (const Limit limit = rules.partition.spent(); limit != Limit::none)
          return limit;
        const auto [error, leaf] = queues[*which].top();
        queues[*which].pop();
        if (error == estimates[leaf].shares[*which].open)
          refine(leaf, *which);
      }
    return error(0) > tolerances[0] || error(1) > tolerances[1] ? Limit::rounding : Limit::none;
  }
} // namespace isoquad::internal
