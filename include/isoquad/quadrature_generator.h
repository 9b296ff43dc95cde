#ifndef isoquad_quadrature_generator_h
#define isoquad_quadrature_generator_h

#include <isoquad/generator_base.h>

namespace isoquad
{
  /**
   * Makes the inside, outside and surface rules of a cell that a level set cuts. With n points a
   * side, their error falls as h^(2n).
   *
   * A LevelSet is enclosed, so no feature is missed. Any other dealii::Function is
   * sampled through `value()` alone, and certified only against AdditionalData::hessian_bound.
   *
   * Generating throws an InputError on a bad box, or where the level set is undefined at a point of
   * the cell, and leaves the rules as they were. It throws an UnresolvedError where more than
   * AdditionalData::max_unresolved_share has no proof.
   */
  template <int dim>
  class QuadratureGenerator : public GeneratorBase<dim>
  {
  public:
    using GeneratorBase<dim>::GeneratorBase;

    /** Builds rules in the coordinates of the box. */
    void
    generate(const dealii::Function<dim> &level_set, const dealii::BoundingBox<dim> &box)
    {
      this->on_box(level_set, box, this->none, false);
    }

    /** Builds rules in the coordinates of the box, and adds them to the present rules and report.
     */
    void
    generate_append(const dealii::Function<dim> &level_set, const dealii::BoundingBox<dim> &box)
    {
      this->on_box(level_set, box, this->none, true);
    }

    /** Builds rules on the reference cell, for a level set in real space and a cell with straight
     * edges. They are ready for dealii::FEValues and FEImmersedSurfaceValues. */
    template <typename Accessor>
    void
    generate(const dealii::Function<dim> &level_set, const dealii::TriaIterator<Accessor> &cell)
    {
      this->on_cell(&level_set, cell, nullptr);
    }

    /** Builds rules on the reference cell, for a level set in real space and a cell that a mapping
     * curves. MappingQ, MappingFE and MappingCartesian are enclosed. Any other is approximated by a
     * polynomial, and the report is not certified. */
    template <typename Accessor>
    void
    generate(const dealii::Function<dim> &level_set,
             const dealii::TriaIterator<Accessor> &cell,
             const dealii::Mapping<dim> &mapping)
    {
      this->on_cell(&level_set, cell, &mapping);
    }
  };

  /** Makes the inside, outside and surface rules of a face, as QuadratureGenerator does for a cell.
   * The surface rule lies on the curve or the points where the boundary crosses the face, with the
   * normals of the boundary in the cell. A face that lies in the boundary is outside. */
  template <int dim>
  class FaceQuadratureGenerator : public GeneratorBase<dim - 1, dim>
  {
  public:
    using GeneratorBase<dim - 1, dim>::GeneratorBase;

    /** Builds rules in the box's other coordinates, in cyclic order: (z, x) on the faces across y.
     */
    void
    generate(const dealii::Function<dim> &level_set,
             const dealii::BoundingBox<dim> &box,
             const unsigned int face_index)
    {
      this->on_box(level_set, box, face_index, false);
    }

    /** Builds the rules of a face of a box, and adds them to the present rules and report. */
    void
    generate_append(const dealii::Function<dim> &level_set,
                    const dealii::BoundingBox<dim> &box,
                    const unsigned int face_index)
    {
      this->on_box(level_set, box, face_index, true);
    }

    /** Builds rules in the face's own reference coordinates, whatever its orientation, as
     * dealii::FEFaceValues takes them. With a subface they are those for dealii::FESubfaceValues.
     */
    template <typename Accessor>
    void
    generate(const dealii::Function<dim> &level_set,
             const dealii::TriaIterator<Accessor> &cell,
             const unsigned int face_index,
             const unsigned int subface_index = dealii::numbers::invalid_unsigned_int)
    {
      this->on_cell(&level_set, cell, nullptr, face_index, subface_index);
    }

    /** Builds rules in the face's own reference coordinates, for a cell that a mapping curves. */
    template <typename Accessor>
    void
    generate(const dealii::Function<dim> &level_set,
             const dealii::TriaIterator<Accessor> &cell,
             const dealii::Mapping<dim> &mapping,
             const unsigned int face_index,
             const unsigned int subface_index = dealii::numbers::invalid_unsigned_int)
    {
      this->on_cell(&level_set, cell, &mapping, face_index, subface_index);
    }
  };

  /**
   * Rules on the reference cell for a level set that is a scalar finite element field: FE_Q,
   * FE_DGQ, FE_Q_iso_Q1, FE_Bernstein, FE_SimplexP or another polynomial element. It is enclosed
   * through its Bernstein coefficients.
   */
  template <int dim>
  class DiscreteQuadratureGenerator : public QuadratureGenerator<dim>
  {
  public:
    /** The DoFHandler and the vector are read in generate(), and must live until then. */
    template <typename VectorType>
    DiscreteQuadratureGenerator(
      const dealii::hp::QCollection<1> &quadratures_1d,
      const dealii::DoFHandler<dim> &dof_handler,
      const VectorType &level_set,
      const AdditionalQGeneratorData &additional_data = AdditionalQGeneratorData())
      : QuadratureGenerator<dim>(quadratures_1d, additional_data)
    {
      this->set_field(internal::field_source(dof_handler, level_set));
    }

    /** The cell must be active, and locally owned or a ghost. */
    void
    generate(const typename dealii::Triangulation<dim>::active_cell_iterator &cell)
    {
      this->on_cell(nullptr, cell, nullptr);
    }
  };

  /** Face rules for a level set that is a finite element field, from its values on the given cell.
   */
  template <int dim>
  class DiscreteFaceQuadratureGenerator : public FaceQuadratureGenerator<dim>
  {
  public:
    /** The DoFHandler and the vector are read in generate(), and must live until then. */
    template <typename VectorType>
    DiscreteFaceQuadratureGenerator(
      const dealii::hp::QCollection<1> &quadratures_1d,
      const dealii::DoFHandler<dim> &dof_handler,
      const VectorType &level_set,
      const AdditionalQGeneratorData &additional_data = AdditionalQGeneratorData())
      : FaceQuadratureGenerator<dim>(quadratures_1d, additional_data)
    {
      this->set_field(internal::field_source(dof_handler, level_set));
    }

    /** Builds rules in the face's own reference coordinates. A subface's rules come from the finer
     * cell behind it. */
    void
    generate(const typename dealii::Triangulation<dim>::active_cell_iterator &cell,
             const unsigned int face_index,
             const unsigned int subface_index = dealii::numbers::invalid_unsigned_int)
    {
      this->on_cell(nullptr, cell, nullptr, face_index, subface_index);
    }
  };
} // namespace isoquad

#endif
