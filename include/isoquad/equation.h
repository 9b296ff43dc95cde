#ifndef isoquad_equation_h
#define isoquad_equation_h

#include <isoquad/assembler.h>

namespace isoquad
{
  /** A number, or a function of the point, or of the point and the material. A function is called
   * from several threads. Its values outside the domain do not matter. */
  template <int dim>
  class Coefficient
  {
  public:
    /** A constant. */
    Coefficient(const double constant = 0)
      : constant(constant)
    {
    }

    /** It keeps a copy of the function, which may also be an Expression or another dealii::Function
     * that can be copied. */
    template <typename Callable,
              typename = std::enable_if_t<!std::is_arithmetic_v<Callable> &&
                                          !std::is_same_v<Callable, Coefficient>>>
    Coefficient(const Callable &given)
    {
      if constexpr (std::is_base_of_v<dealii::Function<dim>, Callable>)
        function = [given](const dealii::Point<dim> &x, unsigned int) { return given.value(x); };
      else if constexpr (std::is_invocable_v<Callable, dealii::Point<dim>, unsigned int>)
        function = given;
      else
        function = [given](const dealii::Point<dim> &x, unsigned int) { return given(x); };
    }

    /** The value at a point. */
    double
    operator()(const dealii::Point<dim> &x, const unsigned int material = 0) const
    {
      return function ? function(x, material) : constant;
    }

    /** Whether it is a number. */
    bool
    is_constant() const
    {
      return !function;
    }

    /** Whether it is the number 0. */
    bool
    is_zero() const
    {
      return !function && constant == 0;
    }

  private:
    double constant = 0;
    std::function<double(const dealii::Point<dim> &, unsigned int)> function;
  };

  /**
   * The left side of `mass` u - div σ = f. The flux σ is `diffusion` ∇u for each component, or the
   * stress `lambda` div u + `mu` (∇u + ∇uᵀ) of an element with `dim` components. Between two
   * materials, u and σn are continuous.
   */
  template <int dim>
  struct Equation
  {
    /** It must not be negative. */
    Coefficient<dim> mass;

    /** It must not be negative, and is zero for elasticity. */
    Coefficient<dim> diffusion;

    /** Lamé's first parameter. */
    Coefficient<dim> lambda;

    /** The shear modulus, which is positive for elasticity. */
    Coefficient<dim> mu;

    /** The parts of the surface where u is given, which Nitsche's method imposes. A part without a
     * tag() has 0. Elsewhere σn is given. */
    std::set<dealii::types::boundary_id> dirichlet_tags;

    /** For elasticity: the parts where only the component of u along the normal is given. */
    std::set<dealii::types::boundary_id> sliding_tags;

    /** For elasticity: the parts where only some components of u are given, with those. */
    std::map<dealii::types::boundary_id, dealii::ComponentMask> partial_tags;

    /** For a tag with a Robin condition, the α in σn + α u. It must not be negative. */
    std::map<dealii::types::boundary_id, Coefficient<dim>> robin;
  };

  /** The data of an Equation. Each gives one component, and is zero if it is left out. */
  template <int dim>
  struct Loads
  {
    /** Takes a point on the boundary, and a component. */
    using OnBoundary = std::function<double(const BoundaryPoint<dim> &, unsigned int)>;

    /** Takes a point in the domain, and a component. */
    using InDomain = std::function<double(const dealii::Point<dim> &, unsigned int)>;

    /** In the order of the members. */
    Loads(InDomain source = {},
          OnBoundary dirichlet = {},
          OnBoundary flux = {},
          OnBoundary end_flux = {})
      : source(std::move(source))
      , dirichlet(std::move(dirichlet))
      , flux(std::move(flux))
      , end_flux(std::move(end_flux))
    {
    }

    /** The right side f. */
    InDomain source;

    /** u, in the directions in which the Equation has it given. */
    OnBoundary dirichlet;

    /** σn, or σn + α u, on the rest of the surface and in the other directions. Like a Robin
     * condition, it acts on each side of an interface. */
    OnBoundary flux;

    /** σn where the domain reaches the end of the mesh, and no constraint holds it. It has no
     * effect if the space gives tags to the ends. */
    OnBoundary end_flux;

    /** Empty, or a constant G for each component that is added to ∇u in the flux σ. In a periodic
     * cell, G is the mean gradient and u the fluctuation. */
    std::vector<dealii::Tensor<1, dim>> added_gradients;
  };

  /** The terms of an equation for an Assembler. The element is one that PointValues takes, and
   * continuous. The form keeps a reference to the space, and copies the rest. Give each thread a
   * copy. On a distributed mesh all ranks must call it together. */
  template <int dim>
  typename Assembler<dim>::Form
  make_form(const Space<dim> &space, const Equation<dim> &equation, const Loads<dim> &loads = {});
} // namespace isoquad

#endif
