#ifndef isoquad_parameters_h
#define isoquad_parameters_h

#include <isoquad/combinations.h>
#include <isoquad/shapes.h>

namespace isoquad
{
  /**
   * A number that may depend on parameters and on time. A double converts to one. It takes
   * arithmetic and the functions of <cmath>, and goes into the lambdas of make_level_set() and into
   * the motions and shapes of this file.
   */
  using Quantity = internal::tracing::Symbol;

  /** A point or a vector of those, as in `{x, 0.5}`. A dealii::Point or Tensor converts to one. */
  template <int dim>
  using Quantities = internal::tracing::TracedPoint<dim>;

  /** The same, for an argument that does not tell the dimension. */
  template <int dim>
  using AnyQuantities = typename std::enable_if<true, Quantities<dim>>::type;

  /** A number that LevelSet::set_parameter() can change in each level set that it went into. */
  Quantity
  parameter(const std::string &name, double value);

  /** The time of the level set that it goes into. */
  Quantity
  time_parameter();

  /** As for a constant shift. It moves a level set from any source. */
  template <int dim>
  LevelSet<dim>
  translate(const LevelSet<dim> &level_set, const AnyQuantities<dim> &shift);

  /** As for a constant angle. */
  LevelSet<2>
  rotate(const LevelSet<2> &level_set,
         const Quantity &angle,
         const Quantities<2> &center = dealii::Point<2>());

  /** As for a constant angle. */
  LevelSet<3>
  rotate(const LevelSet<3> &level_set,
         const Quantities<3> &axis,
         const Quantity &angle,
         const Quantities<3> &center = dealii::Point<3>());

  namespace shapes
  {
    /** @name Shapes whose sizes and places vary */
    ///@{
    /**
     * As the shape of this name in shapes.h. Its demands are checked again at each change. Name the
     * dimension, as in `box<2>`, where the first argument does not tell it.
     */
    template <int dim>
    LevelSet<dim>
    ball(const Quantities<dim> &center, const Quantity &radius);

    template <int dim>
    LevelSet<dim>
    box(const Quantities<dim> &lower, const AnyQuantities<dim> &upper, const Quantity &radius = 0);

    template <int dim>
    LevelSet<dim>
    half_space(const Quantities<dim> &point, const AnyQuantities<dim> &outward);

    LevelSet<3>
    cylinder(const Quantities<3> &a, const Quantities<3> &b, const Quantity &radius);

    LevelSet<3>
    cone(const Quantities<3> &a,
         const Quantities<3> &b,
         const Quantity &radius_at_a,
         const Quantity &radius_at_b = 0);

    template <int dim>
    LevelSet<dim>
    capsule(const Quantities<dim> &a, const AnyQuantities<dim> &b, const Quantity &radius);

    LevelSet<3>
    torus(const Quantities<3> &center,
          const Quantities<3> &axis,
          const Quantity &ring_radius,
          const Quantity &tube_radius);

    template <int dim>
    LevelSet<dim>
    ellipsoid(const Quantities<dim> &center, const AnyQuantities<dim> &semi_axes);

    LevelSet<3>
    lattice_solid(Lattice lattice, const Quantity &period, const Quantity &level = 0);

    LevelSet<3>
    lattice_sheet(Lattice lattice, const Quantity &period, const Quantity &level);

    template <int dim>
    LevelSet<dim>
    smooth_union(const LevelSet<dim> &first, const LevelSet<dim> &second, const Quantity &width);

    template <int dim>
    LevelSet<dim>
    offset(const LevelSet<dim> &level_set, const Quantity &distance);

    template <int dim>
    LevelSet<dim>
    scale(const LevelSet<dim> &level_set,
          const Quantity &factor,
          const AnyQuantities<dim> &center = dealii::Point<dim>());

    template <int dim>
    LevelSet<dim>
    scale(const LevelSet<dim> &level_set,
          const AnyQuantities<dim> &factors,
          const AnyQuantities<dim> &center = dealii::Point<dim>());

    LevelSet<3>
    extrude(const LevelSet<2> &profile, const Quantity &bottom, const Quantity &top);

    ///@}

    /** @cond */
    // These take the dimension from a dealii::Point. Its number type keeps braces from matching.
    template <int dim, typename Number>
    LevelSet<dim>
    ball(const dealii::Point<dim, Number> &center, const Quantity &radius)
    {
      return ball(Quantities<dim>(center), radius);
    }

    template <int dim, typename Number>
    LevelSet<dim>
    box(const dealii::Point<dim, Number> &lower,
        const AnyQuantities<dim> &upper,
        const Quantity &radius)
    {
      return box(Quantities<dim>(lower), upper, radius);
    }

    template <int dim, typename Number>
    LevelSet<dim>
    half_space(const dealii::Point<dim, Number> &point, const AnyQuantities<dim> &outward)
    {
      return half_space(Quantities<dim>(point), outward);
    }

    template <int dim, typename Number>
    LevelSet<dim>
    capsule(const dealii::Point<dim, Number> &a,
            const AnyQuantities<dim> &b,
            const Quantity &radius)
    {
      return capsule(Quantities<dim>(a), b, radius);
    }

    template <int dim, typename Number>
    LevelSet<dim>
    ellipsoid(const dealii::Point<dim, Number> &center, const AnyQuantities<dim> &semi_axes)
    {
      return ellipsoid(Quantities<dim>(center), semi_axes);
    }

    // Two lists of plain numbers would fit both kinds of box alike.
    template <int dim>
    LevelSet<dim>
    box(const std::initializer_list<double> lower, const std::initializer_list<double> upper)
    {
      const auto point = [](const std::initializer_list<double> list) {
        if (list.size() != 0 && list.size() != dim)
          throw InputError("A corner of a box in " + std::to_string(dim) + "D has " +
                           std::to_string(list.size()) + " coordinates.");
        dealii::Point<dim> x;
        for (unsigned int i = 0; i < list.size(); ++i)
          x[i] = list.begin()[i];
        return x;
      };
      return box(point(lower), point(upper));
    }

    /** @endcond */
  } // namespace shapes
} // namespace isoquad

#endif
