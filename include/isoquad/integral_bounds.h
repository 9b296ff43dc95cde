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
    /** Not above it. Minus infinity if there is no bound. */
    double lower;
    /** Not below it. Infinity if there is no bound. */
    double upper;
    /** False if a function was only sampled or may be undefined, or if the mapping is no known
     * polynomial. */
    bool certified;
    /** Why that is so, or why a bound is infinite. Otherwise empty. */
    std::string message;
  };

  /**
   * Proves bounds on integrals in real space, over the inside of a level set or over its boundary.
   * The integrand is 1 until another is set.
   *
   * Of the options, `tolerance` is the half-width to reach for the inside, as a share of the volume
   * of the box, the cell or the mesh. `surface_tolerance` is the same for the boundary, as a share
   * of that volume to the power (dim - 1) / dim. Without them it aims at 12 digits. `max_boxes` is
   * the budget of a box or a cell. Where that runs out, the bounds are wider, and still true.
   *
   * It keeps references, and scratch memory: give each thread a copy.
   */
  template <int dim>
  class IntegralBounder
  {
  public:
    /** The options. */
    using AdditionalData = AdditionalQGeneratorData;
    /** Any cell iterator converts to it. */
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;

    /** For a function in real space. A null mapping is the linear one. */
    explicit IntegralBounder(const dealii::Function<dim> &level_set,
                             const AdditionalData &additional_data = AdditionalData(),
                             const dealii::Mapping<dim> *const mapping = nullptr)
      : IntegralBounder(internal::function_source(level_set), additional_data, mapping)
    {
    }

    /** For a finite element field. */
    template <typename VectorType>
    IntegralBounder(const dealii::DoFHandler<dim> &dof_handler,
                    const VectorType &level_set,
                    const AdditionalData &additional_data = AdditionalData(),
                    const dealii::Mapping<dim> *const mapping = nullptr)
      : IntegralBounder(internal::field_source(dof_handler, level_set), additional_data, mapping)
    {
    }

    /** A temporary function would be gone before its use. */
    template <typename... Rest>
    explicit IntegralBounder(const dealii::Function<dim> &&, const Rest &...) = delete;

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

    /** Over the inside within a box. Fields need a cell. */
    IntegralBounds
    bound_inside(const dealii::BoundingBox<dim> &box);

    /** Within a cell. */
    IntegralBounds
    bound_inside(const Cell &cell);

    /** Within a mesh. If that is distributed, all ranks must call it, and all get the whole result.
     */
    IntegralBounds
    bound_inside(const dealii::Triangulation<dim> &mesh);

    /** Over the boundary within a box. A part of it that lies on a face counts if the inside
     * touches that face, as in the rules. */
    IntegralBounds
    bound_surface(const dealii::BoundingBox<dim> &box);

    /** Within a cell. */
    IntegralBounds
    bound_surface(const Cell &cell);

    /** Within a mesh. */
    IntegralBounds
    bound_surface(const dealii::Triangulation<dim> &mesh);

    /** Bounds what an inside rule in the coordinates of the box gives for the integrand, less the
     * true integral. */
    IntegralBounds
    bound_error(const dealii::BoundingBox<dim> &box, const dealii::Quadrature<dim> &rule);

    /** The same for a surface rule. */
    IntegralBounds
    bound_error(const dealii::BoundingBox<dim> &box, const ImmersedSurfaceQuadrature<dim> &rule);

    /** The same for an inside rule on the reference cell. */
    IntegralBounds
    bound_error(const Cell &cell, const dealii::Quadrature<dim> &rule);

    /** The same for a surface rule on the reference cell. */
    IntegralBounds
    bound_error(const Cell &cell, const ImmersedSurfaceQuadrature<dim> &rule);

  private:
    IntegralBounder(internal::Source<dim> level_set,
                    const AdditionalData &additional_data,
                    const dealii::Mapping<dim> *mapping);

    void
    set_source(internal::Source<dim> integrand);

    internal::Owned<internal::Bounder<dim>> bounder;
  };
} // namespace isoquad

#endif
