#include "solve/problem.h"

#include "solve/sample.h"

namespace isoquad::solve
{
  template <int dim>
  Problem<dim>::Problem(const Entries &entries, Console &console)
    : entries(entries)
    , physics(entries.physics)
    , n_components(physics == Physics::heat ? 1 : dim)
    , materials(entries)
    , conditions(entries, materials.is_filled())
    , exact(formulas_in<dim>(entries, "Exact solution", n_components))
    , exact_pressure(formulas_in<dim>(entries, "Exact pressure", 1))
    , source(formulas_in<dim>(entries, "Right-hand side", n_components))
    , gravity(formulas_in<dim>(entries, "Gravity", dim))
    , density(formulas_in<dim>(entries, "Density", 1))
    , shape(entries, console)
    , grid(entries, shape, materials.is_filled(), console)
  {
    for (const std::string &text : split(entries.text("Probes"), ';'))
      probes.push_back(in_entry("Probes", [&] { return point_of<dim>(entries, text); }));
    // A point on the interface belongs to the shape, whichever way rounding goes.
    for (dealii::Point<dim> &x : probes)
      if (materials.is_filled() && !shape.scan && !entries.has("Spline"))
        {
          const dealii::Tensor<1, dim> slope = shape.level_set.gradient(x);
          if (const double hair = 1e-10 * grid.longest_edge();
              std::abs(shape.level_set.value(x)) < hair * slope.norm())
            x -= 2 * hair * slope / slope.norm();
        }
    if (grid.has_simplices && n_ranks() > 1)
      throw InputError("'Simplices' run on one rank only.");
    if (entries.homogenize || materials.is_filled())
      is_periodic = fit_sample(entries, shape, materials, grid, console);
  }

  template <int dim>
  unsigned int
  Problem<dim>::material_at(const dealii::Point<dim> &x) const
  {
    return materials.is_filled() && !(shape.level_set.value(x) < 0) ? 1 : 0;
  }

  template <int dim>
  Rows<dim>
  Problem<dim>::exact_gradients(const dealii::Point<dim> &x) const
  {
    Rows<dim> rows;
    for (const LevelSet<dim> &component : exact)
      rows.push_back(component.gradient(x));
    return rows;
  }

  template <int dim>
  double
  Problem<dim>::source_at(const dealii::Point<dim> &x, const unsigned int c) const
  {
    if (!source.empty() || !gravity.empty())
      return (source.empty() ? 0 : source[c].value(x)) +
             (gravity.empty() ? 0 : density[0].value(x) * gravity[c].value(x));
    const unsigned int material = material_at(x);
    const Moduli moduli = materials.at(x, material);
    double sum = (exact_pressure.empty() ? 0 : exact_pressure[0].gradient(x)[c]) -
                 (moduli.diffusion + moduli.mu) * exact[c].laplacian(x);
    for (unsigned int axis = 0; axis < dim && physics == Physics::elasticity; ++axis)
      sum -= (moduli.lambda + moduli.mu) * exact[axis].hessian(x)[axis][c];
    if (!materials.is_constant(material))
      {
        const Rows<dim> gradients = exact_gradients(x);
        for (unsigned int axis = 0; axis < dim; ++axis)
          sum -= materials.slope(x, material, axis).flux(gradients)[c][axis];
      }
    return sum;
  }

  template <int dim>
  double
  Problem<dim>::flux_at(const BoundaryPoint<dim> &point, const unsigned int c) const
  {
    if (point.tag == idle_tag)
      return 0;
    const Condition<dim> &own = conditions.of(point.tag);
    const auto value_of = [&](const typename Condition<dim>::Data &data, const unsigned int i) {
      return data.empty() ? 0 : data[i].value(point.x, point.normal);
    };
    const auto moduli = [&] { return materials.at(point.x, material_at(point.x)); };
    const double transfer = own.transfer ? own.transfer->value(point.x) : 0;
    if (!exact.empty() && own.flux.empty() && own.derivative.empty() && own.pressure.empty() &&
        own.ambient.empty())
      return moduli().flux(exact_gradients(point.x))[c] * point.normal +
             transfer * exact[c].value(point.x) -
             (exact_pressure.empty() ? 0 : exact_pressure[0].value(point.x) * point.normal[c]);
    return value_of(own.flux, c) - value_of(own.pressure, 0) * point.normal[c] +
           transfer * value_of(own.ambient, 0) +
           (own.derivative.empty() ? 0 : moduli().diffusion * value_of(own.derivative, 0));
  }

  template <int dim>
  Loads<dim>
  Problem<dim>::make_loads() const
  {
    Loads<dim> loads;
    if (!source.empty() || !gravity.empty() || !exact.empty())
      loads.source = [this](const dealii::Point<dim> &x, const unsigned int c) {
        return source_at(x, c);
      };
    loads.dirichlet = [this](const BoundaryPoint<dim> &point, const unsigned int c) {
      const auto &given = conditions.of(point.tag).given;
      return !given.empty() ? given[c].value(point.x, point.normal)
                            : (exact.empty() ? 0 : exact[c].value(point.x));
    };
    loads.flux = [this](const BoundaryPoint<dim> &point, const unsigned int c) {
      return flux_at(point, c);
    };
    return loads;
  }

  template class Problem<2>;
  template class Problem<3>;
} // namespace isoquad::solve
