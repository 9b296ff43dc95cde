#include "dealii/estimator/tag_sums.h"
#include "dealii/stokes/stokes_data.h"

#include <numeric>

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      template <int dim>
      void
      check_blocks(const StokesData<dim> &data, const StokesVector &vector)
      {
        if (vector.n_blocks() != 2)
          throw InputError("A StokesVector has two blocks. Call initialize_dof_vector().");
        data.velocity.layout().check_size(vector.block(0).locally_owned_size());
        data.pressure.layout().check_size(vector.block(1).locally_owned_size());
      }

      /** Darcy's law for the pressure. Its coefficient is the mean flow that a unit force drives
       * past the walls. A small mass stands in for openings, at the far end of the domain. */
      template <int dim>
      Equation<dim>
      darcy_law(const StokesData<dim> &data, const Multigrid<dim> &of_velocity)
      {
        DistributedVector force, flow;
        data.viscous.initialize_dof_vector(force);
        data.viscous.initialize_dof_vector(flow);
        data.velocity.add_rhs({[](const dealii::Point<dim> &, unsigned int) { return 1; }},
                              force.begin(), false);
        of_velocity.vmult(flow, force);
        double volume = 0;
        Box box = empty_box;
        for (const Component<dim> &component : data.velocity.space.get_components())
          {
            volume += component.volume;
            box = hull(box, to_box(component.bounding_box));
          }
        const double work = force * flow, mobility = work > 0 ? work / (dim * volume) : 1;
        Equation<dim> equation;
        // The mass matrix serves the largest pores, so this steps back a little.
        equation.diffusion = 3 * mobility;
        equation.mass = volume > 0 ? equation.diffusion({}) / std::pow(longest_side(box), 2) : 1;
        return equation;
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  StokesOperator<dim>::StokesOperator(const Operator<dim> &viscous, const Space<dim> &pressure)
    : data(std::make_unique<internal::StokesData<dim>>(viscous, pressure))
  {
  }

  template <int dim>
  StokesOperator<dim>::~StokesOperator() = default;

  template <int dim>
  void
  StokesOperator<dim>::initialize_dof_vector(StokesVector &vector) const
  {
    vector.reinit(2);
    data->velocity.initialize(vector.block(0));
    data->pressure.initialize(vector.block(1));
    vector.collect_sizes();
  }

  template <int dim>
  void
  StokesOperator<dim>::vmult(StokesVector &dst, const StokesVector &src) const
  {
    internal::check_blocks(*data, dst);
    internal::check_blocks(*data, src);
    data->viscous.vmult(dst.block(0), src.block(0));
    data->pressure.vmult(dst.block(1), src.block(1));
    dst.block(1) *= -1;
    data->add_coupling(dst.block(0).begin(), dst.block(1).begin(), src.block(0).begin(),
                       src.block(1).begin());
  }

  template <int dim>
  void
  StokesOperator<dim>::compute_rhs(const Loads<dim> &loads, StokesVector &rhs) const
  {
    internal::check_blocks(*data, rhs);
    rhs = 0;
    data->viscous.compute_rhs(loads, rhs.block(0));
    data->find_inflow(loads, rhs.block(1).begin());
  }

  template <int dim>
  void
  StokesOperator<dim>::distribute(StokesVector &solution) const
  {
    internal::check_blocks(*data, solution);
    solution.zero_out_ghost_values();
    data->remove_means(solution.block(1).begin());
    data->velocity.assembler.get_constraints().distribute(solution.block(0));
    data->assembler.get_constraints().distribute(solution.block(1));
    solution.update_ghost_values();
  }

  template <int dim>
  Reactions
  StokesOperator<dim>::compute_reactions(const Loads<dim> &loads,
                                         const StokesVector &solution) const
  {
    internal::check_blocks(*data, solution);
    const Space<dim> &space = data->velocity.space;
    const internal::EquationTerms<dim> &terms = data->velocity.equation;
    Reactions reactions =
      isoquad::compute_reactions(space, terms.equation, loads, solution.block(0));
    const internal::VectorEntries entries(solution.block(1));
    internal::SolutionValues<dim> values(data->pressure.space, entries, dealii::update_default);
    for (const auto &[tag, push] : internal::integrate_by_tag(
           space, values, dim,
           [&](const SolutionPoint<dim> &at, const BoundaryPoint<dim> &point,
               const unsigned int c) {
             return terms.projected(point, true, c, [&](const unsigned int axis) {
               return at.values[0] * point.normal[axis];
             });
           }))
      reactions.at(tag) -= push;
    return reactions;
  }

  template <int dim>
  std::map<dealii::types::boundary_id, double>
  StokesOperator<dim>::compute_inflows(const Loads<dim> &loads, const StokesVector &solution) const
  {
    internal::check_blocks(*data, solution);
    const internal::EquationTerms<dim> &terms = data->velocity.equation;
    const internal::VectorEntries entries(solution.block(0));
    internal::SolutionValues<dim> values(terms.space, entries, dealii::update_default);
    std::map<dealii::types::boundary_id, double> inflows;
    for (const auto &[tag, parts] : internal::integrate_by_tag(
           terms.space, values, dim,
           [&](const SolutionPoint<dim> &at, const BoundaryPoint<dim> &point,
               const unsigned int c) {
             const auto given = [&](const unsigned int i) {
               return terms.load_at(loads.dirichlet, point, i);
             };
             const auto found = [&](const unsigned int i) { return at.values[i]; };
             return -point.normal[c] * (terms.projected(point, true, c, given) +
                                        terms.projected(point, false, c, found));
           }))
      inflows[tag] = std::accumulate(parts.begin(), parts.end(), 0.);
    return inflows;
  }

  template <int dim>
  StokesPreconditioner<dim>::StokesPreconditioner(const StokesOperator<dim> &matrix)
    : of_velocity(internal::Access::data(matrix).viscous)
    , mass(internal::Access::data(matrix).make_pressure_terms(true))
    , darcy(internal::Access::data(matrix).assembler,
            internal::darcy_law(internal::Access::data(matrix), of_velocity))
    , of_mass(mass)
    , of_darcy(darcy)
  {
  }

  template <int dim>
  void
  StokesPreconditioner<dim>::vmult(StokesVector &dst, const StokesVector &src) const
  {
    if (dst.n_blocks() != 2 || src.n_blocks() != 2)
      throw InputError("A StokesVector has two blocks. Call initialize_dof_vector().");
    of_velocity.vmult(dst.block(0), src.block(0));
    of_mass.vmult(dst.block(1), src.block(1));
    internal::DistributedVector second;
    second.reinit(dst.block(1));
    of_darcy.vmult(second, src.block(1));
    dst.block(1) += second;
  }

  template class StokesOperator<2>;
  template class StokesOperator<3>;
  template class StokesPreconditioner<2>;
  template class StokesPreconditioner<3>;
} // namespace isoquad
