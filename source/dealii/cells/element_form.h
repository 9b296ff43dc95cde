#ifndef isoquad_dealii_cells_element_form_h
#define isoquad_dealii_cells_element_form_h

#include <deal.II/fe/fe.h>

#include "polynomial/polynomial_map.h"

#include <optional>

namespace isoquad::internal
{
  /** The element itself, or the one that an FESystem of a single component wraps. */
  template <int dim>
  const dealii::FiniteElement<dim> &
  scalar_element(const dealii::FiniteElement<dim> &element)
  {
    const bool is_wrapped = element.n_components() == 1 && &element.base_element(0) != &element;
    // A system may list elements that it takes no copy of.
    return is_wrapped
             ? scalar_element(element.base_element(element.component_to_base_index(0).first))
             : element;
  }

  /** How the values of a scalar finite element become a polynomial in Bernstein form on the unit
   * box. */
  struct ElementForm
  {
    enum class Kind
    {
      nodal,     ///< values on a tensor grid; `matrix` acts along each axis
      bernstein, ///< the coefficients themselves
      piecewise, ///< values on a tensor grid, with multilinear pieces between them
      general    ///< `matrix` gives the values at the Lobatto points
    };

    /** Nothing for an element that is not scalar, or not such a polynomial. */
    template <int dim>
    static std::optional<ElementForm>
    of(const dealii::FiniteElement<dim> &element);

    /** Sorts the values onto the grid, and for a general element evaluates them there. */
    void
    gather(const double *values, Bernstein &grid) const;

    /** Whether the outer layers of that grid lie on the faces of the box. */
    bool
    grid_has_faces() const
    {
      return kind != Kind::nodal || (nodes.front() == 0 && nodes.back() == 1);
    }

    /** Takes the grid to Bernstein coefficients; a piecewise one stays as it is. */
    void
    convert(Bernstein &grid) const;

    /** The transpose of gather() and convert(): from a number for each coefficient, which it
     * overwrites, to one for each value. */
    void
    pull_back(Bernstein &moments, double *values) const;

    Kind kind = Kind::general;
    Degrees degrees{};
    unsigned int n_values = 0;
    /** The range of a field is at most this many times as wide as that of its values, about the
     * same center. */
    double overshoot = infinity;
    /** The element's number for each point of the grid. */
    std::vector<unsigned int> numbering;
    std::vector<double> nodes;
    std::vector<double> matrix;
    /** For an element of degree 1 or 2 on a simplex: its numbers for QuadricSurface::nodes().
     * Otherwise empty. */
    std::vector<unsigned int> quadric_numbering;
  };
} // namespace isoquad::internal

#endif
