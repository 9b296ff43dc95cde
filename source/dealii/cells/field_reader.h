#ifndef isoquad_dealii_cells_field_reader_h
#define isoquad_dealii_cells_field_reader_h

#include "dealii/cells/element_form.h"
#include "dealii/cells/geometry.h"
#include "region/polynomial_surface.h"
#include "region/quadric_surface.h"

namespace isoquad::internal
{
  /** The location of a cell, and then those of its faces. */
  template <int dim>
  using Locations = std::array<std::optional<Location>, 1 + 2 * dim>;

  /** Turns a finite element field into a shape on the unit box, one cell at a time. */
  template <int dim>
  class FieldReader
  {
  public:
    FieldReader();

    /** Sets the problem's shape, polynomial and reach. They hold until the next call. */
    void
    read(const LevelSetInput<dim> &source,
         const CellIterator<dim> &cell,
         const Chart &chart,
         ShapeInCell &problem);

    /** The short way to where a cell and its faces lie. False unless the values leave no doubt. */
    bool
    locate(const LevelSetInput<dim> &source,
           const CellIterator<dim> &cell,
           Locations<dim> &locations);

    /** The values of the cell's degrees of freedom, until the next call. */
    const std::vector<double> &
    read_values(const LevelSetInput<dim> &source, const CellIterator<dim> &cell);

    /** For the cell whose values were read last: the number of subcells along each axis, on each of
     * which the field is a polynomial. */
    unsigned int
    n_subcells() const
    {
      return form->kind == ElementForm::Kind::piecewise ? form->degrees[0] : 1;
    }

    /** The form of the element on the cell whose values were read last. */
    const ElementForm &
    last_form() const
    {
      return *form;
    }

    const typename LevelSetInput<dim>::Indices &
    last_indices() const
    {
      return indices;
    }

  private:
    /** A form, with enough of its element to notice that the DoFHandler was given another. */
    struct Known
    {
      const dealii::FiniteElement<dim> *element = nullptr;
      const std::type_info *type = nullptr;
      dealii::Point<dim> support_point;
      ElementForm form;
    };

    const ElementForm &
    form_of(const dealii::FiniteElement<dim> &element, unsigned int index);
    [[gnu::cold]] void
    learn(const dealii::FiniteElement<dim> &element, unsigned int index);
    bool
    locate_simplex(const CellIterator<dim> &cell, Locations<dim> &locations) const;

    void
    settle_face(const LevelSetInput<dim> &source,
                const CellIterator<dim> &cell,
                const ElementForm &own,
                unsigned int face,
                Bernstein &grid);
    bool
    settle_simplex_faces(const LevelSetInput<dim> &source, const CellIterator<dim> &cell);
    void
    read_quadric(const Chart &chart);

    void
    read_pieces(const CellIterator<dim> &cell, const ElementForm &own, ShapeInCell &problem);

    std::vector<std::unique_ptr<Known>> known;
    /** The form of the element on the cell whose values were read last. */
    const ElementForm *form = nullptr;
    const dealii::FiniteElement<dim> *last_element = nullptr;
    typename LevelSetInput<dim>::Indices indices;
    std::vector<double> values;
    Interval range{};
    std::shared_ptr<Shape> shape;
    PolynomialSurface *surface = nullptr;
    std::shared_ptr<Shape> quadric_shape;
    QuadricSurface *quadric = nullptr;
    std::shared_ptr<const Shape> pieces;
    Bernstein spare;
  };
} // namespace isoquad::internal

#endif
