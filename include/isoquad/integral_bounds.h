#ifndef isoquad_integral_bounds_h
#define isoquad_integral_bounds_h

#include <isoquad/generator_base.h>

namespace isoquad
{
  namespace internal
  {
    template <int dim>
    class Bounder;
  } // namespace internal

  /** A true value lies between these, rounding included. */
  struct IntegralBounds
  {
    /** The lower bound. Minus infinity if there is none. */
    double lower;
    /** The upper bound. Infinity if there is none. */
    double upper;
    /** False if a function was only sampled or may be undefined, or if the mapping is no known
     * polynomial. */
    bool certified;
    /** Why the bounds are not certified, or why one is infinite. Otherwise empty. */
    std::string message;
  };

  /**
   * Proves bounds on integrals in real space, over the inside of a level set or over its boundary.
   * The integrand is 1 until another is set.
   *
   * A tolerance limits the half-width of the bounds. Without one it aims at 12 digits. Where the
   * budget `max_boxes` of a box or a cell runs out, the bounds are wider, and still true.
   *
   * It keeps references, and scratch memory: give each thread a copy.
   */
  template <int dim>
  class IntegralBounder
  {
  public:
    /** The options. */
    using AdditionalData = AccuracyOptions;
    /** Any cell iterator converts to it. */
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;

    /** Takes a function in real space, on cells with straight edges. */
    explicit IntegralBounder(const dealii::Function<dim> &level_set,
                             const AdditionalData &additional_data = AdditionalData())
      : IntegralBounder(internal::function_source(level_set), nullptr, additional_data)
    {
    }

    /** Takes a function in real space, on cells that a mapping curves. */
    IntegralBounder(const dealii::Mapping<dim> &mapping,
                    const dealii::Function<dim> &level_set,
                    const AdditionalData &additional_data = AdditionalData())
      : IntegralBounder(internal::function_source(level_set), &mapping, additional_data)
    {
    }

    /** Takes a finite element field, on cells with straight edges. */
    template <typename VectorType>
    IntegralBounder(const dealii::DoFHandler<dim> &dof_handler,
                    const VectorType &level_set,
                    const AdditionalData &additional_data = AdditionalData())
      : IntegralBounder(internal::field_source(dof_handler, level_set), nullptr, additional_data)
    {
    }

    /** Takes a finite element field, on cells that a mapping curves. */
    template <typename VectorType>
    IntegralBounder(const dealii::Mapping<dim> &mapping,
                    const dealii::DoFHandler<dim> &dof_handler,
                    const VectorType &level_set,
                    const AdditionalData &additional_data = AdditionalData())
      : IntegralBounder(internal::field_source(dof_handler, level_set), &mapping, additional_data)
    {
    }

    /** A temporary function would be gone before its use. */
    template <typename... Rest>
    explicit IntegralBounder(const dealii::Function<dim> &&, const Rest &...) = delete;

    /** A temporary function would be gone before its use. */
    template <typename... Rest>
    IntegralBounder(const dealii::Mapping<dim> &,
                    const dealii::Function<dim> &&,
                    const Rest &...) = delete;

    /** A function of real coordinates. A proof needs a LevelSet, such as an Expression. */
    void
    set_integrand(const dealii::Function<dim> &integrand)
    {
      set_source(internal::function_source(integrand));
    }

    /** A temporary would be gone before its use. */
    void
    set_integrand(const dealii::Function<dim> &&) = delete;

    /** A scalar finite element field. */
    template <typename VectorType>
    void
    set_integrand(const dealii::DoFHandler<dim> &dof_handler, const VectorType &integrand)
    {
      set_source(internal::field_source(dof_handler, integrand));
    }

    /** Bounds the integral over the inside within a box. Fields need a cell. */
    IntegralBounds
    bound_inside(const dealii::BoundingBox<dim> &box);

    /** Bounds the integral over the inside within a cell. */
    IntegralBounds
    bound_inside(const Cell &cell);

    /** Bounds the integral over the inside within a mesh. If that is distributed, all ranks must
     * call it, and all get the whole result. */
    IntegralBounds
    bound_inside(const dealii::Triangulation<dim> &mesh);

    /** Bounds the integral over the boundary within a box. A part of it that lies on a face counts
     * if the inside touches that face, as in the rules. */
    IntegralBounds
    bound_surface(const dealii::BoundingBox<dim> &box);

    /** Bounds the integral over the boundary within a cell. */
    IntegralBounds
    bound_surface(const Cell &cell);

    /** Bounds the integral over the boundary within a mesh. */
    IntegralBounds
    bound_surface(const dealii::Triangulation<dim> &mesh);

    /** Bounds what an inside rule in the coordinates of the box gives for the integrand, less the
     * true integral. */
    IntegralBounds
    bound_error(const dealii::BoundingBox<dim> &box, const dealii::Quadrature<dim> &rule);

    /** Bounds what a surface rule in the coordinates of the box gives, less the true integral. */
    IntegralBounds
    bound_error(const dealii::BoundingBox<dim> &box, const ImmersedSurfaceQuadrature<dim> &rule);

    /** Bounds what an inside rule on the reference cell gives, less the true integral. */
    IntegralBounds
    bound_error(const Cell &cell, const dealii::Quadrature<dim> &rule);

    /** Bounds what a surface rule on the reference cell gives, less the true integral. */
    IntegralBounds
    bound_error(const Cell &cell, const ImmersedSurfaceQuadrature<dim> &rule);

  private:
    IntegralBounder(internal::LevelSetInput<dim> level_set,
                    const dealii::Mapping<dim> *mapping,
                    const AdditionalData &additional_data);

    void
    set_source(internal::LevelSetInput<dim> integrand);

    internal::Owned<internal::Bounder<dim>> bounder;
  };
} // namespace isoquad

#endif
