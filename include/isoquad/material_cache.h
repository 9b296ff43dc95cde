#ifndef isoquad_material_cache_h
#define isoquad_material_cache_h

#include <isoquad/level_set.h>
#include <isoquad/rule_cache.h>

namespace isoquad
{
  namespace internal
  {
    template <int dim>
    class Materials;
  } // namespace internal

  /** Where two materials meet within a cell. Both sides use this one rule. */
  template <int dim>
  struct Interface
  {
    /** The material that the normals point out of, which is the earlier in the list. */
    unsigned int first;
    /** The material that they point into. */
    unsigned int second;
    /** The rule, on the reference cell. */
    ImmersedSurfaceQuadrature<dim> quadrature;
    /** For each point, the tag() of the first material's shape. */
    std::vector<dealii::types::boundary_id> tags;
  };

  /**
   * The rules of a mesh that several materials share. Material i is the part of shape i that no
   * earlier shape covers, and one more material is the rest of the mesh. All come from one
   * subdivision of each cell, so their volumes add up to the cell's to rounding.
   *
   * An interface that lies on a face belongs to the cell of the earlier material. That cell counts
   * as intersected for the later one too, which has no volume there, so that a stabilization
   * extends its unknowns into the cell. A shape that ends flush with the mesh has an interface with
   * the rest there, so let it reach beyond the mesh if you want none.
   */
  template <int dim>
  class MaterialCache
  {
  public:
    /** The options. Tolerances, `depth`, `singular_points` and the other methods are refused, and
     * `regions` has no effect. */
    using AdditionalData = AdditionalQGeneratorData;

    /** Copies the shapes, of which there may be 255, at their present times. */
    MaterialCache(const dealii::Triangulation<dim> &triangulation,
                  const std::vector<LevelSet<dim>> &shapes,
                  const dealii::Quadrature<1> &quadrature_1d,
                  const AdditionalData &additional_data = AdditionalData());

    /** Copies the shapes, for cells that a mapping curves. The mapping may be a temporary; while it
     * exists, the cache follows it. */
    MaterialCache(const dealii::Mapping<dim> &mapping,
                  const dealii::Triangulation<dim> &triangulation,
                  const std::vector<LevelSet<dim>> &shapes,
                  const dealii::Quadrature<1> &quadrature_1d,
                  const AdditionalData &additional_data = AdditionalData());

    /** Builds everything, and returns true, if that is not yet done for the mesh as it is. It does
     * not communicate. */
    bool
    refresh();

    /** Forgets all rules. Call it after a change in the mapping. */
    void
    clear();

    /** One more than there are shapes. */
    unsigned int
    n_materials() const;

    /** The classes and the rules of one material, for assembly, GhostPenalty,
     * make_aggregation_constraints() and DataOut. Its surface is all of its interfaces, with
     * normals out of it. It has no outside rules. */
    const RuleCache<dim> &
    get_cache(unsigned int material) const;

    /** The interfaces in a locally owned cell, in the order of their materials. */
    const std::vector<Interface<dim>> &
    get_interfaces(const typename dealii::Triangulation<dim>::active_cell_iterator &cell) const;

    /** The report on the locally owned cells. It counts those that are cut, and those that are not.
     */
    const Report &
    get_report() const;

  private:
    internal::Owned<internal::Materials<dim>> materials;
  };
} // namespace isoquad

#endif
