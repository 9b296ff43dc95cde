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
    const auto integral_of = [&](const Rule &rule, const Box &box, const Branch *const integrand) {
      return volume_moments(rule.inside, box, integrand, wanted.dim, workspace).values[0];
    };
    std::optional<double> uncompressed;
    generator.for_each_rule(
      {true, false, true},
      [&](const Rule &rule, const Box &box) {
        const double part = integral_of(rule, box, nullptr),
                     own = wanted.integrand == nullptr ? part
                                                       : integral_of(rule, box, wanted.integrand);
        volume += part;
        integral += own;
        surface += surface_moments(rule.surface, box).values[0];
        points += rule.inside.size();
        surface_points += rule.surface.size();
        generator.findings.report.error_estimate += std::abs(own - uncompressed.value_or(own));
      },
      [&](const Rule &rule, const Box &box) {
        uncompressed = integral_of(rule, box, wanted.integrand);
      });
    if (uncompressed)
      generator.findings.conclude(wanted);
    return {volume.value(), surface.value(), integral.value(), points, surface_points};
  }
} // namespace isoquad::internal
