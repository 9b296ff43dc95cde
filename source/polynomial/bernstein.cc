#include "polynomial/bernstein.h"

#include "polynomial/small_polynomial.h"

namespace isoquad::internal
{
  namespace
  {
    constexpr Interval nothing = {infinity, -infinity};

    Interval
    hull_of(const double *const values, const std::size_t size)
    {
      Interval range = nothing;
      for (std::size_t i = 0; i < size; ++i)
        range = hull(range, {values[i], values[i]});
      return range;
    }

    /** The hull of the first four lanes, widened by `share` times the largest of the other four. */
    ISOQUAD_INLINE std::array<Quad, 2>
    hulls_of(const Lanes *const rows,
             const std::size_t size,
             const double share,
             const double least)
    {
      Quad lo = quad(rows[0], 0), hi = lo, most = quad(rows[0], 1);
      for (std::size_t p = 1; p < size; ++p)
        {
          lo = quad(rows[p], 0) < lo ? quad(rows[p], 0) : lo;
          hi = quad(rows[p], 0) > hi ? quad(rows[p], 0) : hi;
          most = quad(rows[p], 1) > most ? quad(rows[p], 1) : most;
        }
      const Quad error = most * Quad{least > 0 ? share : 0, share, share, share} + least;
      return {lo - error, hi + error};
    }

    /**
     * Restricts the coefficients of the polynomial and of its three derivatives to the box, in four
     * lanes. Every step is a convex combination, so the coefficients' sizes, restricted alike in
     * the other four lanes, bound the rounding error. That stays small where the polynomial is
     * small because its coefficients are.
     */
    ISOQUAD_KERNEL void
    enclose_on(const double *const c,
               const Degrees &degrees,
               const Box &box,
               Lanes *const rows,
               Enclosure &enclosure)
    {
      const std::size_t row = stride_of(degrees, 1), sheet = stride_of(degrees, 2),
                        size = n_coefficients(degrees);
      for (std::size_t k = 0, p = 0; k <= degrees[2]; ++k)
        for (std::size_t j = 0; j <= degrees[1]; ++j)
          for (std::size_t i = 0; i <= degrees[0]; ++i, ++p)
            {
              // The derivatives are raised to the polynomial's own degree.
              const Quad before = Quad{1, 1. * i, 1. * j, 1. * k} *
                                  (c[p] - Quad{0, c[i > 0 ? p - 1 : p], c[j > 0 ? p - row : p],
                                               c[k > 0 ? p - sheet : p]}),
                         after =
                           Quad{0, 1. * (degrees[0] - i), 1. * (degrees[1] - j),
                                1. * (degrees[2] - k)} *
                           (Quad{0, c[i < degrees[0] ? p + 1 : p], c[j < degrees[1] ? p + row : p],
                                 c[k < degrees[2] ? p + sheet : p]} -
                            c[p]);
              quad(rows[p], 0) = before + after;
              quad(rows[p], 1) = (before < 0 ? -before : before) + (after < 0 ? -after : after);
            }
      const std::array<Quad, 2> whole = hulls_of(rows, size, 3 * epsilon, 0);

      unsigned int n_steps = 2;
      for (unsigned int axis = 0; axis < n_axes; ++axis)
        if (degrees[axis] > 0 && (box[axis].lo > 0 || box[axis].hi < 1))
          {
            n_steps += 2 * degrees[axis];
            // Widening the part covers the rounding of the second parameter.
            const Interval part = {box[axis].lo * (1 - 2 * epsilon), box[axis].hi};
            for_each_row(
              degrees, axis, [&](const std::size_t first) __attribute__((always_inline)) {
                restrict_row(&pack(rows[first]), stride_of(degrees, axis), degrees[axis], part);
              });
          }
      const std::array<Quad, 2> own =
        n_steps == 2 ? whole : hulls_of(rows, size, 2 * n_steps * epsilon, 2 * n_steps * smallest);
      const auto in_lane = [&](const unsigned int l) {
        return intersection(Interval{whole[0][l], whole[1][l]}, {own[0][l], own[1][l]});
      };
      enclosure = {in_lane(0), {in_lane(1), in_lane(2), in_lane(3)}, 0};
    }

    /** The Bernstein basis and its derivative at each lane's coordinate. */
    struct Basis
    {
      std::array<Lanes, max_degree + 1> value;
      std::array<Lanes, max_degree + 1> slope;
    };

    ISOQUAD_INLINE void
    tabulate(const Lanes &t, const unsigned int degree, Basis &basis)
    {
      basis.value[0].lane.fill(1);
      basis.slope[0].lane.fill(0);
      for (unsigned int level = 1; level <= degree; ++level)
        {
          Lanes before{};
          for (unsigned int i = 0; i <= level; ++i)
            {
              const Lanes own = i < level ? basis.value[i] : Lanes{};
              for (unsigned int l = 0; l < n_lanes; ++l)
                {
                  basis.value[i][l] = t[l] * before[l] + (1 - t[l]) * own[l];
                  basis.slope[i][l] = level * (before[l] - own[l]);
                }
              before = own;
            }
        }
    }

    ISOQUAD_KERNEL void
    contract(const double *coefficient, const Degrees &degrees, Batch &batch)
    {
      std::array<Basis, n_axes> basis;
      for (unsigned int axis = 0; axis < n_axes; ++axis)
        tabulate(batch.x[axis], degrees[axis], basis[axis]);
      Lanes value{}, dx{}, dy{}, dz{};
      for (unsigned int k = 0; k <= degrees[2]; ++k)
        {
          Lanes sheet{}, sheet_dx{}, sheet_dy{};
          for (unsigned int j = 0; j <= degrees[1]; ++j)
            {
              Lanes row{}, row_dx{};
              for (unsigned int i = 0; i <= degrees[0]; ++i, ++coefficient)
                for (unsigned int l = 0; l < n_lanes; ++l)
                  {
                    row[l] += *coefficient * basis[0].value[i][l];
                    row_dx[l] += *coefficient * basis[0].slope[i][l];
                  }
              for (unsigned int l = 0; l < n_lanes; ++l)
                {
                  sheet[l] += row[l] * basis[1].value[j][l];
                  sheet_dx[l] += row_dx[l] * basis[1].value[j][l];
                  sheet_dy[l] += row[l] * basis[1].slope[j][l];
                }
            }
          for (unsigned int l = 0; l < n_lanes; ++l)
            {
              value[l] += sheet[l] * basis[2].value[k][l];
              dx[l] += sheet_dx[l] * basis[2].value[k][l];
              dy[l] += sheet_dy[l] * basis[2].value[k][l];
              dz[l] += sheet[l] * basis[2].slope[k][l];
            }
        }
      batch.value = value;
      batch.gradient = {dx, dy, dz};
    }

    DoubleDouble
    precise_contraction(const double *const values,
                        const Degrees &degrees,
                        const std::array<DoubleDouble, n_axes> &t,
                        const unsigned int axis)
    {
      std::array<DoubleDouble, max_degree + 1> row;
      const std::size_t stride = stride_of(degrees, axis);
      // On a face, only that face's coefficients enter.
      const bool on_face = t[axis].lo == 0 && (t[axis].hi == 0 || t[axis].hi == 1);
      const unsigned int first = on_face && t[axis].hi == 1 ? degrees[axis] : 0,
                         degree = on_face ? 0 : degrees[axis];
      for (unsigned int i = 0; i <= degree; ++i)
        row[i] = axis == 0
                   ? DoubleDouble{values[first + i]}
                   : precise_contraction(values + (first + i) * stride, degrees, t, axis - 1);
      for (unsigned int level = 1; level <= degree; ++level)
        for (unsigned int i = 0; i + level <= degree; ++i)
          row[i] = row[i] + t[axis] * (row[i + 1] - row[i]);
      return row[0];
    }
  } // namespace

  void
  transform_rows(double *const values,
                 const Degrees &degrees,
                 const unsigned int axis,
                 const double *const matrix)
  {
    const auto transform = [&](const auto n) {
      const std::size_t stride = stride_of(degrees, axis);
      const double *const last = matrix + (n - 1) * n;
      const bool keeps_last =
        last[n - 1] == 1 &&
        std::all_of(last, last + n - 1, [](const double entry) { return entry == 0; });
      for_each_row(degrees, axis, [&](const std::size_t first) {
        // Differences from the first value keep a constant row exactly constant.
        double *const row = values + first;
        const double base = row[0], end = row[(n - 1) * stride];
        std::array<double, 2 * std::size_t{max_degree + 2}> rises;
        for (std::size_t j = 1; j < n; ++j)
          rises[j] = row[j * stride] - base;
        for (std::size_t i = 0; i < n; ++i)
          {
            double sum = 0;
            for (std::size_t j = 1; j < n; ++j)
              sum += matrix[i * n + j] * rises[j];
            row[i * stride] = i == n - 1 && keeps_last ? end : base + sum;
          }
      });
    };
    // Cubics are common enough to be unrolled.
    degrees[axis] == 3 ? transform(std::integral_constant<std::size_t, 4>())
                       : transform(std::size_t{degrees[axis] + 1});
  }

  std::vector<double>
  interpolation_matrix(const std::vector<double> &nodes)
  {
    // Column j holds the Lagrange polynomial of node j, built up one linear factor at a time.
    const std::size_t n = nodes.size();
    std::vector<double> matrix(n * n);
    for (std::size_t j = 0; j < n; ++j)
      {
        std::vector<long double> product = {1};
        for (std::size_t m = 0; m < n; ++m)
          if (m != j)
            {
              const long double gap = static_cast<long double>(nodes[j]) - nodes[m];
              const long double at_0 = -nodes[m] / gap, at_1 = (1.L - nodes[m]) / gap;
              const std::size_t degree = product.size();
              product.push_back(0);
              for (std::size_t i = degree + 1; i-- > 0;)
                product[i] = (static_cast<long double>(degree - i) * at_0 * product[i] +
                              (i > 0 ? static_cast<long double>(i) * at_1 * product[i - 1] : 0)) /
                             degree;
            }
        for (std::size_t i = 0; i < n; ++i)
          matrix[i * n + j] = static_cast<double>(product[i]);
      }
    // A value at an end is the coefficient there, exactly.
    if (nodes.front() == 0)
      matrix.front() = 1;
    if (nodes.back() == 1)
      matrix.back() = 1;
    return matrix;
  }

  Enclosure
  Bernstein::enclose(const Box &box) const
  {
    thread_local std::vector<Lanes> rows;
    rows.resize(std::max(rows.size(), coefficients.size()));
    Enclosure enclosure;
    enclose_on(coefficients.data(), degrees, box, rows.data(), enclosure);
    return enclosure;
  }

  void
  Bernstein::differences(const unsigned int axis, double *result) const
  {
    const std::size_t stride = stride_of(degrees, axis), kept = stride * degrees[axis];
    for (std::size_t start = 0; start < coefficients.size(); start += kept + stride)
      for (std::size_t i = start; i < start + kept; ++i)
        *result++ = coefficients[i + stride] - coefficients[i];
  }

  void
  Bernstein::evaluate(Batch &batch) const
  {
    is_small(degrees)
      ? evaluate_small(coefficients.data(), degrees[2] > 0 ? 3 : 2, degrees[0], batch)
      : contract(coefficients.data(), degrees, batch);
  }

  TaylorModel
  Bernstein::model(const ModelPoint &x) const
  {
    constexpr std::size_t most_coefficients = 216;
    if (coefficients.size() > most_coefficients)
      return TaylorModel(whole_line);
    std::vector<TaylorModel> values(coefficients.size());
    std::transform(coefficients.begin(), coefficients.end(), values.begin(),
                   [](const double c) { return TaylorModel(exactly(c)); });
    for (unsigned int axis = 0; axis < n_axes; ++axis)
      {
        const std::size_t n = degrees[axis] + 1;
        for (std::size_t first = 0; first < values.size(); first += n)
          {
            for (std::size_t level = 1; level < n; ++level)
              for (std::size_t i = first; i + level < first + n; ++i)
                values[i] = values[i] + x[axis] * (values[i + 1] - values[i]);
            values[first / n] = values[first];
          }
        values.resize(values.size() / n);
      }
    return values[0];
  }

  DoubleDouble
  Bernstein::precise_value(const Vector &x, const Vector &origin, const Vector &extent) const
  {
    std::array<DoubleDouble, n_axes> t;
    for (unsigned int i = 0; i < n_axes; ++i)
      t[i] = exact_sum(x[i], -origin[i]) / DoubleDouble{extent[i]};
    return precise_contraction(coefficients.data(), degrees, t, n_axes - 1);
  }

  Interval
  Bernstein::hull() const
  {
    return hull_of(coefficients.data(), coefficients.size());
  }

  Interval
  Bernstein::range_of_layer(const unsigned int axis, const unsigned int index) const
  {
    const std::size_t offset = stride_of(degrees, axis) * index;
    Interval range = nothing;
    for_each_row(degrees, axis, [&](const std::size_t first) {
      range = internal::hull(range, {coefficients[first + offset], coefficients[first + offset]});
    });
    return range;
  }

  double
  Bernstein::magnitude_on_face(const unsigned int axis, const unsigned int side) const
  {
    return range_of_layer(axis, degrees[axis] * side).magnitude();
  }

  void
  Bernstein::fill_face(const unsigned int axis, const unsigned int side, const double value)
  {
    const std::size_t offset = stride_of(degrees, axis) * degrees[axis] * side;
    for_each_row(degrees, axis,
                 [&](const std::size_t first) { coefficients[first + offset] = value; });
  }
} // namespace isoquad::internal
