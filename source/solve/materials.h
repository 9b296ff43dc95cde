#ifndef isoquad_solve_materials_h
#define isoquad_solve_materials_h

#include <isoquad/equation.h>

#include "solve/values.h"

namespace isoquad::solve
{
  /** A gradient or a flux, with a row for each component. */
  template <int dim>
  using Rows = std::vector<dealii::Tensor<1, dim>>;

  /** The coefficients of an Equation at a point, or their derivatives or integrals. */
  struct Moduli
  {
    template <int dim>
    Rows<dim>
    flux(const Rows<dim> &gradients) const
    {
      Rows<dim> rows = gradients;
      for (unsigned int c = 0; c < rows.size(); ++c)
        {
          rows[c] *= diffusion + mu;
          for (unsigned int d = 0; d < dim && rows.size() == dim; ++d)
            {
              rows[c][d] += mu * gradients[d][c];
              rows[c][c] += lambda * gradients[d][d];
            }
        }
      return rows;
    }

    double
    size() const
    {
      return diffusion + lambda + 2 * mu;
    }

    double diffusion = 0, lambda = 0, mu = 0;
  };

  /** What the domain is made of, and perhaps the rest of the box: the materials 0 and 1. */
  template <int dim>
  class Materials
  {
  public:
    explicit Materials(const Entries &entries);

    Moduli
    at(const dealii::Point<dim> &x, unsigned int material) const;

    /** Their derivatives along an axis. */
    Moduli
    slope(const dealii::Point<dim> &x, unsigned int material, unsigned int axis) const;

    /** Its coefficients refer to this object. They throw an InputError at a bad value. */
    Equation<dim>
    make_equation() const;

    bool
    is_filled() const
    {
      return laws.size() > 1;
    }

    bool
    is_constant(const unsigned int material) const
    {
      return laws[material].constant.has_value();
    }

    const Physics physics;
    const bool is_plane_stress;

  private:
    /** A conductivity, a viscosity, or Young's modulus with Poisson's ratio. */
    struct Law
    {
      std::vector<std::string> names;
      std::vector<LevelSet<dim>> formulas;
      /** Set if no formula varies. */
      std::optional<Moduli> constant;
    };

    void
    add_law(const Entries &entries, const std::vector<std::string> &names);

    /** For any kind of number. */
    template <typename Number>
    std::array<Number, 2>
    lame_parameters(Number young, Number ratio) const;

    Moduli
    checked_at(const dealii::Point<dim> &x, unsigned int material) const;

    std::vector<Law> laws;
  };
} // namespace isoquad::solve

#endif
