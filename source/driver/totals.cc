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
    Rule rule;
    rule.wanted.outside = false;
    for (std::size_t index = 0; index < generator.leaves().size(); ++index)
      if (const Leaf &leaf = generator.leaves()[index]; leaf.verdict.kind != BoxKind::outside)
        {
          rule.clear();
          generator.append_rule(index, rule);
          const double part =
            volume_moments(rule.inside, leaf.box, nullptr, wanted.dim, workspace).values[0];
          volume += part;
          integral +=
            wanted.integrand == nullptr
              ? part
              : volume_moments(rule.inside, leaf.box, wanted.integrand, wanted.dim, workspace)
                  .values[0];
          surface += surface_moments(rule.surface, leaf.box).values[0];
          points += rule.inside.size();
          surface_points += rule.surface.size();
        }
    return {volume.value(), surface.value(), integral.value(), points, surface_points};
  }
} // namespace isoquad::internal
