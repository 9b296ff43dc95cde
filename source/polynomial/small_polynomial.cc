#include "polynomial/small_polynomial.h"

namespace isoquad::internal
{
  namespace
  {
    ISOQUAD_KERNEL bool
    solve_batches(const SmallPolynomial &f, const RootSearch &search)
    {
      return with_small_sizes(
        f.dim, f.degree, [&](const auto dim, const auto degree) __attribute__((always_inline)) {
          const std::array<unsigned int, n_axes> axes = {
            (search.axis + 1) % dim, dim == 3 ? (search.axis + 2) % dim : 2, search.axis};
          const Vector &origin = f.patch.origin;
          PolynomialPlanes<dim, degree, true> planes(f, axes, origin);
          for (LineBatch *batch = search.first; batch != search.last; ++batch)
            for (unsigned int half = 0; half < batch->n_halves(); ++half)
              {
                std::array<Lanes, n_axes> &x = batch->points.x;
                std::array<Quad, n_axes> gradient{};
                planes.set_planes(quad(x[axes[0]], half) - origin[axes[0]], search.with_gradients);
                const Quad height = planes.height_root(quad(x[axes[1]], half) - origin[axes[1]],
                                                       quad(batch->lo, half) - origin[axes[2]],
                                                       quad(batch->hi, half) - origin[axes[2]],
                                                       search.with_gradients ? &gradient : nullptr);
                quad(x[axes[2]], half) = batch->within(half, origin[axes[2]] + height);
                for (unsigned int i = 0; i < n_axes; ++i)
                  quad(batch->points.gradient[axes[i]], half) = gradient[i];
              }
          return planes.converged;
        });
    }

    ISOQUAD_KERNEL void
    evaluate_halves(const double *const coefficients,
                    const unsigned int any_dim,
                    const unsigned int any_degree,
                    Batch &batch)
    {
      with_small_sizes(
        any_dim, any_degree, [&](const auto dim, const auto degree) __attribute__((always_inline)) {
          constexpr std::size_t n = degree + 1, n_sheets = dim == 3 ? n : 1;
          for (unsigned int half = 0; 4 * half < batch.size; ++half)
            {
              const Quad x = quad(batch.x[0], half), y = quad(batch.x[1], half),
                         z = quad(batch.x[2], half);
              const Row<degree> along_x = bernstein_basis<degree>(x),
                                by_x = bernstein_slopes<degree>(x, 1),
                                along_y = bernstein_basis<degree>(y),
                                by_y = bernstein_slopes<degree>(y, 1);
              std::array<Row<n_sheets - 1>, n_axes> sheets;
#pragma GCC unroll 1
              for (std::size_t k = 0; k < n_sheets; ++k)
                {
                  Row<degree> values, slopes;
                  for (std::size_t j = 0; j < n; ++j)
                    {
                      values[j] = combine(along_x, coefficients + (k * n + j) * n);
                      slopes[j] = combine(by_x, coefficients + (k * n + j) * n);
                    }
                  sheets[0][k] = combine(along_y, slopes.data());
                  sheets[1][k] = combine(by_y, values.data());
                  sheets[2][k] = combine(along_y, values.data());
                }
              const Row<n_sheets - 1> along_z = bernstein_basis<n_sheets - 1>(z);
              quad(batch.value, half) = combine(along_z, sheets[2].data());
              quad(batch.gradient[0], half) = combine(along_z, sheets[0].data());
              quad(batch.gradient[1], half) = combine(along_z, sheets[1].data());
              quad(batch.gradient[2], half) =
                dim == 3 ? combine(bernstein_slopes<degree>(z, 1), sheets[2].data()) : Quad{};
            }
        });
      // Callers may divide by what the spare lanes hold.
      for (unsigned int i = 0; i < n_axes && batch.size <= 4; ++i)
        quad(batch.gradient[i], 1) = quad(batch.gradient[i], 0);
    }

    /** The hulls of a grid of coefficients, and of their differences along each of its axes. */
    template <unsigned int dim, unsigned int degree>
    ISOQUAD_INLINE void
    take_hulls(const double *const c, Interval &value, Slopes &differences)
    {
      constexpr unsigned int n = degree + 1;
      value = {c[0], c[0]};
      for (unsigned int axis = 0; axis < dim; ++axis)
        differences[axis] = {infinity, -infinity};
      const auto include = [](Interval &range, const double x) { range = hull(range, {x, x}); };
      for (unsigned int k = 0, p = 0; k < (dim > 2 ? n : 1); ++k)
        for (unsigned int j = 0; j < (dim > 1 ? n : 1); ++j)
          for (unsigned int i = 0; i < n; ++i, ++p)
            {
              include(value, c[p]);
              if (i > 0)
                include(differences[0], c[p] - c[p - 1]);
              if (j > 0)
                include(differences[1], c[p] - c[p - n]);
              if (k > 0)
                include(differences[2], c[p] - c[p - n * n]);
            }
    }

    /** The least of a polynomial's coefficients, or of their differences at this stride, in each of
     * four lanes; and the least of their negatives. */
    template <std::size_t n, std::size_t size, std::size_t stride>
    ISOQUAD_INLINE std::array<Quad, 2>
    extremes(const double *const c)
    {
      Quad lo = in_all_lanes(infinity), hi = -lo;
#pragma GCC unroll 32
      for (std::size_t next = 0; next + stride < size; next += 4)
        {
          // The last four overlap those before them.
          const std::size_t first = std::min(next, size - stride - 4);
          Quad own = load_quad(c + first + stride);
          if constexpr (stride > 0)
            {
              // A pair that does not lie in one row becomes NaN, which changes neither extreme.
              const auto flaw = [&](const std::size_t l) {
                return (first + l) / stride % n == n - 1 ? not_a_number : 0;
              };
              own = own - load_quad(c + first) - Quad{flaw(0), flaw(1), flaw(2), flaw(3)};
            }
          lo = lesser(own, lo);
          hi = greater(own, hi);
        }
      return {lo, -hi};
    }

    template <unsigned int dim, unsigned int degree>
    ISOQUAD_KERNEL void
    enclose_whole(SmallPolynomial &f)
    {
      constexpr std::size_t n = degree + 1, size = n * n * (dim == 3 ? n : 1);
      const double *const c = f.coefficients;
      // The lanes are for the value and the three slopes, and `negated` for their upper bounds.
      Quad least, negated;
      // Vector loads would have to wait for the stores that have just written so few.
      if constexpr (dim == 2 && size < 16)
        {
          Interval value;
          Slopes differences{};
          take_hulls<dim, degree>(c, value, differences);
          least = Quad{value.lo, differences[0].lo, differences[1].lo, 0};
          negated = -Quad{value.hi, differences[0].hi, differences[1].hi, 0};
        }
      else
        {
          const std::array<Quad, 2> value = extremes<n, size, 0>(c), x = extremes<n, size, 1>(c),
                                    y = extremes<n, size, n>(c);
          std::array<Quad, 2> z{};
          if constexpr (dim == 3)
            z = extremes<n, size, n * n>(c);
          least = least_of_each(value[0], x[0], y[0], z[0]);
          negated = least_of_each(value[1], x[1], y[1], z[1]);
        }
      const auto lowered = [&](const Quad &bound) __attribute__((always_inline))
      {
        const Quad end = bound * Quad{1, 1. * degree, 1. * degree, 1. * degree};
        return end - greater(end, -end) * Quad{0, 2 * epsilon, 2 * epsilon, 2 * epsilon};
      };
      const Quad lo = lowered(least), hi = -lowered(negated);
      // They are stored as the proofs load them.
      *reinterpret_cast<LoosePair *>(&f.enclosure.value) = Pair{lo[0], hi[0]};
      store_quad(&f.enclosure.gradient[0].lo, Quad{lo[1], hi[1], lo[2], hi[2]});
      *reinterpret_cast<LoosePair *>(&f.enclosure.gradient[2]) = Pair{lo[3], hi[3]};
      f.noise = 8 * degree * (epsilon * std::max(-least[0], -negated[0]) + smallest);
    }

    /** Multiplies a row by a matrix. Differences from its first entry keep a constant row exact. */
    template <bool keeps_ends, typename Number, std::size_t n>
    ISOQUAD_INLINE std::array<Number, n>
    transformed(const std::array<Number, n> &row, const double *const matrix)
    {
      std::array<Number, n> result = row;
      for (std::size_t i = keeps_ends ? 1 : 0; i < (keeps_ends ? n - 1 : n); ++i)
        {
          Number sum = matrix[i * n + 1] * (row[1] - row[0]);
          for (std::size_t j = 2; j < n; ++j)
            sum += matrix[i * n + j] * (row[j] - row[0]);
          result[i] = row[0] + sum;
        }
      return result;
    }

    /** Each pass transforms the rows along the slowest axis, four at a time, and makes that the
     * fastest. */
    template <bool keeps_ends, unsigned int dim, unsigned int degree>
    ISOQUAD_KERNEL void
    transform_axes(double *const values, const std::array<const double *, n_axes> &matrices)
    {
      constexpr std::size_t n = degree + 1, n_rows = dim == 3 ? n * n : n,
                            width = n_rows < 4 ? 1 : 4;
      using Number = std::conditional_t<width == 4, Quad, double>;
      std::array<std::array<double, n * n_rows>, 2> between;
#pragma GCC unroll 3
      for (unsigned int pass = 0; pass < dim; ++pass)
        {
          const double *const from = pass == 0 ? values : between[pass - 1].data();
          double *const to = pass + 1 == dim ? values : between[pass].data();
#pragma GCC unroll 4
          for (std::size_t next = 0; next < n_rows; next += width)
            {
              const std::size_t first = std::min(next, n_rows - width);
              std::array<Number, n> row;
              for (std::size_t i = 0; i < n; ++i)
                if constexpr (width == 4)
                  row[i] = load_quad(from + i * n_rows + first);
                else
                  row[i] = from[i * n_rows + first];
              row = transformed<keeps_ends>(row, matrices[dim - 1 - pass]);
              for (std::size_t l = 0; l < width; ++l)
                for (std::size_t i = 0; i < n; ++i)
                  if constexpr (width == 4)
                    to[(first + l) * n + i] = row[i][l];
                  else
                    to[first * n + i] = row[i];
            }
        }
    }

    Interval
    with_error(const Interval range, const double factor, const double error)
    {
      return {factor * (range.lo - error), factor * (range.hi + error)};
    }
  } // namespace

  void
  transform_small(double *const values,
                  const unsigned int dim,
                  const unsigned int degree,
                  const std::array<SmallMatrix, n_axes> &matrices)
  {
    with_small_sizes(dim, degree, [&](const auto fixed_dim, const auto fixed_degree) {
      transform_axes<false, fixed_dim, fixed_degree>(
        values, {matrices[0].data(), matrices[1].data(), matrices[2].data()});
    });
  }

  void
  interpolate_small(double *const values,
                    const unsigned int dim,
                    const unsigned int degree,
                    const double *const matrix)
  {
    with_small_sizes(dim, degree, [&](const auto fixed_dim, const auto fixed_degree) {
      if constexpr (fixed_degree > 1)
        transform_axes<true, fixed_dim, fixed_degree>(values, {matrix, matrix, matrix});
    });
  }

  void
  SmallPolynomial::set(const double *const new_coefficients, const Degrees &degrees)
  {
    coefficients = new_coefficients;
    dim = degrees[2] == 0 ? 2 : 3;
    degree = degrees[0];
    with_small_sizes(dim, degree, [this](const auto fixed_dim, const auto fixed_degree) {
      enclose_whole<fixed_dim, fixed_degree>(*this);
    });
  }

  void
  evaluate_small(const double *const coefficients,
                 const unsigned int dim,
                 const unsigned int degree,
                 Batch &batch)
  {
    evaluate_halves(coefficients, dim, degree, batch);
  }

  Enclosure
  SmallPolynomial::enclose(const Box &part) const
  {
    const std::size_t n = degree + 1;
    std::array<SmallMatrix, n_axes> matrices{};
    for (unsigned int axis = 0; axis < dim; ++axis)
      for (std::size_t j = 0; j < n; ++j)
        {
          matrices[axis][j * n + j] = 1;
          restrict_row(&matrices[axis][j], n, degree, part[axis]);
        }
    std::array<double, n_small_coefficients> restricted;
    std::copy_n(coefficients, n * n * (dim == 3 ? n : 1), restricted.begin());
    transform_small(restricted.data(), dim, degree, matrices);
    SmallPolynomial own;
    own.set(restricted.data(), {degree, degree, dim == 3 ? degree : 0});
    Enclosure result = {with_error(own.enclosure.value, 1, restriction_noise()), {}, 0};
    for (unsigned int i = 0; i < dim; ++i)
      result.gradient[i] = with_error(own.enclosure.gradient[i], 1 / part[i].width(),
                                      4 * degree * restriction_noise());
    return result;
  }

  Enclosure
  SmallPolynomial::enclose_on_face(const Box &part, const unsigned int normal) const
  {
    return with_small_sizes(dim, degree, [&](const auto fixed_dim, const auto fixed_degree) {
      constexpr unsigned int face_dim = fixed_dim - 1;
      constexpr std::size_t n = fixed_degree + 1, n_rows = face_dim == 2 ? n : 1;
      constexpr std::array<std::size_t, n_axes> strides = {1, n, n * n};
      const std::array<unsigned int, 2> axes = {(normal + 1) % fixed_dim, (normal + 2) % fixed_dim};
      const double level = part[normal].lo;
      const bool is_end = level == 0 || level == 1;
      const double *const first = coefficients + (level == 1 ? fixed_degree * strides[normal] : 0);
      std::array<double, n> basis = {1};
      for (std::size_t done = 1; done < n && !is_end; ++done)
        for (std::size_t k = done + 1; k-- > 0;)
          basis[k] = (1 - level) * basis[k] + (k > 0 ? level * basis[k - 1] : 0);
      std::array<double, n * n_rows> face;
      for (std::size_t j = 0; j < n_rows; ++j)
        for (std::size_t i = 0; i < n; ++i)
          {
            const double *const row = first + i * strides[axes[0]] + j * strides[axes[1]];
            face[i + n * j] = basis[0] * row[0];
            for (std::size_t k = 1; k < n && !is_end; ++k)
              face[i + n * j] += basis[k] * row[k * strides[normal]];
          }
      for (unsigned int a = 0; a < face_dim; ++a)
        for (std::size_t row = 0; row < n_rows && part[axes[a]].width() < 1; ++row)
          restrict_row(&face[row * strides[1 - a]], strides[a], fixed_degree, part[axes[a]]);

      Enclosure result{};
      Slopes differences;
      take_hulls<face_dim, fixed_degree>(face.data(), result.value, differences);
      result.value = with_error(result.value, 1, 2 * noise);
      for (unsigned int a = 0; a < face_dim; ++a)
        result.gradient[axes[a]] =
          part[axes[a]].width() > 0
            ? with_error(differences[a], fixed_degree / part[axes[a]].width(), 4 * noise)
            : whole_line;
      return result;
    });
  }

  void
  SmallPolynomial::corner_values(const Box &box, Lanes &values) const
  {
    with_small_sizes(dim, degree, [&](const auto fixed_dim, const auto fixed_degree) {
      constexpr std::size_t n = fixed_degree + 1, size = n * n * (fixed_dim == 3 ? n : 1);
      constexpr Degrees degrees = {fixed_degree, fixed_degree, fixed_dim == 3 ? fixed_degree : 0};
      std::array<double, size> restricted;
      const double *c = coefficients;
      if (measure(box, first_axes(fixed_dim)) < 1)
        {
          std::copy_n(coefficients, size, restricted.begin());
          for (unsigned int axis = 0; axis < fixed_dim; ++axis)
            for_each_row(degrees, axis, [&](const std::size_t first) {
              restrict_row(&restricted[first], stride_of(degrees, axis), fixed_degree, box[axis]);
            });
          c = restricted.data();
        }
      for (unsigned int index = 0; index < 1U << fixed_dim; ++index)
        values[index] =
          c[fixed_degree * ((index & 1U) + n * ((index >> 1U) & 1U) + n * n * (index >> 2U))];
    });
  }

  bool
  SmallPolynomial::find_roots(const RootSearch &search) const
  {
    return solve_batches(*this, search);
  }
} // namespace isoquad::internal
