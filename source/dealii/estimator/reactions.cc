#include "dealii/estimator/tag_sums.h"
#include "dealii/solver/equation_terms.h"

namespace isoquad
{
  template <int dim>
  Reactions
  compute_reactions(const Space<dim> &space,
                    const Equation<dim> &equation,
                    const Loads<dim> &loads,
                    const internal::VectorEntries &solution)
  {
    internal::Access::data(space).check_size(solution.size);
    const internal::EquationTerms<dim> terms(space, equation, loads);
    internal::SolutionValues<dim> values(space, solution, dealii::update_default);
    values.added_gradients = loads.added_gradients;
    return internal::integrate_by_tag(
      space, values, space.get_fe().n_components(),
      [&](const SolutionPoint<dim> &at, const BoundaryPoint<dim> &point, const unsigned int row) {
        const auto where_held = [&](const unsigned int c) {
          const internal::Moduli moduli = terms.moduli_at(at.x, at.piece->material);
          return moduli.flux(at.gradients, c) * point.normal +
                 terms.penalty_of(*at.piece) * moduli.stiffness() *
                   (terms.load_at(loads.dirichlet, point, c) - at.values[c]);
        };
        const auto elsewhere = [&](const unsigned int c) {
          return terms.load_at(loads.flux, point, c) -
                 terms.robin_at(point, at.piece->material) * at.values[c];
        };
        return terms.projected(point, true, row, where_held) +
               terms.projected(point, false, row, elsewhere);
      });
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template Reactions compute_reactions(const Space<dim> &, const Equation<dim> &,                  \
                                       const Loads<dim> &, const internal::VectorEntries &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
