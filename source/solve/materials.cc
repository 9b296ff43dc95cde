#include "solve/materials.h"

#include <complex>

namespace isoquad::solve
{
  template <int dim>
  Materials<dim>::Materials(const Entries &entries)
    : physics(entries.physics)
    , is_plane_stress(entries.has("Plane stress"))
  {
    if (is_plane_stress && dim == 3)
      throw InputError("'Plane stress' is for two dimensions.");
    const auto is_not_zero = [&](const std::string &name) {
      return uses_axes(entries.text(name), "xyz") || number_in(entries, name) != 0;
    };
    if (physics == Physics::stokes)
      {
        positive_number_in(entries, "Viscosity");
        add_law(entries, {"Viscosity"});
      }
    else if (physics == Physics::heat)
      add_law(entries, {"Conductivity"});
    else
      add_law(entries, {"Young modulus", "Poisson ratio"});
    if (is_not_zero("Outside conductivity"))
      add_law(entries, {"Outside conductivity"});
    if (is_not_zero("Outside Young modulus"))
      add_law(entries, {"Outside Young modulus", "Outside Poisson ratio"});
  }

  template <int dim>
  void
  Materials<dim>::add_law(const Entries &entries, const std::vector<std::string> &names)
  {
    Law &law = laws.emplace_back(Law{names, {}, {}});
    bool varies = false;
    for (const std::string &name : names)
      {
        if (entries.text(name).empty())
          throw InputError("'" + name + "' must be set.");
        law.formulas.push_back(formulas_in<dim>(entries, name, 1)[0]);
        varies = varies || uses_axes(entries.text(name), "xyz");
      }
    if (!varies)
      law.constant = checked_at({}, laws.size() - 1);
  }

  template <int dim>
  template <typename Number>
  std::array<Number, 2>
  Materials<dim>::lame_parameters(const Number young, const Number ratio) const
  {
    return {young * ratio / ((1. + ratio) * (1. - (is_plane_stress ? 1. : 2.) * ratio)),
            young / (2. + 2. * ratio)};
  }

  template <int dim>
  Moduli
  Materials<dim>::at(const dealii::Point<dim> &x, const unsigned int material) const
  {
    const Law &law = laws[material];
    if (law.constant)
      return *law.constant;
    if (physics != Physics::elasticity)
      return {law.formulas[0].value(x), 0, 0};
    const auto [lambda, mu] = lame_parameters(law.formulas[0].value(x), law.formulas[1].value(x));
    return {0, lambda, mu};
  }

  template <int dim>
  Moduli
  Materials<dim>::slope(const dealii::Point<dim> &x,
                        const unsigned int material,
                        const unsigned int axis) const
  {
    const Law &law = laws[material];
    if (physics != Physics::elasticity)
      return {law.formulas[0].gradient(x)[axis], 0, 0};
    // A tiny imaginary step gives the derivative without cancellation.
    constexpr double step = 1e-60;
    const auto stepped = [&](const LevelSet<dim> &formula) {
      return std::complex(formula.value(x), step * formula.gradient(x)[axis]);
    };
    const auto [lambda, mu] = lame_parameters(stepped(law.formulas[0]), stepped(law.formulas[1]));
    return {0, lambda.imag() / step, mu.imag() / step};
  }

  template <int dim>
  Moduli
  Materials<dim>::checked_at(const dealii::Point<dim> &x, const unsigned int material) const
  {
    const Law &law = laws[material];
    for (std::size_t i = 0; i < law.formulas.size() && !law.constant; ++i)
      if (const double value = law.formulas[i].value(x);
          !(i == 0 ? value > 0 && std::isfinite(value) : value > -1 && value < 0.5))
        throw InputError("'" + law.names[i] + "' is " + to_text(value) +
                         (x.norm() > 0 ? " at " + to_text(x) : "") + "; it must be " +
                         (i == 0 ? "positive." : "above -1 and below 0.5."));
    return at(x, material);
  }

  template <int dim>
  Equation<dim>
  Materials<dim>::make_equation() const
  {
    const auto coefficient = [this](double Moduli::*const member) -> Coefficient<dim> {
      if (!is_filled() && laws[0].constant)
        return *laws[0].constant.*member;
      return [this, member](const dealii::Point<dim> &x, const unsigned int material) {
        return checked_at(x, material).*member;
      };
    };
    Equation<dim> equation;
    if (physics == Physics::elasticity)
      std::tie(equation.lambda, equation.mu) =
        std::pair(coefficient(&Moduli::lambda), coefficient(&Moduli::mu));
    else
      equation.diffusion = coefficient(&Moduli::diffusion);
    return equation;
  }

  template class Materials<2>;
  template class Materials<3>;
} // namespace isoquad::solve
