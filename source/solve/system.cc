#include "solve/system.h"

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_minres.h>

namespace isoquad::solve
{
  namespace
  {
    /** Shows each step. */
    template <int dim>
    class ShownControl : public dealii::ReductionControl
    {
    public:
      static constexpr unsigned int most_steps = 5000;

      ShownControl(const Level<dim> &level, const double least, const double reduction)
        : dealii::ReductionControl(most_steps, least, reduction, false, false)
        , level(level)
      {
      }

      State
      check(const unsigned int step, const double residual) override
      {
        const State state = dealii::ReductionControl::check(step, residual);
        if (step > 0)
          level.tell("step " + std::to_string(step) + ", residual " +
                     to_text(residual / initial_value(), 2));
        return state;
      }

    private:
      const Level<dim> &level;
    };
  } // namespace

  template <int dim>
  System<dim>::System(Level<dim> &level, dealii::AffineConstraints<double> &&constraints)
    : assembler(*level.space, std::move(constraints), level.stabilization())
    , matrix(assembler, level.equation)
    , level(level)
    , is_left_out(level.space->get_components().size())
  {
    level.console.note(assembler.get_aggregation().message);
    if (level.pressure_space)
      stokes.emplace(matrix, *level.pressure_space);
  }

  template <int dim>
  StokesVector
  System<dim>::make_rhs(const Loads<dim> &loads) const
  {
    level.tell("loads");
    StokesVector rhs(1);
    if (stokes)
      {
        stokes->initialize_dof_vector(rhs);
        stokes->compute_rhs(loads, rhs);
      }
    else
      {
        matrix.initialize_dof_vector(rhs.block(0));
        matrix.compute_rhs(loads, rhs.block(0));
        rhs.collect_sizes();
      }
    const std::vector<unsigned int> &components = level.space->get_dof_components();
    for (std::size_t i = 0; i < components.size(); ++i)
      if (is_left_out[components[i]])
        rhs.block(0).local_element(i) = 0;
    return rhs;
  }

  template <int dim>
  std::optional<unsigned int>
  System<dim>::first_loaded(const std::vector<unsigned int> &components,
                            const StokesVector &rhs) const
  {
    std::vector<double> loads(is_left_out.size());
    const std::vector<unsigned int> &of_unknowns = level.space->get_dof_components();
    for (std::size_t i = 0; i < of_unknowns.size(); ++i)
      loads[of_unknowns[i]] += std::abs(rhs.block(0).local_element(i));
    sum_over_ranks(loads);
    const auto found = std::find_if(components.begin(), components.end(),
                                    [&](const unsigned int number) { return loads[number] > 0; });
    return found != components.end() ? std::optional(*found) : std::nullopt;
  }

  template <int dim>
  void
  System<dim>::leave_out(const std::vector<unsigned int> &components)
  {
    for (const unsigned int number : components)
      is_left_out[number] = true;
    // The walls hold the fluid of any part.
    if (stokes)
      return;
    Vector no_loads;
    matrix.initialize_dof_vector(no_loads);
    matrix.hold(components, no_loads);
  }

  template <int dim>
  void
  System<dim>::solve(const StokesVector &rhs,
                     const double least,
                     const double reduction,
                     Field<dim> &field)
  {
    ShownControl<dim> control(level, least, reduction);
    level.tell("multigrid");
    try
      {
        if (stokes)
          {
            stokes->initialize_dof_vector(flow);
            if (rhs.l2_norm() > 0)
              dealii::SolverMinRes<StokesVector>(control).solve(
                *stokes, flow, rhs, of_stokes ? *of_stokes : of_stokes.emplace(*stokes));
            stokes->distribute(flow);
            field.values = flow.block(0);
            field.pressure = flow.block(1);
            field.pressure.update_ghost_values();
          }
        else
          {
            matrix.initialize_dof_vector(field.values);
            dealii::SolverCG<Vector>(control).solve(matrix, field.values, rhs.block(0),
                                                    multigrid ? *multigrid
                                                              : multigrid.emplace(matrix));
            assembler.get_constraints().distribute(field.values);
          }
      }
    catch (const dealii::SolverControl::NoConvergence &failure)
      {
        throw NotReached("The iteration has not converged after " +
                         std::to_string(failure.last_step) +
                         " steps. Slender parts, long cells, aggregation and a Poisson ratio near "
                         "0.5 slow it down.");
      }
    field.values.update_ghost_values();
    level.results.iterations = control.last_step() <= control.most_steps ? control.last_step() : 0;
  }

  template class System<2>;
  template class System<3>;
} // namespace isoquad::solve
