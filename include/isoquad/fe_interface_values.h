#ifndef isoquad_fe_interface_values_h
#define isoquad_fe_interface_values_h

#include <isoquad/fe_values.h>

namespace isoquad
{
  namespace internal
  {
    template <int dim>
    class FaceValues;

    /** A cell at an interface. */
    template <int dim>
    struct InterfaceSide
    {
      template <typename Iterator>
      InterfaceSide(const Iterator &cell,
                    const unsigned int face,
                    const unsigned int subface,
                    const unsigned int fe_index)
        : cell(cell)
        , face(face)
        , subface(subface)
        , fe_index(fe_index != dealii::numbers::invalid_unsigned_int ? fe_index
                                                                     : element_of(cell, 0))
      {
      }

      template <typename Iterator>
      static auto
      element_of(const Iterator &cell, int) -> decltype(0U + cell->active_fe_index())
      {
        return cell->active_fe_index();
      }

      template <typename Iterator>
      static unsigned int
      element_of(const Iterator &, long)
      {
        return 0;
      }

      CellIterator<dim> cell;
      unsigned int face;
      unsigned int subface;
      unsigned int fe_index;
    };
  } // namespace internal

  /**
   * Gives each face dealii::FEInterfaceValues for its inside and its outside. Faces may have
   * hanging nodes and any orientation, and get the same rule from whichever side they are visited.
   *
   * The arguments of the constructors are those of FEValues, and so are their lifetimes.
   */
  template <int dim>
  class FEInterfaceValues
  {
  public:
    /** The options. */
    using AdditionalData = AdditionalQGeneratorData;

    /** Takes a finite element level set. */
    template <typename VectorType>
    FEInterfaceValues(const dealii::hp::FECollection<dim> &fe_collection,
                      const dealii::Quadrature<1> &quadrature,
                      const RegionUpdateFlags region_update_flags,
                      const MeshClassifier<dim> &mesh_classifier,
                      const dealii::DoFHandler<dim> &dof_handler,
                      const VectorType &level_set,
                      const AdditionalData &additional_data = AdditionalData())
      : FEInterfaceValues({nullptr, nullptr, fe_collection, dealii::hp::QCollection<1>(quadrature),
                           region_update_flags, mesh_classifier,
                           internal::field_source(dof_handler, level_set), additional_data})
    {
    }

    /** Takes a finite element level set, and collections with one entry or one for each element. */
    template <typename VectorType>
    FEInterfaceValues(const dealii::hp::MappingCollection<dim> &mapping_collection,
                      const dealii::hp::FECollection<dim> &fe_collection,
                      const dealii::hp::QCollection<dim - 1> &q_collection,
                      const dealii::hp::QCollection<1> &q_collection_1d,
                      const RegionUpdateFlags region_update_flags,
                      const MeshClassifier<dim> &mesh_classifier,
                      const dealii::DoFHandler<dim> &dof_handler,
                      const VectorType &level_set,
                      const AdditionalData &additional_data = AdditionalData())
      : FEInterfaceValues({&mapping_collection, &q_collection, fe_collection, q_collection_1d,
                           region_update_flags, mesh_classifier,
                           internal::field_source(dof_handler, level_set), additional_data})
    {
    }

    /** Takes a function in real space. */
    FEInterfaceValues(const dealii::hp::FECollection<dim> &fe_collection,
                      const dealii::Quadrature<1> &quadrature,
                      const RegionUpdateFlags region_update_flags,
                      const MeshClassifier<dim> &mesh_classifier,
                      const dealii::Function<dim> &level_set,
                      const AdditionalData &additional_data = AdditionalData())
      : FEInterfaceValues({nullptr, nullptr, fe_collection, dealii::hp::QCollection<1>(quadrature),
                           region_update_flags, mesh_classifier,
                           internal::function_source(level_set), additional_data})
    {
    }

    /** Takes a function in real space, and collections with one entry or one for each element. */
    FEInterfaceValues(const dealii::hp::MappingCollection<dim> &mapping_collection,
                      const dealii::hp::FECollection<dim> &fe_collection,
                      const dealii::hp::QCollection<dim - 1> &q_collection,
                      const dealii::hp::QCollection<1> &q_collection_1d,
                      const RegionUpdateFlags region_update_flags,
                      const MeshClassifier<dim> &mesh_classifier,
                      const dealii::Function<dim> &level_set,
                      const AdditionalData &additional_data = AdditionalData())
      : FEInterfaceValues({&mapping_collection, &q_collection, fe_collection, q_collection_1d,
                           region_update_flags, mesh_classifier,
                           internal::function_source(level_set), additional_data})
    {
    }

    /**
     * Moves to the face between two cells; the arguments are those of dealii::FEInterfaceValues.
     * Different elements on the two sides need deal.II 9.5 or later, and then the higher of their
     * indices picks the rule and the mapping.
     */
    template <typename CellIterator, typename NeighborIterator>
    void
    reinit(const CellIterator &cell,
           const unsigned int face_no,
           const unsigned int sub_face_no,
           const NeighborIterator &cell_neighbor,
           const unsigned int face_no_neighbor,
           const unsigned int sub_face_no_neighbor,
           const unsigned int q_index = dealii::numbers::invalid_unsigned_int,
           const unsigned int mapping_index = dealii::numbers::invalid_unsigned_int,
           const unsigned int fe_index = dealii::numbers::invalid_unsigned_int)
    {
      const Side neighbor(cell_neighbor, face_no_neighbor, sub_face_no_neighbor, fe_index);
      move_to({cell, face_no, sub_face_no, fe_index}, &neighbor, q_index, mapping_index,
              [&](dealii::FEInterfaceValues<dim> &interface) {
                interface.reinit(cell, face_no, sub_face_no, cell_neighbor, face_no_neighbor,
                                 sub_face_no_neighbor);
              });
    }

    /** Moves to a face as seen from one cell, such as one on the boundary of the mesh. */
    template <typename CellIterator>
    void
    reinit(const CellIterator &cell,
           const unsigned int face_no,
           const unsigned int q_index = dealii::numbers::invalid_unsigned_int,
           const unsigned int mapping_index = dealii::numbers::invalid_unsigned_int,
           const unsigned int fe_index = dealii::numbers::invalid_unsigned_int)
    {
      move_to({cell, face_no, dealii::numbers::invalid_unsigned_int, fe_index}, nullptr, q_index,
              mapping_index,
              [&](dealii::FEInterfaceValues<dim> &interface) { interface.reinit(cell, face_no); });
    }

    /** The values on the inside of the face. Empty if it has none. */
    const std::optional<dealii::FEInterfaceValues<dim>> &
    get_inside_fe_values() const;

    /** The values on the outside of the face. Empty if it has none. */
    const std::optional<dealii::FEInterfaceValues<dim>> &
    get_outside_fe_values() const;

    /** The report on the face's rules. */
    const Report &
    get_report() const;

  private:
    using Side = internal::InterfaceSide<dim>;

    explicit FEInterfaceValues(const internal::ValuesSetup<dim, dim - 1> &setup);

    void
    move_to(const Side &own,
            const Side *neighbor,
            unsigned int q_index,
            unsigned int mapping_index,
            const std::function<void(dealii::FEInterfaceValues<dim> &)> &reinit);

    internal::Owned<internal::FaceValues<dim>> values;
  };
} // namespace isoquad

#endif
