#include "adapt/estimate.h"

#include "adapt/arc_cover.h"
#include "adapt/integrals.h"
#include "region/slopes.h"

namespace isoquad::internal
{
  namespace
  {
    /** The error of a rule over its distance from the next order, when convergence is at its
     * slowest. */
    constexpr double safety = 3;

    /** Adds an error that only a split removes. True if that is now the larger part. */
    bool
    add_for_split(ErrorShare &share, const double error)
    {
      const bool dominates = error > std::max(share.open, share.fixed);
      (error > share.fixed ? share.open : share.fixed) += error;
      share.needs_split = share.needs_split || dominates;
      return dominates;
    }

    double
    least_slope(const Member &member)
    {
      return member.enclosure.gradient[member.axis].mignitude();
    }

    double
    base_area(const Cut &cut, const Member &member)
    {
      return measure(cut.box, without(cut.cell->axes, member.axis));
    }

    /** The share of the width of an enclosure at a point that its rounding errors commonly reach.
     */
    constexpr double noise_share = 0.25;

    /** How far rounding in the level set can move the boundary, and the share of its area that a
     * unit of that changes. */
    struct Noise
    {
      double distance = 0;
      double curvature = 0;
    };

    Noise
    noise_of(const Cut &cut)
    {
      Noise noise;
      for_each_member(cut.active, [&](const unsigned int i) {
        const Member &member = cut.members[i];
        noise.distance = std::max(noise.distance, member.noise / least_slope(member));
        // A corner bends the boundary as much as a full turn would.
        noise.curvature = std::max(
          noise.curvature,
          (member.partners != 0 ? 2
                                : longest_side(member.enclosure.gradient) / least_slope(member)) /
            longest_side(cut.box));
      });
      return noise;
    }
  } // namespace

  /** Returns the largest value of the integrand that it met. */
  double
  Estimator::compare_orders(const std::size_t leaf, Estimate &estimate)
  {
    // The factor on the accuracy of the rule to compare with.
    constexpr double two_digits = 0.01;
    const Leaf &part = rules.partition.leaves[leaf];
    Workspace &workspace = rules.partition.workspace;
    const LineRule &line = rules.line_of(leaf);
    std::array<std::array<Moments, 2>, 2> moments;
    for (unsigned int finer = 0; finer < 2; ++finer)
      {
        rule.clear();
        // A coarse rule is compared with one that has two more digits.
        rule.accuracy =
          rules.wanted.options->coarse_accuracy.value_or(0) * (finer == 0 ? 1 : two_digits);
        rule.may_sample_pieces = !rules.wanted.has_tolerance();
        rules.append_rule(leaf, finer == 0 ? line : gauss_rule(next_order(line.size())), rule);
        moments[finer] = {volume_moments(rule.inside, part.box, rules.wanted.integrand,
                                         rules.wanted.dim, workspace),
                          surface_moments(rule.surface, part.box)};
        workspace.work += 8 * rule.inside.n_lines;
      }

    const Cut *const cut = part.verdict.kind == BoxKind::cut && rules.arc_of(leaf) == nullptr
                             ? &rules.partition.cut_of(leaf)
                             : nullptr;
    const Noise noise = cut != nullptr ? noise_of(*cut) : Noise();
    const double size = moments[1][0].largest_value, area = moments[1][1].values[0];
    moments[1][0].rounding += swept_by_rounding(rule.surface, noise_share * noise.distance,
                                                rules.wanted.integrand, size, workspace);
    // A boundary that cancellation has left open may be missing from the rule.
    if (cut != nullptr && cut->unproved == Unproved::rounding && rule.surface.empty())
      moments[1][0].rounding += std::min(rules.integrand_size(part.box), std::max(size, 1.)) *
                                part.volume() *
                                std::min(1., noise.distance / longest_side(part.box));
    moments[1][1].rounding += noise_share * noise.distance * noise.curvature * area +
                              (cut != nullptr ? cut->unsettled_area : 0);
    // Noise also moves the rim of the surface within the box, but the next box takes up what this
    // one loses.
    const std::array<double, 2> allowance = {0, 0.25 * noise.distance * area *
                                                  boundary_measure(part.box, free_axes(part.box)) /
                                                  measure(part.box, free_axes(part.box))};
    for (unsigned int which = 0; which < 2; ++which)
      {
        ErrorShare &share = estimate.shares[which];
        const double distance = moments[0][which].distance_to(moments[1][which]);
        share.fixed = moments[1][which].rounding;
        if (distance <= 2 * share.fixed + allowance[which])
          share.fixed += distance;
        else
          share.open = safety * distance;
      }
    return size;
  }

  void
  Estimator::add_level_set_error(const Cut &cut, const double integrand_size, Estimate &estimate)
  {
    const Cell &cell = *cut.cell;
    for (unsigned int i = 0; i < cut.table.size(); ++i)
      if (const Member &member = cut.members[i]; member.matters())
        {
          const HiddenVariation hidden =
            member.surface->hidden_variation(cut.box, true, rules.partition.workspace);
          const double slope = std::max(least_slope(member), smallest),
                       area = base_area(cut, member);
          const bool by_volume = add_for_split(
            estimate.shares[0],
            integrand_size * area * std::min(hidden.value / slope, cut.box[member.axis].width()));
          const bool by_surface =
            add_for_split(estimate.shares[1], area * std::min(hidden.slope / slope, 1.));
          if (by_volume || by_surface || (cut.n_active == 1 && rules.wanted.integrand == nullptr))
            estimate.split_axis =
              most_curved_axis(member.enclosure.gradient, cut.box, cell.axes, cell.box);
        }
  }

  void
  Estimator::add_integrand_error(const std::size_t index,
                                 const double integrand_size,
                                 Estimate &estimate)
  {
    const Leaf &leaf = rules.partition.leaves[index];
    const bool is_divided = !rules.misses_switch(index);
    const Integrand &integrand = *rules.wanted.integrand;
    Workspace &workspace = rules.partition.workspace;
    const Cell &cell = rules.partition.cell_of(leaf);
    const double hidden = std::min(
      integrand.hidden_variation(leaf.box, is_divided, workspace).value, 8 * integrand_size);
    const Axes axes = cell.axes & integrand.depends_on;
    if ((add_for_split(estimate.shares[0], hidden * leaf.volume()) ||
         leaf.verdict.kind == BoxKind::inside) &&
        axes != 0)
      estimate.split_axis = !is_divided
                              ? cell.longest_axis(leaf.box, cell.axes)
                              : most_curved_axis(integrand.enclose(leaf.box, workspace).gradient,
                                                 leaf.box, axes, cell.box);
  }

  Estimate
  Estimator::estimate(const std::size_t leaf)
  {
    Partition &partition = rules.partition;
    const Leaf &part = partition.leaves[leaf];
    const Cell &cell = partition.cell_of(part);
    const double volume = part.volume();
    Estimate estimate;
    estimate.split_axis = cell.longest_axis(part.box, cell.axes);
    if (part.verdict.kind == BoxKind::outside)
      return estimate;
    if (part.verdict.kind == BoxKind::inside && rules.wanted.integrand == nullptr)
      {
        estimate.shares[0].fixed = epsilon * volume;
        return estimate;
      }

    double size = rules.integrand_size(part.box);
    // Without a bound on the integrand, samples prove no tolerance. Splitting leaves a pole outside
    // the domain behind.
    if (!(size < largest) && rules.wanted.tolerance < infinity)
      {
        estimate.shares[0] = {infinity, 0, true};
        if (const Axes axes = cell.axes & rules.wanted.integrand->depends_on; axes != 0)
          estimate.split_axis = cell.longest_axis(part.box, axes);
        return estimate;
      }
    if (part.verdict.kind == BoxKind::unresolved)
      {
        if (!(size < largest))
          {
            rule.clear();
            rules.append_rule(leaf, rules.line_of(leaf), rule);

            size = rule.inside.empty()
                     ? 1
                     : volume_moments(rule.inside, part.box, rules.wanted.integrand,
                                      rules.wanted.dim, partition.workspace)
                         .largest_value;
          }
        const std::array<double, 2> errors = {size * volume, boundary_measure(part.box, cell.axes)};
        for (unsigned int which = 0; which < 2; ++which)
          estimate.shares[which] = part.verdict.split ? ErrorShare{errors[which], 0, true}
                                                      : ErrorShare{0, errors[which], true};
        return estimate;
      }

    // Without a tolerance, the values that were met stand in for a bound near a pole.
    const double largest_met = compare_orders(leaf, estimate);
    size = size < largest ? size : largest_met;
    if (const Arc *const arc = rules.arc_of(leaf))
      {
        const ArcErrors errors = arc_errors(*arc, size);
        const double hidden = rules.wanted.options->classification == Classification::corners
                                ? 0
                                : hidden_height(leaf, *arc);
        add_for_split(estimate.shares[0],
                      errors.volume +
                        size * (arc->blind_width * arc->blind_width + hidden * arc->length()));
        add_for_split(estimate.shares[1], errors.surface + 4 * (arc->blind_width + hidden));
      }
    else if (part.verdict.kind == BoxKind::cut)
      add_level_set_error(partition.cut_of(leaf), size, estimate);
    if (rules.wanted.integrand != nullptr && !rule.inside.empty())
      add_integrand_error(leaf, size, estimate);
    return estimate;
  }

  /** The height of a bump that could stand on the arc between the points where E2 looks. */
  double
  Estimator::hidden_height(const std::size_t leaf, const Arc &arc)
  {
    Workspace &workspace = rules.partition.workspace;
    const Cut &cut = rules.partition.cut_of(leaf);
    double height = 0;
    for (unsigned int i = 0; i < cut.table.size(); ++i)
      if (const Surface &surface = *cut.members[i].surface; cut.members[i].matters())
        height = std::max(height, surface.hidden_variation(cut.box, false, workspace).value /
                                    norm(surface.sample(arc.at(0.5), workspace).gradient));
    return std::min(height, cut.box[1 - arc.axis].width());
  }
} // namespace isoquad::internal
