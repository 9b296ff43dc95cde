#ifndef isoquad_examples_common_versions_h
#define isoquad_examples_common_versions_h

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/lac/affine_constraints.h>

namespace examples
{
  // What differs between the versions of deal.II.

  inline void
  reinit_constraints(dealii::AffineConstraints<double> &constraints,
                     [[maybe_unused]] const dealii::IndexSet &owned,
                     const dealii::IndexSet &relevant)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    constraints.reinit(owned, relevant);
#else
    constraints.reinit(relevant);
#endif
  }

  /** Of a dealii::FEPointEvaluation, whose submitted values hold their weights. */
  template <typename Evaluator, typename Values, typename Flags>
  void
  test_and_sum(Evaluator &evaluator, const Values &values, const Flags flags)
  {
#if DEAL_II_VERSION_GTE(9, 5, 0)
    evaluator.test_and_sum(values, flags);
#else
    evaluator.integrate(values, flags);
#endif
  }

  template <int dim>
  std::vector<std::vector<bool>>
  constant_modes_of(const dealii::DoFHandler<dim> &dofs)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return dealii::DoFTools::extract_constant_modes(dofs, {});
#else
    std::vector<std::vector<bool>> modes;
    dealii::DoFTools::extract_constant_modes(dofs, {}, modes);
    return modes;
#endif
  }

} // namespace examples

#endif
