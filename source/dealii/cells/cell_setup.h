#ifndef isoquad_dealii_cells_cell_setup_h
#define isoquad_dealii_cells_cell_setup_h

#include "dealii/cells/field_reader.h"
#include "dealii/cells/real_function.h"
#include "region/mapped_shape.h"

namespace isoquad::internal
{
  /** The coordinates in which the core sees a simplex. */
  enum class SimplexForm
  {
    any,       ///< real space where that is possible, which is the fastest
    reference, ///< the unit simplex, as a part of the unit box
    collapsed  ///< the whole unit box
  };

  /** Puts a level set and a cell or a face to the core. It holds the shapes that its problem points
   * to. */
  template <int dim>
  class CellSetup
  {
  public:
    /** Throws an InputError on an unusable option. */
    explicit CellSetup(const AdditionalQGeneratorData &options);

    /** A copy has the same settings, and no cell. */
    CellSetup(const CellSetup &other);
    CellSetup &
    operator=(const CellSetup &) = delete;

    void
    on_box(const dealii::Function<dim> &function, const Box &box, unsigned int face);

    /** A null function stands for `source`.  */
    void
    on_cell(const dealii::Function<dim> *function,
            const CellIterator<dim> &cell,
            const dealii::Mapping<dim> *mapping,
            unsigned int face,
            SimplexForm form = SimplexForm::any);

    /** The map from the problem's box to real space, for the cell that was set last. Null if that
     * box lies there. */
    const PolynomialMap *
    map_to_real_space(const CellIterator<dim> &cell, const dealii::Mapping<dim> *mapping);

    /** Takes a point of the problem's box to the reference cell, for the cell that was set last. */
    Vector
    to_reference(const Vector &x) const;

    /** Moves to a face of the cell that was set last, without reading that cell again. */
    void
    on_face(const CellIterator<dim> &cell, const dealii::Mapping<dim> *mapping, unsigned int face);

    /** Shrinks a surface rule of the cell that was set last, in the coordinates of the problem's
     * box. Unless the options ask for that, map_to_real_space() must come first. */
    void
    compress_surface(unsigned int degree, std::vector<SurfacePoint> &surface) const;

    /** Throws an UnresolvedError if the core's last report calls for one. */
    void
    check_resolved() const;

    const AdditionalQGeneratorData options;
    LevelSetInput<dim> source;
    const dealii::Function<dim> *integrand = nullptr;
    /** Whether every mapping that it is given outlives it. */
    bool mappings_last = false;
    /** If set, the box of a Cartesian cell is the unit box too. */
    bool keeps_to_reference_cell = false;
    /** Whether the last map is the mapping itself, not a stand-in. */
    bool map_is_exact = true;
    ShapeInCell problem;
    RuleCoordinates frame;
    CellQuadrature core;
    FieldReader<dim> field;

  private:
    void
    forget_cell();

    void
    check_image(const Shape &real, const Box &image, Shape &shape) const;

    void
    in_real_space(const dealii::Function<dim> &function);
    void
    through_map(const dealii::Function<dim> *function,
                const CellIterator<dim> &cell,
                const dealii::Mapping<dim> *mapping);

    RealFunction real_level_set{"level set"};
    RealFunction real_integrand{"integrand"};
    MapFitter<dim> fitter;
    MeshScale<dim> mesh_scale;
    Chart chart;
    bool is_in_real_space = false;
    bool map_is_fitted = false;
    PolynomialMap map;
    MappedShape mapped;
    std::optional<MappedIntegrand> mapped_integrand;
  };
} // namespace isoquad::internal

#endif
