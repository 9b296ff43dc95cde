#ifndef isoquad_sources_field_field_basis_h
#define isoquad_sources_field_field_basis_h

#include "formula/sensitivity.h"

namespace isoquad::internal
{
  /** The functions that the coefficients of a field on the unit box multiply, at one point:
   * products of Bernstein polynomials, or of hat functions. */
  class FieldBasis
  {
  public:
    /** Evaluates the basis functions at a point. With `nodes`, they are the hat functions on those,
     * and `near` picks the subcell. */
    void
    set(const Degrees &degrees,
        const std::vector<double> *nodes,
        const Vector &x,
        const Vector &near);

    Jet
    jet_of(const double *coefficients, bool with_hessian) const;

    /** Adds to the moment of each function its value times `factor`, and its slope along `way`. */
    void
    add_moments(double factor, const Vector &way, double *moments) const;

  private:
    /** For each axis and each order of derivative, the functions that are not zero. */
    std::array<std::array<std::array<double, max_degree + 1>, 3>, n_axes> values;
    std::array<unsigned int, n_axes> counts{};
    std::array<std::size_t, n_axes> strides{};
    std::size_t first = 0;
  };
} // namespace isoquad::internal

#endif
