#ifndef isoquad_polynomial_bernstein_h
#define isoquad_polynomial_bernstein_h

#include "arithmetic/batch.h"
#include "arithmetic/double_double.h"
#include "arithmetic/enclosure.h"
#include "polynomial/taylor_model.h"

#include <vector>

namespace isoquad::internal
{
  constexpr unsigned int max_degree = 30;

  using Degrees = std::array<unsigned int, n_axes>;

  inline std::size_t
  n_coefficients(const Degrees &degrees)
  {
    return std::size_t{degrees[0] + 1} * (degrees[1] + 1) * (degrees[2] + 1);
  }

  /** The distance in memory between neighbours along `axis`. The first index runs fastest. */
  inline std::size_t
  stride_of(const Degrees &degrees, const unsigned int axis)
  {
    return std::size_t{axis > 0 ? degrees[0] + 1 : 1} * (axis > 1 ? degrees[1] + 1 : 1);
  }

  /** Calls `visit(first)` with the index of the first coefficient of each row along `axis`. */
  template <typename Visit>
  ISOQUAD_INLINE void
  for_each_row(const Degrees &degrees, const unsigned int axis, const Visit &visit)
  {
    const std::size_t stride = stride_of(degrees, axis), block = stride * (degrees[axis] + 1),
                      size = n_coefficients(degrees);
    for (std::size_t start = 0; start < size; start += block)
      for (std::size_t first = start; first < start + stride; ++first)
        visit(first);
  }

  /** De Casteljau's algorithm, twice: the coefficients of one row on another range, which may reach
   * beyond [0, 1]. */
  template <typename Number>
  ISOQUAD_INLINE void
  restrict_row(Number *const row,
               const std::size_t stride,
               const unsigned int degree,
               const Interval part)
  {
    if (part.hi != 1)
      for (unsigned int level = 1; level <= degree; ++level)
        for (unsigned int i = degree; i >= level; --i)
          row[i * stride] = (1 - part.hi) * row[(i - 1) * stride] + part.hi * row[i * stride];
    if (part.lo != 0)
      {
        const double t = part.lo / part.hi;
        for (unsigned int level = 1; level <= degree; ++level)
          for (unsigned int i = 0; i + level <= degree; ++i)
            row[i * stride] = (1 - t) * row[i * stride] + t * row[(i + 1) * stride];
      }
  }

  /** Multiplies each row along `axis` by a square matrix that is stored row by row. */
  void
  transform_rows(double *values, const Degrees &degrees, unsigned int axis, const double *matrix);

  /** The matrix that takes a polynomial's values at distinct nodes in [0, 1] to its Bernstein
   * coefficients. */
  std::vector<double>
  interpolation_matrix(const std::vector<double> &nodes);

  /** A tensor-product polynomial in Bernstein form on the unit box. */
  struct Bernstein
  {
    Degrees degrees{};
    std::vector<double> coefficients;

    /** Encloses the polynomial on a part of the unit box, by its coefficients there and their
     * differences. */
    Enclosure
    enclose(const Box &box) const;

    void
    evaluate(Batch &batch) const;

    /** Writes the coefficients of the derivative along an axis, over the degree. */
    void
    differences(unsigned int axis, double *result) const;

    /** Unbounded for a polynomial of so many coefficients that it would take too long. */
    TaylorModel
    model(const ModelPoint &x) const;

    /** The value at (x - origin) / extent, in double-double arithmetic. */
    DoubleDouble
    precise_value(const Vector &x, const Vector &origin, const Vector &extent) const;

    /** The hull of the coefficients. */
    Interval
    hull() const;

    /** The largest coefficient in size, of all or of those on one face. */
    double
    magnitude() const
    {
      return hull().magnitude();
    }

    double
    magnitude_on_face(unsigned int axis, unsigned int side) const;

    /** The hull of the coefficients with this index along `axis`. */
    Interval
    range_of_layer(unsigned int axis, unsigned int index) const;

    void
    fill_face(unsigned int axis, unsigned int side, double value);
  };
} // namespace isoquad::internal

#endif
