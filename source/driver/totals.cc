#include "driver/totals.h"

#include "adapt/integrals.h"

namespace isoquad::internal
{
  Totals
  add_up(GridQuadrature &generator)
  {
    const RuleRequest &wanted = generator.rules.wanted;
    Workspace &workspace = generator.rules.partition.workspace;
    CompensatedSum volume, surface, integral;
    std::size_t points = 0, surface_points = 0;
    const auto integral_of = [&](const Rule &rule, const Box &box,
                                 const Integrand *const integrand) {
      return volume_moments(rule.inside, box, integrand, wanted.dim, workspace).values[0];
    };
    std::optional<double> uncompressed;
    std::map<Tag, CompensatedSum> by_tag;
    generator.for_each_rule(
      {true, false, true},
      [&](const Rule &rule, const Box &box) {
        const double part = integral_of(rule, box, nullptr),
                     own = wanted.integrand == nullptr ? part
                                                       : integral_of(rule, box, wanted.integrand);
        volume += part;
        integral += own;
        surface += surface_moments(rule.surface, box).values[0];
        for (auto first = rule.surface.begin(), last = first; first != rule.surface.end();
             first = last)
          {
            double sum = 0;
            for (; last != rule.surface.end() && last->tag == first->tag; ++last)
              sum += last->weight;
            by_tag[first->tag] += sum;
          }
        points += rule.inside.size();
        surface_points += rule.surface.size();
        generator.findings.report.error_estimate += std::abs(own - uncompressed.value_or(own));
      },
      [&](const Rule &rule, const Box &box) {
        uncompressed = integral_of(rule, box, wanted.integrand);
      });
    generator.findings.inside_volume = volume.value();
    generator.findings.conclude(wanted);
    Totals totals = {volume.value(), surface.value(), integral.value(), points, surface_points};
    for (const auto &[tag, sum] : by_tag)
      totals.tagged_surfaces[tag] = sum.value();
    return totals;
  }
} // namespace isoquad::internal
