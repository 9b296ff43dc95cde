#include "polynomial/small_polynomial.h"

#include "polynomial/bernstein.h"

namespace isoquad::internal
{
  namespace
  {
    constexpr std::array<std::array<double, max_small_degree + 1>, max_small_degree + 1> binomial =
      {{{1}, {1, 1}, {1, 2, 1}, {1, 3, 3, 1}, {1, 4, 6, 4, 1}}};

    template <unsigned int degree>
    using Row = std::array<Quad, degree + 1>;

    template <unsigned int degree>
    ISOQUAD_INLINE void
    fill_basis(const Quad &t, Row<degree> &basis)
    {
      Quad rest = Quad{} + 1;
      basis[0] = rest;
      for (unsigned int i = 1; i <= degree; ++i)
        basis[i] = basis[i - 1] * t;
      for (unsigned int i = degree; i-- > 0;)
        {
          rest *= 1 - t;
          basis[i] *= binomial[degree][i] * rest;
        }
    }

    template <unsigned int degree>
    ISOQUAD_INLINE void
    fill_slopes(const Quad &t, Row<degree> &slopes)
    {
      Row<degree - 1> lower;
      fill_basis<degree - 1>(t, lower);
      for (unsigned int i = 0; i <= degree; ++i)
        slopes[i] = 1. * degree *
                    (i == 0 ? -lower[0] : (i == degree ? lower[i - 1] : lower[i - 1] - lower[i]));
    }

    /** The sum over i of basis[i] * term(i). */
    template <std::size_t n, typename Term>
    ISOQUAD_INLINE void
    combine(const std::array<Quad, n> &basis, const Term &term, Quad &sum)
    {
      sum = basis[0] * term[0];
      for (unsigned int i = 1; i < n; ++i)
        sum += basis[i] * term[i];
    }

    struct Strided
    {
      ISOQUAD_INLINE double
      operator[](const unsigned int i) const
      {
        return first[i * stride];
      }

      const double *first;
      std::size_t stride;
    };

    /** The polynomial on four lines along one axis. */
    template <unsigned int dim, unsigned int degree>
    struct Lines
    {
      ISOQUAD_INLINE void
      set(const double *const coefficients,
          const Batch &points,
          const unsigned int half,
          const unsigned int axis)
      {
        constexpr std::array<std::size_t, n_axes> strides = {
          1, degree + 1, std::size_t{degree + 1} * (degree + 1)};
        const unsigned int u = (axis + 1) % dim, v = (axis + 2) % dim;
        fill_basis<degree>(quad(points.x[u], half), along_u);
        if constexpr (dim == 3)
          fill_basis<degree>(quad(points.x[v], half), along_v);
        for (unsigned int k = 0; k <= degree; ++k)
          {
            for (unsigned int j = 0; j < (dim == 3 ? degree + 1 : 1); ++j)
              combine(along_u,
                      Strided{coefficients + k * strides[axis] + j * strides[v], strides[u]},
                      dim == 3 ? sheet[j][k] : powers[k]);
            if constexpr (dim == 3)
              {
                Row<degree> column;
                for (unsigned int j = 0; j <= degree; ++j)
                  column[j] = sheet[j][k];
                combine(along_v, column, powers[k]);
              }
          }
        // Forward differences turn Bernstein coefficients into those of the powers.
        for (unsigned int level = 1; level <= degree; ++level)
          for (unsigned int k = degree; k >= level; --k)
            powers[k] -= powers[k - 1];
        for (unsigned int k = 1; k < degree; ++k)
          powers[k] *= binomial[degree][k];
      }

      ISOQUAD_INLINE void
      at(const Quad &t, Quad &value, Quad &slope) const
      {
        slope = powers[degree];
        value = slope * t + powers[degree - 1];
        for (unsigned int k = degree - 1; k-- > 0;)
          {
            slope = slope * t + value;
            value = value * t + powers[k];
          }
      }

      ISOQUAD_INLINE void
      fill_gradient(const double *const coefficients,
                    Batch &points,
                    const unsigned int half,
                    const unsigned int axis) const
      {
        constexpr std::array<std::size_t, n_axes> strides = {
          1, degree + 1, std::size_t{degree + 1} * (degree + 1)};
        const unsigned int u = (axis + 1) % dim, v = (axis + 2) % dim;
        Row<degree> along, slopes, by_u, by_v;
        at(quad(points.x[axis], half), quad(points.value, half), quad(points.gradient[axis], half));
        fill_basis<degree>(quad(points.x[axis], half), along);
        fill_slopes<degree>(quad(points.x[u], half), slopes);
        for (unsigned int j = 0; j < (dim == 3 ? degree + 1 : 1); ++j)
          {
            Row<degree> row;
            for (unsigned int k = 0; k <= degree; ++k)
              combine(slopes,
                      Strided{coefficients + k * strides[axis] + j * strides[v], strides[u]},
                      row[k]);
            combine(along, row, dim == 3 ? by_u[j] : quad(points.gradient[u], half));
          }
        if constexpr (dim == 3)
          {
            combine(along_v, by_u, quad(points.gradient[u], half));
            for (unsigned int j = 0; j <= degree; ++j)
              combine(along, sheet[j], by_v[j]);
            fill_slopes<degree>(quad(points.x[v], half), slopes);
            combine(slopes, by_v, quad(points.gradient[v], half));
          }
      }

      Row<degree> along_u, along_v, powers;
      /** The coefficients along the other two axes, once u is fixed. */
      std::array<Row<degree>, degree + 1> sheet;
    };

    /** Solves the halves side by side, which hides the latency of each one's steps. */
    template <unsigned int dim, unsigned int degree, unsigned int n_halves>
    ISOQUAD_INLINE bool
    solve_batch(const double *const coefficients, LineBatch &batch, const RootSearch &search)
    {
      const unsigned int axis = search.axis;
      std::array<Lines<dim, degree>, n_halves> lines;
      std::array<Quad, n_halves> x;
      std::array<QuadMask, n_halves> done{};
      for (unsigned int half = 0; half < n_halves; ++half)
        {
          lines[half].set(coefficients, batch.points, half, axis);
          x[half] = quad(batch.points.x[axis], half);
        }
      for (unsigned int step = 0; step == 0 || (degree > 1 && !all_of(done.front() & done.back()));
           ++step)
        {
          if (step == LineBatch::most_steps)
            return false;
          for (unsigned int half = 0; half < n_halves; ++half)
            {
              Quad value, slope;
              lines[half].at(x[half], value, slope);
              batch.advance(half, x[half], value, slope, search.tolerance, done[half]);
            }
        }
      for (unsigned int half = 0; half < n_halves; ++half)
        {
          quad(batch.points.x[axis], half) = x[half];
          if (search.with_gradients)
            lines[half].fill_gradient(coefficients, batch.points, half, axis);
        }
      return true;
    }

    ISOQUAD_KERNEL bool
    solve_batches(const double *const coefficients,
                  const unsigned int any_dim,
                  const unsigned int any_degree,
                  const RootSearch &search)
    {
      return with_small_sizes(
        any_dim, any_degree, [&](const auto dim, const auto degree) __attribute__((always_inline)) {
          bool solved = true;
          for (LineBatch *batch = search.first; batch != search.last && solved; ++batch)
            solved = batch->n_halves() == 1
                       ? solve_batch<dim, degree, 1>(coefficients, *batch, search)
                       : solve_batch<dim, degree, 2>(coefficients, *batch, search);
          return solved;
        });
    }

    ISOQUAD_KERNEL void
    to_unit_box(const LineBatch &batch,
                const unsigned int axis,
                const Vector &origin,
                const Vector &scale,
                LineBatch &unit)
    {
      unit.points.size = batch.points.size;
      for (unsigned int half = 0; half < batch.n_halves(); ++half)
        {
          for (unsigned int i = 0; i < n_axes; ++i)
            quad(unit.points.x[i], half) = (quad(batch.points.x[i], half) - origin[i]) * scale[i];
          quad(unit.lo, half) = (quad(batch.lo, half) - origin[axis]) * scale[axis];
          quad(unit.hi, half) = (quad(batch.hi, half) - origin[axis]) * scale[axis];
        }
    }

    ISOQUAD_KERNEL void
    from_unit_box(const LineBatch &unit,
                  const RootSearch &search,
                  const Vector &origin,
                  const Vector &scale,
                  LineBatch &batch)
    {
      const unsigned int axis = search.axis;
      for (unsigned int half = 0; half < batch.n_halves(); ++half)
        {
          quad(batch.points.x[axis], half) =
            batch.within(half, origin[axis] + quad(unit.points.x[axis], half) / scale[axis]);
          for (unsigned int i = 0; i < n_axes && search.with_gradients; ++i)
            quad(batch.points.gradient[i], half) = quad(unit.points.gradient[i], half) * scale[i];
        }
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

    Interval
    with_error(const Interval range, const double factor, const double error)
    {
      return {factor * (range.lo - error), factor * (range.hi + error)};
    }
  } // namespace

  void
  interpolate_small(double *const values,
                    const unsigned int any_dim,
                    const unsigned int any_degree,
                    const double *const matrix)
  {
    with_small_sizes(any_dim, any_degree, [&](const auto dim, const auto degree) {
      constexpr std::size_t n = degree + 1, size = n * n * (dim == 3 ? n : 1);
      std::array<double, n * n> factors;
      std::copy_n(matrix, n * n, factors.begin());
      const auto along = [&](const auto stride) {
        for (double *block = values; block != values + size; block += n * stride)
          for (double *row = block; row != block + stride; ++row)
            {
              std::array<double, n> rises;
              for (std::size_t j = 1; j < n; ++j)
                rises[j] = row[j * stride] - row[0];
              for (std::size_t i = 1; i + 1 < n; ++i)
                {
                  double sum = factors[i * n + 1] * rises[1];
                  for (std::size_t j = 2; j < n; ++j)
                    sum += factors[i * n + j] * rises[j];
                  row[i * stride] = row[0] + sum;
                }
            }
      };
      along(std::integral_constant<std::size_t, 1>());
      along(std::integral_constant<std::size_t, n>());
      if constexpr (dim == 3)
        along(std::integral_constant<std::size_t, n * n>());
    });
  }

  SmallPolynomial::SmallPolynomial(const double *const coefficients,
                                   const unsigned int dim,
                                   const unsigned int degree)
    : enclosure{}
    , coefficients(coefficients)
    , dim(dim)
    , degree(degree)
  {
    with_small_sizes(dim, degree, [&](const auto fixed_dim, const auto fixed_degree) {
      take_hulls<fixed_dim, fixed_degree>(coefficients, enclosure.value, enclosure.gradient);
    });
    noise = 8 * degree * (epsilon * enclosure.value.magnitude() + smallest);
    for (unsigned int axis = 0; axis < dim; ++axis)
      enclosure.gradient[axis] = widened(degree * enclosure.gradient[axis].lo,
                                         degree * enclosure.gradient[axis].hi, 2 * epsilon);
  }

  Enclosure
  SmallPolynomial::enclose_on_face(const Box &part, const unsigned int normal) const
  {
    return with_small_sizes(dim, degree, [&](const auto fixed_dim, const auto fixed_degree) {
      constexpr unsigned int face_dim = fixed_dim - 1;
      constexpr std::size_t n = fixed_degree + 1, n_rows = face_dim == 2 ? n : 1;
      constexpr std::array<std::size_t, n_axes> strides = {1, n, n * n};
      const std::array<unsigned int, 2> axes = {(normal + 1) % fixed_dim, (normal + 2) % fixed_dim};
      const double *const first =
        coefficients + (part[normal].lo == 0 ? 0 : fixed_degree * strides[normal]);
      std::array<double, n * n_rows> face;
      for (std::size_t j = 0; j < n_rows; ++j)
        for (std::size_t i = 0; i < n; ++i)
          face[i + n * j] = first[i * strides[axes[0]] + j * strides[axes[1]]];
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
    return solve_batches(coefficients, dim, degree, search);
  }

  bool
  SmallPolynomial::find_roots(const RootSearch &search,
                              const Vector &origin,
                              const Vector &scale) const
  {
    thread_local LineBatch unit;
    unit.points.gradient[2] = {};
    for (LineBatch *batch = search.first; batch != search.last; ++batch)
      {
        to_unit_box(*batch, search.axis, origin, scale, unit);
        if (!find_roots({&unit, &unit + 1, search.axis, search.tolerance * scale[search.axis],
                         search.with_gradients}))
          return false;
        from_unit_box(unit, search, origin, scale, *batch);
      }
    return true;
  }

} // namespace isoquad::internal
