#ifndef isoquad_generator_base_h
#define isoquad_generator_base_h

#include <isoquad/additional_data.h>
#include <isoquad/internal/level_set_input.h>
#include <isoquad/internal/owned.h>
#include <isoquad/report.h>

#include <deal.II/base/bounding_box.h>

#include <deal.II/fe/mapping.h>

#include <deal.II/hp/q_collection.h>

#include <deal.II/non_matching/immersed_surface_quadrature.h>

namespace isoquad
{
  using dealii::NonMatching::ImmersedSurfaceQuadrature;

  namespace internal
  {
    template <int dim, int spacedim>
    class GeneratorState;
  } // namespace internal

  /**
   * What all generators share: their options, and the last rules. Those have `dim` coordinates, and
   * belong to a cell in `spacedim` dimensions or to one of its faces.
   *
   * Every weight is positive, and with Method::high_order every point lies in its region, up to
   * rounding. A rule does not depend on what was generated before. A generator owns its scratch
   * memory: give each thread a copy.
   */
  template <int dim, int spacedim = dim>
  class GeneratorBase
  {
  public:
    /** The options. */
    using AdditionalData = AdditionalQGeneratorData;

    /**
     * @param quadratures_1d Rules on [0, 1] with 1 to 64 points and positive weights. They are
     * copied. The first is used until set_1D_quadrature() picks another. Triangles and
     * tetrahedra get Gauss rules that are exact for the same total degree.
     * @param additional_data The options; an unusable one throws an InputError.
     */
    GeneratorBase(const dealii::hp::QCollection<1> &quadratures_1d,
                  const AdditionalData &additional_data = AdditionalData());

    /** Takes a single rule on [0, 1], with 1 to 64 points and positive weights. */
    explicit GeneratorBase(const dealii::Quadrature<1> &quadrature_1d,
                           const AdditionalData &additional_data = AdditionalData());

    /** The rule where the level set is negative. */
    const dealii::Quadrature<dim> &
    get_inside_quadrature() const;

    /** The rule where it is zero or positive. */
    const dealii::Quadrature<dim> &
    get_outside_quadrature() const;

    /**
     * The rule on the boundary between the two, with unit normals that point out of the inside. A
     * boundary on a face belongs to the cell whose inside touches it.
     */
    const ImmersedSurfaceQuadrature<dim, spacedim> &
    get_surface_quadrature() const;

    /** For each surface point, the tag() of the part of the level set that it lies on. */
    const std::vector<dealii::types::boundary_id> &
    get_surface_tags() const;

    /** What was proved about the rules, and what was not. */
    const Report &
    get_report() const;

    /** Picks the 1D rule for the next cells. */
    void
    set_1D_quadrature(unsigned int q_index);

    /**
     * Makes AdditionalData::tolerance apply to the integral of this function of real coordinates,
     * in place of 1. It must outlive its use here.
     */
    void
    set_integrand(const dealii::Function<spacedim> &integrand);

    /** A temporary would be gone before its use. */
    void
    set_integrand(const dealii::Function<spacedim> &&) = delete;

    /** Empties the rules and the report. */
    void
    clear_quadratures();

  protected:
    /** @cond */
    using Cell = internal::CellIterator<spacedim>;

    static constexpr unsigned int none = dealii::numbers::invalid_unsigned_int;

    void
    set_field(internal::LevelSetInput<spacedim> field);

    void
    on_box(const dealii::Function<spacedim> &level_set,
           const dealii::BoundingBox<spacedim> &box,
           unsigned int face,
           bool append);

    /** A null level set stands for the field, and a null mapping for the linear one. */
    void
    on_cell(const dealii::Function<spacedim> *level_set,
            const Cell &cell,
            const dealii::Mapping<spacedim> *mapping,
            unsigned int face = none,
            unsigned int subface = none);
    /** @endcond */

  private:
    internal::Owned<internal::GeneratorState<dim, spacedim>> engine;
  };
} // namespace isoquad

#endif
