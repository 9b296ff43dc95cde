#ifndef isoquad_fe_values_h
#define isoquad_fe_values_h

#include <isoquad/mesh_classifier.h>

#include <deal.II/non_matching/fe_values.h>

#include <optional>

namespace isoquad
{
  using dealii::NonMatching::FEImmersedSurfaceValues;
  using dealii::NonMatching::RegionUpdateFlags;

  namespace internal
  {
    template <int dim>
    class CellValues;

    /** The arguments of the constructors of FEValues and FEInterfaceValues. */
    template <int dim, int rule_dim>
    struct ValuesSetup
    {
      /** Null for the linear mapping, and for the products of the 1D rules. */
      const dealii::hp::MappingCollection<dim> *mappings;
      const dealii::hp::QCollection<rule_dim> *rules;
      const dealii::hp::FECollection<dim> &elements;
      const dealii::hp::QCollection<1> &lines;
      RegionUpdateFlags flags;
      const MeshClassifier<dim> &classifier;
      LevelSetInput<dim> source;
      const AdditionalQGeneratorData &options;
    };
  } // namespace internal

  /**
   * Gives each cell dealii::FEValues for its inside and its outside, and FEImmersedSurfaceValues
   * for its part of the boundary. Cut cells get rules of their own.
   *
   * The rules are copied, and the collections' elements and mappings are shared. The classifier and
   * the level set must outlive this object. Copies are independent, as WorkStream needs them.
   */
  template <int dim>
  class FEValues
  {
  public:
    /** The options. */
    using AdditionalData = AdditionalQGeneratorData;

    /** Takes a finite element level set. Cells that are not cut get the tensor product of
     * `quadrature`. */
    template <typename VectorType>
    FEValues(const dealii::hp::FECollection<dim> &fe_collection,
             const dealii::Quadrature<1> &quadrature,
             const RegionUpdateFlags region_update_flags,
             const MeshClassifier<dim> &mesh_classifier,
             const dealii::DoFHandler<dim> &dof_handler,
             const VectorType &level_set,
             const AdditionalData &additional_data = AdditionalData())
      : FEValues({nullptr, nullptr, fe_collection, dealii::hp::QCollection<1>(quadrature),
                  region_update_flags, mesh_classifier,
                  internal::field_source(dof_handler, level_set), additional_data})
    {
    }

    /** Takes a finite element level set, and collections. Each holds one entry, or one for each
     * element. `q_collection` is for cells that are not cut. */
    template <typename VectorType>
    FEValues(const dealii::hp::MappingCollection<dim> &mapping_collection,
             const dealii::hp::FECollection<dim> &fe_collection,
             const dealii::hp::QCollection<dim> &q_collection,
             const dealii::hp::QCollection<1> &q_collection_1d,
             const RegionUpdateFlags region_update_flags,
             const MeshClassifier<dim> &mesh_classifier,
             const dealii::DoFHandler<dim> &dof_handler,
             const VectorType &level_set,
             const AdditionalData &additional_data = AdditionalData())
      : FEValues({&mapping_collection, &q_collection, fe_collection, q_collection_1d,
                  region_update_flags, mesh_classifier,
                  internal::field_source(dof_handler, level_set), additional_data})
    {
    }

    /** Takes a function in real space, which is not interpolated. */
    FEValues(const dealii::hp::FECollection<dim> &fe_collection,
             const dealii::Quadrature<1> &quadrature,
             const RegionUpdateFlags region_update_flags,
             const MeshClassifier<dim> &mesh_classifier,
             const dealii::Function<dim> &level_set,
             const AdditionalData &additional_data = AdditionalData())
      : FEValues({nullptr, nullptr, fe_collection, dealii::hp::QCollection<1>(quadrature),
                  region_update_flags, mesh_classifier, internal::function_source(level_set),
                  additional_data})
    {
    }

    /** Takes a function in real space, and collections. Give the classifier the same mapping. */
    FEValues(const dealii::hp::MappingCollection<dim> &mapping_collection,
             const dealii::hp::FECollection<dim> &fe_collection,
             const dealii::hp::QCollection<dim> &q_collection,
             const dealii::hp::QCollection<1> &q_collection_1d,
             const RegionUpdateFlags region_update_flags,
             const MeshClassifier<dim> &mesh_classifier,
             const dealii::Function<dim> &level_set,
             const AdditionalData &additional_data = AdditionalData())
      : FEValues({&mapping_collection, &q_collection, fe_collection, q_collection_1d,
                  region_update_flags, mesh_classifier, internal::function_source(level_set),
                  additional_data})
    {
    }

    /** Moves to an active cell. The indices default to the cell's active FE index, or to 0 in a
     * collection of one. */
    template <bool level_dof_access>
    void
    reinit(const dealii::TriaIterator<dealii::DoFCellAccessor<dim, dim, level_dof_access>> &cell,
           unsigned int q_index = dealii::numbers::invalid_unsigned_int,
           unsigned int mapping_index = dealii::numbers::invalid_unsigned_int);

    /** Moves to a cell without degrees of freedom. The element defaults to the first. */
    void
    reinit(const dealii::TriaIterator<dealii::CellAccessor<dim, dim>> &cell,
           unsigned int q_index = dealii::numbers::invalid_unsigned_int,
           unsigned int mapping_index = dealii::numbers::invalid_unsigned_int,
           unsigned int fe_index = dealii::numbers::invalid_unsigned_int);

    /** The values on the inside of the cell. Empty if it has none. */
    const std::optional<dealii::FEValues<dim>> &
    get_inside_fe_values() const;

    /** The values on the outside of the cell. Empty if it has none. */
    const std::optional<dealii::FEValues<dim>> &
    get_outside_fe_values() const;

    /** The values on the boundary. Empty if the cell holds none. On simplices it also needs a
     * surface update flag. */
    const std::optional<FEImmersedSurfaceValues<dim>> &
    get_surface_fe_values() const;

    /** For each surface point, the tag() of the part of the level set that it lies on. */
    const std::vector<dealii::types::boundary_id> &
    get_surface_tags() const;

    /** The report on the cell's rules. For a cell that is not cut, see the classifier's. */
    const Report &
    get_report() const;

  private:
    explicit FEValues(const internal::ValuesSetup<dim, dim> &setup);

    internal::Owned<internal::CellValues<dim>> values;
  };
} // namespace isoquad

#endif
