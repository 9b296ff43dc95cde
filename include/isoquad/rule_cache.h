#ifndef isoquad_rule_cache_h
#define isoquad_rule_cache_h

#include <isoquad/mesh_classifier.h>

namespace isoquad
{
  /** The rules of one cell, on the reference cell. */
  template <int dim>
  struct CellRules
  {
    /** Where the level set is negative. */
    dealii::Quadrature<dim> inside;

    /** Where it is not. */
    dealii::Quadrature<dim> outside;

    /** The rule on the boundary between the two. */
    ImmersedSurfaceQuadrature<dim> surface;

    /** For each surface point, its tag(). */
    std::vector<dealii::types::boundary_id> surface_tags;
  };

  /**
   * Keeps the rules of a mesh's locally owned cells, and their locations (inside, outside or
   * intersected), for repeated assembly. Call refresh() before each assembly: it finds out by
   * itself whether anything has changed. Asking for rules after a change throws an InputError. A
   * move of single vertices, of which deal.II gives no signal, is noticed by refresh() alone.
   *
   * Constructors only keep references. The mapping may be a temporary; while it exists, the cache
   * follows it. Any number of threads may read a cache.
   */
  template <int dim>
  class RuleCache
  {
  public:
    /** The options. `regions` and `compression_degree` save memory here. */
    using AdditionalData = AdditionalQGeneratorData;

    /** Takes a function in real space, on cells with straight edges. */
    RuleCache(const dealii::Triangulation<dim> &triangulation,
              const dealii::Function<dim> &level_set,
              const dealii::Quadrature<1> &quadrature_1d,
              const AdditionalData &additional_data = AdditionalData())
      : RuleCache(internal::function_source(level_set, &triangulation),
                  nullptr,
                  quadrature_1d,
                  additional_data)
    {
    }

    /** Takes a function in real space, on cells that a mapping curves. */
    RuleCache(const dealii::Mapping<dim> &mapping,
              const dealii::Triangulation<dim> &triangulation,
              const dealii::Function<dim> &level_set,
              const dealii::Quadrature<1> &quadrature_1d,
              const AdditionalData &additional_data = AdditionalData())
      : RuleCache(internal::function_source(level_set, &triangulation),
                  &mapping,
                  quadrature_1d,
                  additional_data)
    {
    }

    /** Takes a finite element field, on cells with straight edges. */
    template <typename VectorType>
    RuleCache(const dealii::DoFHandler<dim> &dof_handler,
              const VectorType &level_set,
              const dealii::Quadrature<1> &quadrature_1d,
              const AdditionalData &additional_data = AdditionalData())
      : RuleCache(
          internal::field_source(dof_handler, level_set), nullptr, quadrature_1d, additional_data)
    {
    }

    /** Takes a finite element field, on cells that a mapping curves. */
    template <typename VectorType>
    RuleCache(const dealii::Mapping<dim> &mapping,
              const dealii::DoFHandler<dim> &dof_handler,
              const VectorType &level_set,
              const dealii::Quadrature<1> &quadrature_1d,
              const AdditionalData &additional_data = AdditionalData())
      : RuleCache(
          internal::field_source(dof_handler, level_set), &mapping, quadrature_1d, additional_data)
    {
    }

    /** A temporary function would be gone before its use. */
    template <typename... Rest>
    RuleCache(const dealii::Triangulation<dim> &,
              const dealii::Function<dim> &&,
              const Rest &...) = delete;

    /** A temporary function would be gone before its use. */
    template <typename... Rest>
    RuleCache(const dealii::Mapping<dim> &,
              const dealii::Triangulation<dim> &,
              const dealii::Function<dim> &&,
              const Rest &...) = delete;

    /**
     * Brings the locations and the rules up to date, and returns true, if the mesh, the field's
     * values, or the function's formula, parameters or time have changed. On the same mesh, a cell
     * keeps its rules if the level set is known to be as it was there. It uses deal.II's threads,
     * except for a PETSc vector, and for a plain dealii::Function unless
     * AdditionalData::function_is_thread_safe is set. It does not communicate. It throws as a
     * generator does.
     */
    bool
    refresh();

    /** Forgets all rules. Call it after a change that refresh() cannot see: in the mapping, or
     * within a plain dealii::Function. */
    void
    clear();

    /** The rules of a locally owned cell. One that is not cut has the full rule as `inside` or
     * `outside`; its other rules are empty. */
    const CellRules<dim> &
    get_rules(const typename dealii::Triangulation<dim>::active_cell_iterator &cell) const;

    /** The locations of the locally owned cells and the ghosts. */
    const MeshClassifier<dim> &
    get_classifier() const;

    /** The locally owned cells and the ghosts whose location the last refresh() changed. These are
     * all of them at first, after clear(), and after a change of the mesh. */
    const std::vector<typename dealii::Triangulation<dim>::active_cell_iterator> &
    get_changed_cells() const;

    /** How many cut cells kept their rules in the last refresh() that had work to do. */
    std::size_t
    n_kept_cells() const;

    /** The merged reports on the rules, with volumes on the reference cell. */
    const Report &
    get_report() const;

    /**
     * The number of points in the cell's rules, or in those of its children. Connect it to the
     * `weight` signal of a distributed triangulation to balance the work of assembly.
     */
    unsigned int
    cell_weight(const typename dealii::Triangulation<dim>::cell_iterator &cell) const;

    /** The bytes that the rules take. */
    std::size_t
    memory_consumption() const;

  private:
    friend internal::Access;

    RuleCache(const internal::LevelSetInput<dim> &source,
              const dealii::Mapping<dim> *mapping,
              const dealii::Quadrature<1> &quadrature_1d,
              const AdditionalData &additional_data);

    internal::Owned<internal::StoredRules<dim>> stored;
  };
} // namespace isoquad

#endif
