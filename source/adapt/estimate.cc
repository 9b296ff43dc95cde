#include "adapt/estimate.h"

#include "adapt/arc_cover.h"
#include "adapt/integrals.h"
#include "partition/slopes.h"

namespace isoquad::internal
{
  namespace
  {
    /** The error of a rule over its distance from the next order, when convergence is at its
     * slowest. */
    constexpr double safety = 3;

    /** Adds an error that only a split removes. True if that is now the larger part. */
    bool
    add_for_split(Charge &charge, const double error)
    {
      const bool dominates = error > std::max(charge.open, charge.fixed);
      (error > charge.fixed ? charge.open : charge.fixed) += error;
      charge.needs_split = charge.needs_split || dominates;
      return dominates;
    }

    double
    least_slope(const OpenBranch &member)
    {
      return member.enclosure.gradient[member.axis].mignitude();
    }

    double
    base_area(const Cut &cut, const OpenBranch &member)
    {
      return measure(cut.box, without(cut.cell->axes, member.axis));
    }

    /** The distance by which the noise of evaluation can move the boundary. */
    double
    noise_distance(const Cut &cut)
    {
      double distance = 0;
      for (unsigned int i = 0; i < cut.n_members; ++i)
        if (cut.members[i].matters())
          distance = std::max(distance, cut.members[i].noise / least_slope(cut.members[i]));
      return distance;
    }
  } // namespace

  void
  Estimator::compare_orders(const std::size_t leaf, const double integrand_size, Estimate &estimate)
  {
    const Leaf &part = rules.partition.leaves[leaf];
    const LineRule &line = rules.line_of(leaf);
    std::array<std::array<Moments, 2>, 2> moments;
    double unsettled_area = 0;
    for (unsigned int finer = 0; finer < 2; ++finer)
      {
        rule.clear();
        rules.append_rule(leaf, finer == 0 ? line : gauss_rule(next_order(line.size())), rule);
        moments[finer] = {volume_moments(rule.inside, part.box, rules.wanted.integrand,
                                         rules.wanted.dim, rules.partition.workspace),
                          surface_moments(rule.surface, part.box)};
        rules.partition.workspace.work += 4 * (rule.inside.size() + rule.outside.size());
        unsettled_area = std::max(unsettled_area, rule.unsettled_area);
      }
    moments[1][0].rounding += integrand_size * swept_by_rounding(rule.surface);

    const Axes axes = free_axes(part.box);
    const double shift = part.verdict.kind == BoxKind::cut && rules.arc_of(leaf) == nullptr
                           ? noise_distance(rules.partition.cut_of(leaf))
                           : 0;
    const double area = moments[1][1].values[0];
    const std::array<double, 2> noise = {integrand_size * shift * area,
                                         shift * area * boundary_measure(part.box, axes) /
                                           measure(part.box, axes)};
    for (unsigned int which = 0; which < 2; ++which)
      {
        Charge &charge = estimate.charges[which];
        const double distance = moments[0][which].distance_to(moments[1][which]);
        charge.fixed = moments[1][which].rounding;
        if (distance <= 2 * charge.fixed + 0.25 * noise[which])
          charge.fixed += distance;
        else
          charge.open = safety * distance;
      }
    Charge &surface = estimate.charges[1];
    (unsettled_area > surface.fixed ? surface.open : surface.fixed) += unsettled_area;
  }

  void
  Estimator::charge_level_set(const Cut &cut, const double integrand_size, Estimate &estimate)
  {
    const Cell &cell = *cut.cell;
    for (unsigned int i = 0; i < cut.n_members; ++i)
      if (const OpenBranch &member = cut.members[i]; member.matters())
        {
          const Doubt doubt = member.branch->doubt(cut.box, rules.partition.workspace);
          const double slope = std::max(least_slope(member), smallest),
                       area = base_area(cut, member);
          const bool by_volume = add_for_split(
            estimate.charges[0],
            integrand_size * area * std::min(doubt.value / slope, cut.box[member.axis].width()));
          const bool by_surface =
            add_for_split(estimate.charges[1], area * std::min(doubt.slope / slope, 1.));
          if (by_volume || by_surface || (cut.n_active == 1 && rules.wanted.integrand == nullptr))
            estimate.split_axis =
              most_curved_axis(member.enclosure.gradient, cut.box, cell.axes, cell.box);
        }
  }

  void
  Estimator::charge_integrand(const Leaf &leaf, const double integrand_size, Estimate &estimate)
  {
    const Branch &integrand = *rules.wanted.integrand;
    Workspace &workspace = rules.partition.workspace;
    const Cell &cell = rules.partition.cell_of(leaf);
    const double doubt = std::min(integrand.doubt(leaf.box, workspace).value, 8 * integrand_size);
    const Axes axes = cell.axes & integrand.depends_on;
    if ((add_for_split(estimate.charges[0], doubt * measure(leaf.box, cell.axes)) ||
         leaf.verdict.kind == BoxKind::inside) &&
        axes != 0)
      estimate.split_axis =
        most_curved_axis(integrand.enclose(leaf.box, workspace).gradient, leaf.box, axes, cell.box);
  }

  Estimate
  Estimator::estimate(const std::size_t leaf)
  {
    Partition &partition = rules.partition;
    const Leaf &part = partition.leaves[leaf];
    const Cell &cell = partition.cell_of(part);
    const double volume = measure(part.box, cell.axes);
    Estimate estimate;
    estimate.split_axis = cell.longest_axis(part.box, cell.axes);
    if (part.verdict.kind == BoxKind::outside)
      return estimate;
    if (part.verdict.kind == BoxKind::inside && rules.wanted.integrand == nullptr)
      {
        estimate.charges[0].fixed = epsilon * volume;
        return estimate;
      }

    const double size = rules.integrand_size(part.box);
    if (part.verdict.kind == BoxKind::unresolved)
      {
        const std::array<double, 2> errors = {size * volume, boundary_measure(part.box, cell.axes)};
        for (unsigned int which = 0; which < 2; ++which)
          estimate.charges[which] =
            part.verdict.split ? Charge{errors[which], 0, true} : Charge{0, errors[which], true};
        return estimate;
      }

    compare_orders(leaf, size, estimate);
    if (const Arc *const arc = rules.arc_of(leaf))
      {
        const ArcErrors errors = arc_errors(*arc, size);
        const double hidden = rules.wanted.options->classification == Classification::corners
                                ? 0
                                : hidden_height(leaf, *arc);
        add_for_split(estimate.charges[0],
                      errors.volume +
                        size * (arc->blind_width * arc->blind_width + hidden * arc->length()));
        add_for_split(estimate.charges[1], errors.surface + 4 * (arc->blind_width + hidden));
      }
    else if (part.verdict.kind == BoxKind::cut)
      charge_level_set(partition.cut_of(leaf), size, estimate);
    if (rules.wanted.integrand != nullptr)
      charge_integrand(part, size, estimate);
    return estimate;
  }

  /** The height of a bump that could stand on the arc between the points where E2 looks. */
  double
  Estimator::hidden_height(const std::size_t leaf, const Arc &arc)
  {
    Workspace &workspace = rules.partition.workspace;
    const Cut &cut = rules.partition.cut_of(leaf);
    double height = 0;
    for (unsigned int i = 0; i < cut.n_members; ++i)
      if (const Branch &branch = *cut.members[i].branch; cut.members[i].matters())
        height = std::max(height, branch.doubt(cut.box, workspace).value /
                                    norm(branch.sample(arc.at(0.5), workspace).gradient));
    return std::min(height, cut.box[1 - arc.axis].width());
  }
} // namespace isoquad::internal
