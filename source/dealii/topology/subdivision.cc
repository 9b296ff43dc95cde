#include <isoquad/subdivision.h>

#include "dealii/pieces/published_topology.h"
#include "dealii/rules/generator_state.h"
#include "driver/bezier_net.h"
#include "driver/totals.h"
#include "io/writers/writers.h"

namespace isoquad
{
  namespace internal
  {
    /** The state of a Subdivision. */
    template <int dim>
    struct SubdividedBox
    {
      AdditionalQGeneratorData options;
      LineRule line;
      RealFunction level_set{"level set"};
      RealFunction integrand{"integrand"};
      GridQuadrature generator;
    };

    namespace
    {
      void
      check_written(std::ostream &out)
      {
        if (!out.flush())
          throw InputError("Writing to the stream failed.");
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  Subdivision<dim>::Subdivision(const dealii::Function<dim> &level_set,
                                const dealii::BoundingBox<dim> &box,
                                const dealii::Quadrature<1> &quadrature_1d,
                                const AdditionalQGeneratorData &additional_data,
                                const unsigned int cells_a_side,
                                const dealii::Function<dim> *const integrand)
    : state(std::make_shared<internal::SubdividedBox<dim>>())
  {
    internal::check_options(additional_data, dim);
    state->options = additional_data;
    state->line = internal::to_line_rule(quadrature_1d);
    const internal::Box whole = internal::to_box(box);
    internal::RuleRequest wanted = {
      &state->options, &state->level_set.shape_of(level_set, whole, 1, additional_data),
      &state->line,
      integrand != nullptr ? state->integrand.shape_of(*integrand, whole, 1, {}).whole : nullptr,
      dim};
    wanted.scale_tolerances(additional_data, internal::measure(whole, internal::first_axes(dim)),
                            dim);
    wanted.always_estimate = true;
    state->generator.start(wanted);
    state->generator.add_grid(whole, cells_a_side);
    state->generator.finish();
  }

  template <int dim>
  const Report &
  Subdivision<dim>::get_report() const
  {
    return state->generator.last_report();
  }

  template <int dim>
  typename Subdivision<dim>::Integrals
  Subdivision<dim>::integrate() const
  {
    const internal::Totals totals = internal::add_up(state->generator);
    return {totals.volume, totals.surface, totals.integral, totals.points};
  }

  template <int dim>
  Topology<dim>
  Subdivision<dim>::compute_topology() const
  {
    return internal::published<dim>(internal::box_topology(state->generator));
  }

  template <int dim>
  std::vector<BezierCell<dim>>
  Subdivision<dim>::get_bezier_cells() const
  {
    std::vector<BezierCell<dim>> cells;
    for (std::size_t leaf = 0; leaf < state->generator.leaves().size(); ++leaf)
      for (const internal::BezierNet &net : internal::bezier_nets(state->generator, leaf))
        {
          cells.push_back(
            {static_cast<typename BezierCell<dim>::Kind>(net.kind), net.degree, net.tag, {}});
          std::transform(net.control.begin(), net.control.end(),
                         std::back_inserter(cells.back().control_points), internal::to_point<dim>);
        }
    return cells;
  }

  template <int dim>
  void
  Subdivision<dim>::write_svg(std::ostream &out, const std::string &title) const
  {
    internal::write_svg(out, state->generator, title);
    internal::check_written(out);
  }

  template <int dim>
  void
  Subdivision<dim>::write_vtu(std::ostream &out) const
  {
    internal::write_vtu(out, state->generator);
    internal::check_written(out);
  }

  template <int dim>
  void
  Subdivision<dim>::write_csv(std::ostream &out) const
  {
    internal::write_csv(out, state->generator);
    internal::check_written(out);
  }

  template <int dim>
  void
  Subdivision<dim>::write_json(std::ostream &out) const
  {
    internal::write_json(out, state->generator);
    internal::check_written(out);
  }

  template class Subdivision<1>;
  template class Subdivision<2>;
  template class Subdivision<3>;
} // namespace isoquad
