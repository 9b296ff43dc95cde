#ifndef isoquad_polynomial_small_polynomial_h
#define isoquad_polynomial_small_polynomial_h

#include "arithmetic/enclosure.h"
#include "polynomial/bernstein.h"
#include "polynomial/polynomial_lines.h"

#include <type_traits>

namespace isoquad::internal
{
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

  /** Whether these are the degrees of a SmallPolynomial. */
  inline bool
  is_small(const Degrees &degrees)
  {
    return degrees[0] >= 1 && degrees[0] <= max_small_degree && degrees[1] == degrees[0] &&
           (degrees[2] == degrees[0] || degrees[2] == 0);
  }

  /** The most that it has. */
  constexpr std::size_t n_small_coefficients =
    (max_small_degree + 1) * (max_small_degree + 1) * (max_small_degree + 1);

  /** A square matrix of degree + 1 rows, row by row. */
  using SmallMatrix = std::array<double, (max_small_degree + 1) * (max_small_degree + 1)>;

  /** transform_rows() along each axis, by matrices whose rows add up to 1. */
  void
  transform_small(double *values,
                  unsigned int dim,
                  unsigned int degree,
                  const std::array<SmallMatrix, n_axes> &matrices);

  /** transform_rows() along all axes, for an interpolation matrix whose nodes include both ends. */
  void
  interpolate_small(double *values, unsigned int dim, unsigned int degree, const double *matrix);

  /** Bernstein::evaluate() for small degrees. */
  void
  evaluate_small(const double *coefficients, unsigned int dim, unsigned int degree, Batch &batch);

  /** The box on which a polynomial is given. Its unit coordinates are (x - origin) * scale. */
  struct PatchFrame
  {
    PatchFrame() = default;

    explicit PatchFrame(const Box &box)
    {
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          origin[i] = box[i].lo;
          extent[i] = box[i].width() > 0 ? box[i].width() : 1;
          scale[i] = 1 / extent[i];
          is_unit = is_unit && origin[i] == 0 && extent[i] == 1;
        }
    }

    Vector origin{}, extent = {1, 1, 1}, scale = {1, 1, 1};
    bool is_unit = true;
  };

  /** A view of Bernstein coefficients on a rectangle or a box, of one low degree along all axes.
   * Only find_roots() works in the coordinates of the patch, and the rest in its unit ones. */
  class SmallPolynomial
  {
  public:
    /** The degrees must be small. */
    void
    set(const double *new_coefficients, const Degrees &degrees);

    /** Encloses the polynomial on a part of the unit box that has all its axes. */
    Enclosure
    enclose(const Box &part) const;

    /** Encloses the polynomial on a part of a plane across `normal`. The derivative along that is
     * left out. */
    Enclosure
    enclose_on_face(const Box &part, unsigned int normal) const;

    /** The values at the corners of a box, in the order of corner(). */
    void
    corner_values(const Box &box, Lanes &values) const;

    /** For lines along an axis. False if one did not converge. */
    bool
    find_roots(const RootSearch &search) const;

    /** Bounds the error of a coefficient on a part. */
    double
    restriction_noise() const
    {
      return 4 * noise;
    }

    const double *coefficients = nullptr;
    unsigned int dim = 0, degree = 0;
    PatchFrame patch;
    /** The enclosure on the unit box. */
    Enclosure enclosure{};
    /** Bounds the rounding error of a value. */
    double noise = 0;
  };

  /**
   * A small polynomial on four parallel planes, a lane for each, and then on a line in each plane.
   * Its three axes are the outer one across the planes, the middle one, and the height along the
   * lines. In 2D the planes are the lines. Coordinates count from a corner.
   */
  template <unsigned int dim, unsigned int degree, bool takes_any_scale = false>
  class PolynomialPlanes
  {
  public:
    ISOQUAD_INLINE
    PolynomialPlanes(const SmallPolynomial &f,
                     const std::array<unsigned int, n_axes> &axes,
                     const Vector &corner)
      : coefficients(f.coefficients)
    {
      constexpr std::array<std::size_t, n_axes> all = {1, n, n * n};
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          strides[i] = all[axes[i]];
          scale[i] = f.patch.scale[axes[i]];
          extent[i] = f.patch.extent[axes[i]];
          start[i] = (corner[axes[i]] - f.patch.origin[axes[i]]) * scale[i];
        }
    }

    ISOQUAD_INLINE void
    set_planes(const Quad &outer, const bool with_gradients)
    {
      const Quad u = to_unit(0, outer);
      contract(bernstein_basis<degree>(u), planes);
      if (with_gradients)
        contract(bernstein_slopes<degree>(u, scale[0]), outer_slopes);
    }

    /** The roots along the middle direction from 0 to `end`, at the height level + slant * middle.
     * This kind takes no slant. */
    ISOQUAD_INLINE Quad
    middle_root(const Quad &level, double /*slant*/, const Quad &end)
    {
      const Row<degree> basis = bernstein_basis<degree>(to_unit(2, level));
      Row<degree> row;
      for (unsigned int j = 0; j < n; ++j)
        row[j] = combine(basis, &planes[j], n);
      return from_unit(1, PolynomialLines<degree>::from_bernstein(row).root(
                            in_all_lanes(start[1]), to_unit(1, end), converged));
    }

    /** The roots along the height. Unless it is null, `gradient` gets the three derivatives there.
     */
    ISOQUAD_INLINE Quad
    height_root(const Quad &middle,
                const Quad &lo,
                const Quad &hi,
                std::array<Quad, n_axes> *const gradient)
    {
      const Quad v = to_unit(1, middle);
      const Row<n_middle - 1> across = bernstein_basis<n_middle - 1>(v);
      const auto line = PolynomialLines<degree>::from_bernstein(on_lines(across, planes));
      const Quad first = to_unit(2, lo), last = to_unit(2, hi),
                 t =
                   (takes_any_scale && degree > 1 ? line.normalized_at(0.5 * (first + last)) : line)
                     .root(first, last, converged);
      if (gradient != nullptr)
        {
          const Row<degree> upward = bernstein_basis<degree>(t);
          *gradient = {combine(upward, on_lines(across, outer_slopes).data()), Quad{},
                       scale[2] * line.slope(t)};
          if constexpr (dim == 3)
            (*gradient)[1] =
              combine(upward, on_lines(bernstein_slopes<degree>(v, scale[1]), planes).data());
        }
      return from_unit(2, t);
    }

    bool converged = true;

  private:
    static constexpr std::size_t n = degree + 1, n_middle = dim == 3 ? n : 1;

    /** Coefficients along the middle direction, which runs fastest, and the height. */
    using Sheet = std::array<Quad, n_middle * n>;

    ISOQUAD_INLINE Quad
    to_unit(const unsigned int i, const Quad &x) const
    {
      return start[i] + x * scale[i];
    }

    ISOQUAD_INLINE Quad
    from_unit(const unsigned int i, const Quad &t) const
    {
      return (t - start[i]) * extent[i];
    }

    ISOQUAD_INLINE void
    contract(const Row<degree> &basis, Sheet &sheet) const
    {
      for (std::size_t k = 0; k < n; ++k)
        for (std::size_t j = 0; j < n_middle; ++j)
          sheet[k * n_middle + j] =
            combine(basis, coefficients + k * strides[2] + j * strides[1], strides[0]);
    }

    static ISOQUAD_INLINE Row<degree>
    on_lines(const Row<n_middle - 1> &basis, const Sheet &sheet)
    {
      Row<degree> row;
      for (std::size_t k = 0; k < n; ++k)
        row[k] = combine(basis, &sheet[k * n_middle]);
      return row;
    }

    const double *coefficients;
    std::array<std::size_t, n_axes> strides;
    Vector start, scale, extent;
    Sheet planes, outer_slopes;
  };
} // namespace isoquad::internal

#endif
