#ifndef isoquad_mesh_classifier_h
#define isoquad_mesh_classifier_h

#include <isoquad/generator_base.h>

#include <deal.II/non_matching/mesh_classifier.h>

namespace isoquad
{
  using dealii::NonMatching::LocationToLevelSet;

  namespace internal
  {
    struct Access;

    template <int dim>
    class Classes;

    template <int dim>
    class StoredRules;

  } // namespace internal

  /**
   * Finds which cells and faces of a mesh are inside, outside or intersected. It looks into cells,
   * so a hole within one is found, and it calls a cell intersected only if the boundary passes
   * through it, or lies on a face that the cell's inside touches.
   *
   * Constructors only keep references. reclassify() reads the mesh and the level set, which may be
   * empty until then. Afterwards any number of threads may ask for locations.
   */
  template <int dim>
  class MeshClassifier : public internal::Observable
  {
  public:
    /** The options. */
    using AdditionalData = ProofOptions;

    /** Takes a finite element field. On a distributed mesh the vector needs its ghost values. */
    template <typename VectorType>
    MeshClassifier(const dealii::DoFHandler<dim> &level_set_dof_handler,
                   const VectorType &level_set,
                   const AdditionalData &additional_data = AdditionalData())
      : MeshClassifier(
          internal::field_source(level_set_dof_handler, level_set), nullptr, additional_data)
    {
    }

    /** Takes a function in real space, as it is. */
    MeshClassifier(const dealii::Triangulation<dim> &triangulation,
                   const dealii::Function<dim> &level_set,
                   const AdditionalData &additional_data = AdditionalData());

    /** Takes a function in real space, on cells that a mapping curves. The mapping may be a
     * temporary; while it exists, the classifier follows it. */
    MeshClassifier(const dealii::Mapping<dim> &mapping,
                   const dealii::Triangulation<dim> &triangulation,
                   const dealii::Function<dim> &level_set,
                   const AdditionalData &additional_data = AdditionalData());

    /** Takes the function's interpolant in an element, as deal.II does. Interpolating can lose
     * small features. */
    MeshClassifier(const dealii::Triangulation<dim> &triangulation,
                   const dealii::Function<dim> &level_set,
                   const dealii::FiniteElement<dim> &element);

    /** A temporary function would be gone before its use. */
    template <typename... Rest>
    MeshClassifier(const dealii::Triangulation<dim> &,
                   const dealii::Function<dim> &&,
                   const Rest &...) = delete;

    /** A temporary function would be gone before its use. */
    template <typename... Rest>
    MeshClassifier(const dealii::Mapping<dim> &,
                   const dealii::Triangulation<dim> &,
                   const dealii::Function<dim> &&,
                   const Rest &...) = delete;

    /**
     * Forgets all earlier classes, and classifies the locally owned and ghost cells with their
     * faces. It does not communicate. It throws as a generator does.
     */
    void
    reclassify();

    /**
     * `unassigned` for an artificial cell. A cell with children combines theirs. Throws an
     * InputError if the mesh has changed since reclassify(), but for a move of single vertices, of
     * which deal.II gives no signal.
     */
    LocationToLevelSet
    location_to_level_set(const typename dealii::Triangulation<dim>::cell_iterator &cell) const;

    /** The location of a face of an active cell. A face that lies in the boundary is `aligned` from
     * deal.II 9.8 on, and outside before. */
    LocationToLevelSet
    location_to_level_set(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                          unsigned int face_index) const;

    /** Whether the classes of the locally owned cells are proved. It counts whole cells, and
     * volumes on the reference cell. */
    const Report &
    get_report() const;

  private:
    friend internal::Access;
    friend internal::StoredRules<dim>;

    MeshClassifier(internal::LevelSetInput<dim> source,
                   const dealii::Mapping<dim> *mapping,
                   const AdditionalData &additional_data);

    internal::Owned<internal::Classes<dim>> classes;
  };
} // namespace isoquad

#endif
