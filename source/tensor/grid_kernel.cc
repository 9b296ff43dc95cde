#include "tensor/grid_kernel.h"

#include "arithmetic/pack.h"

namespace isoquad::internal
{
  namespace
  {
    /** A table acts along the middle axis of an array of the shape [outer][n_in][inner]. */
    struct Contraction
    {
      unsigned int n_in, n_out, inner, outer;
      /** Numbers to fetch into the cache meanwhile, from the first to the second. */
      std::array<const Lanes *, 2> wanted;
    };

    /** With `n_out` zero, that is not known to the compiler. */
    template <unsigned int n_in, unsigned int n_out, bool add>
    ISOQUAD_INLINE void
    contract_lines(const Contraction shape,
                   const double *__restrict table,
                   const Lanes *__restrict from,
                   Lanes *__restrict to)
    {
      const std::size_t inner = shape.inner, n_rows = n_out > 0 ? n_out : shape.n_out;
      auto [next, end] = shape.wanted;
      for (unsigned int o = 0; o < shape.outer; ++o, from += n_in * inner, to += n_rows * inner)
        for (std::size_t i = 0; i < inner; ++i)
          {
            if (next < end)
              __builtin_prefetch(next++, 0, 2);
            std::array<Lanes, n_in> x;
#pragma GCC unroll 13
            for (unsigned int a = 0; a < n_in; ++a)
              pack(x[a]) = pack(from[a * inner + i]);
            const auto write_row = [&](const std::size_t b) __attribute__((always_inline))
            {
              Pack sum = table[b * n_in] * pack(x[0]);
              if constexpr (add)
                sum += pack(to[b * inner + i]);
#pragma GCC unroll 13
              for (unsigned int a = 1; a < n_in; ++a)
                sum += table[b * n_in + a] * pack(x[a]);
              pack(to[b * inner + i]) = sum;
            };
#pragma GCC unroll 7
            for (std::size_t b = 0; b != n_out; ++b)
              write_row(b);
            for (std::size_t b = n_out; b < n_rows; ++b)
              write_row(b);
          }
    }

    /** The sizes of degrees 1 to 3 get code of their own. */
    template <unsigned int n_in, bool add>
    ISOQUAD_INLINE void
    contract_from(const Contraction shape, const double *table, const Lanes *from, Lanes *to)
    {
      if constexpr (n_in < max_grid_side)
        if (shape.n_in != n_in)
          return contract_from<n_in + 1, add>(shape, table, from, to);
      if constexpr (n_in >= 2 && n_in <= 4)
        {
          if (shape.n_out == n_in)
            return contract_lines<n_in, n_in, add>(shape, table, from, to);
          if (!add && shape.n_out == 2 * n_in - 1)
            return contract_lines<n_in, 2 * n_in - 1, add>(shape, table, from, to);
        }
      if constexpr (n_in == 5 || n_in == 7)
        if (shape.n_out == (n_in + 1) / 2)
          return contract_lines<n_in, (n_in + 1) / 2, add>(shape, table, from, to);
      contract_lines<n_in, 0, add>(shape, table, from, to);
    }

    ISOQUAD_KERNEL void
    contract(const Contraction &shape, const double *table, const Lanes *from, Lanes *to)
    {
      contract_from<1, false>(shape, table, from, to);
    }

    ISOQUAD_KERNEL void
    contract_and_add(const Contraction &shape, const double *table, const Lanes *from, Lanes *to)
    {
      contract_from<1, true>(shape, table, from, to);
    }

    /** A value or a flux of each component, and a row of derivatives for each. */
    template <unsigned int dim, unsigned int n>
    struct AtPoint
    {
      std::array<Lanes, n> value;
      std::array<std::array<Lanes, dim>, n> gradient;
    };

    /** Takes gradients to real space, or fluxes back. `map` is a diagonal unless it `is_full`. */
    template <bool back, unsigned int dim, unsigned int n>
    ISOQUAD_INLINE void
    transform(const Lanes *const map, const bool is_full, AtPoint<dim, n> &at)
    {
#pragma GCC unroll 3
      for (std::array<Lanes, dim> &row : at.gradient)
        {
          std::array<Lanes, dim> result;
#pragma GCC unroll 3
          for (unsigned int i = 0; i < dim; ++i)
            {
              pack(result[i]) = pack(map[is_full ? i * dim + i : i]) * pack(row[i]);
#pragma GCC unroll 3
              for (unsigned int j = 0; j < dim; ++j)
                if (is_full && j != i)
                  pack(result[i]) += pack(map[back ? j * dim + i : i * dim + j]) * pack(row[j]);
            }
#pragma GCC unroll 3
          for (unsigned int i = 0; i < dim; ++i)
            pack(row[i]) = pack(result[i]);
        }
    }

    /** What the test functions are multiplied by at one point, which has these numbers. */
    template <unsigned int dim, bool is_elastic, unsigned int n>
    ISOQUAD_INLINE void
    weigh_point(const GridForm &form,
                const Lanes *const numbers,
                const AtPoint<dim, n> &u,
                AtPoint<dim, n> &v)
    {
      const bool has_fluxes = form.first_normal.factor != 0;
      const Pack mass = form.mass.factor * pack(numbers[form.mass.place]),
                 first = form.first.factor * pack(numbers[form.first.place]);
      const Lanes *const normal = numbers + form.first_normal.place;
#pragma GCC unroll 3
      for (unsigned int c = 0; c < n; ++c)
        {
          pack(v.value[c]) = mass * pack(u.value[c]);
#pragma GCC unroll 3
          for (unsigned int d = 0; d < dim; ++d)
            {
              Pack strain = pack(u.gradient[c][d]);
              if constexpr (is_elastic)
                strain += pack(u.gradient[d][c]);
              pack(v.gradient[c][d]) = first * strain;
              if (!has_fluxes)
                continue;
              Pack across = pack(normal[d]) * pack(u.value[c]);
              if constexpr (is_elastic)
                across += pack(normal[c]) * pack(u.value[d]);
              pack(v.gradient[c][d]) -= form.first_normal.factor * across;
              pack(v.value[c]) -= form.first_normal.factor * pack(normal[d]) * strain;
            }
        }
      if constexpr (is_elastic)
        {
          Pack divergence{};
#pragma GCC unroll 3
          for (unsigned int d = 0; d < dim; ++d)
            divergence += pack(u.gradient[d][d]);
          Pack pressure = form.second.factor * pack(numbers[form.second.place]) * divergence;
#pragma GCC unroll 3
          for (unsigned int d = 0; d < dim; ++d)
            if (has_fluxes)
              {
                const Pack weight =
                  form.second_normal.factor * pack(numbers[form.second_normal.place + d]);
                pressure -= weight * pack(u.value[d]);
                pack(v.value[d]) -= weight * divergence;
              }
#pragma GCC unroll 3
          for (unsigned int d = 0; d < dim; ++d)
            pack(v.gradient[d][d]) += pressure;
        }
    }

    /** The fields on the grid. Each component has its value, and then its derivatives. */
    struct Fields
    {
      Lanes *first;
      std::size_t size, n_points;
      bool has_values;
    };

    template <unsigned int dim, bool is_elastic>
    ISOQUAD_INLINE void
    weigh_grid(const GridForm &__restrict form, const Lanes *__restrict data, const Fields fields)
    {
      constexpr unsigned int n = is_elastic ? dim : 1;
      const bool is_curved = form.jacobian.has_value();
      for (std::size_t q = 0; q < fields.n_points; ++q)
        {
          const Lanes *numbers = data + (is_curved ? 0 : dim) + q * form.width;
          Lanes shared;
          if (form.width == 0)
            {
              pack(shared) = form.shared_weights[q] * pack(*numbers);
              numbers = &shared;
            }
          AtPoint<dim, n> u, v;
#pragma GCC unroll 3
          for (unsigned int c = 0; c < n; ++c)
            {
              const Lanes *const own = fields.first + c * (1 + dim) * fields.size + q;
              pack(u.value[c]) = fields.has_values ? pack(*own) : Pack{};
#pragma GCC unroll 3
              for (unsigned int d = 0; d < dim; ++d)
                pack(u.gradient[c][d]) = pack(own[(1 + d) * fields.size]);
            }
          const Lanes *const map = is_curved ? numbers + *form.jacobian : data;
          transform<false>(map, is_curved, u);
          weigh_point<dim, is_elastic>(form, numbers, u, v);
          transform<true>(map, is_curved, v);
#pragma GCC unroll 3
          for (unsigned int c = 0; c < n; ++c)
            {
              Lanes *const own = fields.first + c * (1 + dim) * fields.size + q;
              if (fields.has_values)
                pack(*own) = pack(v.value[c]);
#pragma GCC unroll 3
              for (unsigned int d = 0; d < dim; ++d)
                pack(own[(1 + d) * fields.size]) = pack(v.gradient[c][d]);
            }
        }
    }

    ISOQUAD_KERNEL void
    weigh(const GridForm &form, const Lanes *const data, const Fields &fields)
    {
      if (form.dim == 1)
        form.is_elastic ? weigh_grid<1, true>(form, data, fields)
                        : weigh_grid<1, false>(form, data, fields);
      else if (form.dim == 2)
        form.is_elastic ? weigh_grid<2, true>(form, data, fields)
                        : weigh_grid<2, false>(form, data, fields);
      else
        form.is_elastic ? weigh_grid<3, true>(form, data, fields)
                        : weigh_grid<3, false>(form, data, fields);
    }
  } // namespace

  GridKernel::GridKernel(GridForm given,
                         const LagrangeBasis &shapes,
                         const std::vector<double> &points,
                         const unsigned int copies)
    : form(std::move(given))
    , n_nodes(shapes.nodes.size())
    , n_points(points.size())
    , has_values(form.mass.factor != 0 || form.first_normal.factor != 0)
    , values(n_nodes * n_points)
    , slopes(values)
    , values_back(values)
    , slopes_back(values)
  {
    for (unsigned int q = 0; q < n_points; ++q)
      for (unsigned int i = 0; i < n_nodes; ++i)
        {
          values_back[i * n_points + q] = values[q * n_nodes + i] = shapes.value(i, points[q]);
          slopes_back[i * n_points + q] = slopes[q * n_nodes + i] = shapes.slope(i, points[q]);
        }
    nodes_to[0] = points_to[0] = 1;
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        nodes_to[i + 1] = nodes_to[i] * n_nodes;
        points_to[i + 1] = points_to[i] * n_points;
      }
    const unsigned int dim = form.dim, n_components = form.is_elastic ? dim : 1;
    // An odd size keeps the fields out of each other's places in the cache.
    field_size = std::max(nodes_to[dim], points_to[dim]) | 1U;
    n_unknowns = n_components * nodes_to[dim];
    n_copies = copies;
    n_lanes_of_data =
      (form.jacobian ? 0 : dim) + (form.width > 0 ? form.width * points_to[dim] : 1);
    n_lanes_of_scratch = (n_components * (1 + dim) + 2 * dim) * field_size;
  }

  // After each axis there is one more field: the derivative along it. The fields between two axes
  // take turns in the two halves of the scratch.
  void
  GridKernel::evaluate(const Lanes *from,
                       Lanes *const fields,
                       Lanes *const scratch,
                       std::array<const Lanes *, 2> &wanted) const
  {
    const unsigned int dim = form.dim;
    for (unsigned int axis = 0; axis < dim; ++axis)
      {
        const Contraction shape = {
          n_nodes, n_points, points_to[axis], nodes_to[dim - 1 - axis], {}};
        const auto run = [&](const std::vector<double> &table, const Lanes *in, Lanes *out) {
          contract({shape.n_in, shape.n_out, shape.inner, shape.outer, wanted}, table.data(), in,
                   out);
          wanted[0] += std::min<std::ptrdiff_t>(shape.inner * shape.outer, wanted[1] - wanted[0]);
        };
        Lanes *const to = axis + 1 == dim ? fields : scratch + axis * dim * field_size;
        run(slopes, from, to + (1 + axis) * field_size);
        for (unsigned int f = axis + 1 == dim && !has_values ? 1 : 0; f <= axis; ++f)
          run(values, from + f * field_size, to + f * field_size);
        from = to;
      }
  }

  void
  GridKernel::integrate(const Lanes *from, Lanes *const out, Lanes *const scratch) const
  {
    const unsigned int dim = form.dim;
    for (unsigned int axis = dim; axis-- > 0;)
      {
        const Contraction shape = {
          n_points, n_nodes, points_to[axis], nodes_to[dim - 1 - axis], {}};
        Lanes *const to = axis == 0 ? out : scratch + (axis - 1) * dim * field_size;
        contract(shape, slopes_back.data(), from + (1 + axis) * field_size, to);
        if (axis + 1 < dim || has_values)
          contract_and_add(shape, values_back.data(), from, to);
        for (unsigned int f = 1; f <= axis; ++f)
          contract(shape, values_back.data(), from + f * field_size, to + f * field_size);
        from = to;
      }
  }

  void
  GridKernel::apply(const Lanes *data, const Lanes *in, Lanes *out, Lanes *scratch) const
  {
    const unsigned int dim = form.dim, n_components = form.is_elastic ? dim : 1;
    const std::size_t step = (1 + dim) * field_size;
    std::array wanted = {data, data + n_lanes_of_data};
    Lanes *const rest = scratch + n_components * step;
    for (unsigned int c = 0; c < n_components; ++c)
      evaluate(in + c * nodes_to[dim], scratch + c * step, rest, wanted);
    weigh(form, data, {scratch, field_size, points_to[dim], has_values});
    for (unsigned int c = 0; c < n_components; ++c)
      integrate(scratch + c * step, out + c * nodes_to[dim], rest);
  }
} // namespace isoquad::internal
