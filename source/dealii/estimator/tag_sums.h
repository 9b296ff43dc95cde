#ifndef isoquad_dealii_estimator_tag_sums_h
#define isoquad_dealii_estimator_tag_sums_h

#include <isoquad/reactions.h>

#include "dealii/solutions/solution_values.h"
#include "dealii/space/space_data.h"

namespace isoquad::internal
{
  /** Collective. For each tag, the integral over its boundary of `integrand(solution point,
   * boundary point, component)`, with `n` components. The values may be those of another space
   * on the same cache. */
  template <int dim, typename Integrand>
  Reactions
  integrate_by_tag(const Space<dim> &space,
                   SolutionValues<dim> &values,
                   const unsigned int n,
                   const Integrand &integrand)
  {
    std::map<dealii::types::boundary_id, std::size_t> places;
    for (const Component<dim> &component : space.get_components())
      for (const dealii::types::boundary_id tag : component.surface_tags)
        places.emplace(tag, 0);
    std::vector<double> sums;
    for (auto &entry : places)
      sums.resize((entry.second = sums.size()) + n);

    const Ranks &ranks = Access::data(space).ranks;
    ranks.together([&] {
      space.for_each_tagged_boundary([&](const auto &piece, const auto &rule, const auto &tags) {
        for (const unsigned int q :
             values.reinit(values.space.pieces()[Access::data(space).index_of(piece)], rule))
          {
            const SolutionPoint<dim> &at = values(q);
            const BoundaryPoint<dim> point = {at.x, values.shapes.normal_vector(q), tags[q]};
            for (unsigned int c = 0; c < n; ++c)
              sums[places.at(tags[q]) + c] += integrand(at, point, c) * values.shapes.JxW(q);
          }
      });
    });
    ranks.sum_each(sums);
    Reactions result;
    for (const auto &[tag, first] : places)
      result.emplace(tag, dealii::Vector<double>(sums.begin() + first, sums.begin() + first + n));
    return result;
  }
} // namespace isoquad::internal

#endif
