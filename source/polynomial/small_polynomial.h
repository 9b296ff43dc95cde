#ifndef isoquad_polynomial_small_polynomial_h
#define isoquad_polynomial_small_polynomial_h

#include "arithmetic/enclosure.h"
#include "arithmetic/line_batch.h"

#include <type_traits>

namespace isoquad::internal
{
  /** The highest degree for which the loops over a polynomial are unrolled. */
  constexpr unsigned int max_small_degree = 4;

  /** Returns `use(dim, degree)` with both as types. They must be 2 or 3, and from 1 to
   * `max_small_degree`. */
  template <typename Use>
  ISOQUAD_INLINE auto
  with_small_sizes(const unsigned int dim, const unsigned int degree, const Use &use)
  {
    const auto with_degree = [&](const auto fixed_dim) __attribute__((always_inline))
    {
      switch (degree)
        {
          case 1: return use(fixed_dim, std::integral_constant<unsigned int, 1>());
          case 2: return use(fixed_dim, std::integral_constant<unsigned int, 2>());
          case 3: return use(fixed_dim, std::integral_constant<unsigned int, 3>());
          default: return use(fixed_dim, std::integral_constant<unsigned int, max_small_degree>());
        }
    };
    return dim == 2 ? with_degree(std::integral_constant<unsigned int, 2>())
                    : with_degree(std::integral_constant<unsigned int, 3>());
  }

  /** transform_rows() along all axes, for an interpolation matrix whose nodes include both ends. */
  void
  interpolate_small(double *values, unsigned int dim, unsigned int degree, const double *matrix);

  /** A view of Bernstein coefficients on the unit square or cube, of one low degree along all axes.
   */
  class SmallPolynomial
  {
  public:
    SmallPolynomial(const double *coefficients, unsigned int dim, unsigned int degree);

    /** Encloses the polynomial on a part of a face across `normal`. The derivative along that is
     * left out. */
    Enclosure
    enclose_on_face(const Box &part, unsigned int normal) const;

    /** The values at the corners of a box, in the order of corner(). */
    void
    corner_values(const Box &box, Lanes &values) const;

    /** False if a line did not converge. */
    bool
    find_roots(const RootSearch &search) const;

    /** Finds the roots of the polynomial of (x - origin) * scale. False if a line did not converge.
     */
    bool
    find_roots(const RootSearch &search, const Vector &origin, const Vector &scale) const;

    /** The enclosure on the unit box. */
    Enclosure enclosure;
    /** Bounds the rounding error of a value. */
    double noise;

  private:
    const double *coefficients;
    unsigned int dim;
    unsigned int degree;
  };
} // namespace isoquad::internal

#endif
