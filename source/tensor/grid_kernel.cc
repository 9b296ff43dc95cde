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
      for (unsigned int o = 0; o < shape.outer; ++o, from += n_in * inner, to += n_rows * inner)
        for (std::size_t i = 0; i < inner; ++i)
          {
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
      if constexpr (n_in >= 2 && n_in <= 4 && !add)
        if (shape.n_out == 1)
          return contract_lines<n_in, 1, add>(shape, table, from, to);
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

    /** The fields on a slab: the values, and then the derivatives from the last axis to the first.
     * Each has one component after the other. */
    struct Fields
    {
      Lanes *first;
      /** The points of the grid that it has, and those of the whole. */
      std::size_t first_point, size, n_points;
      bool has_values;
    };

    template <unsigned int dim, bool is_elastic>
    ISOQUAD_INLINE void
    weigh_grid(const GridForm &__restrict form, const Lanes *__restrict data, const Fields fields)
    {
      constexpr unsigned int n = is_elastic ? dim : 1;
      const bool is_curved = form.jacobian.has_value();
      for (std::size_t q = 0; q < fields.size; ++q)
        {
          const Lanes *numbers =
            data + (is_curved ? 0 : dim) + (fields.first_point + q) * form.width;
          // The numbers of the next slab arrive while the contractions run.
          for (unsigned int i = 0;
               i < form.width && fields.first_point + fields.size < fields.n_points; ++i)
            __builtin_prefetch(numbers + fields.size * form.width + i, 0, 2);
          Lanes shared;
          if (form.width == 0)
            {
              pack(shared) = form.shared_weights[fields.first_point + q] * pack(*numbers);
              numbers = &shared;
            }
          AtPoint<dim, n> u, v;
#pragma GCC unroll 3
          for (unsigned int c = 0; c < n; ++c)
            {
              const Lanes *const own = fields.first + c * fields.size + q;
              pack(u.value[c]) = fields.has_values ? pack(*own) : Pack{};
#pragma GCC unroll 3
              for (unsigned int d = 0; d < dim; ++d)
                pack(u.gradient[c][d]) = pack(own[(dim - d) * n * fields.size]);
            }
          const Lanes *const map = is_curved ? numbers + *form.jacobian : data;
          transform<false>(map, is_curved, u);
          weigh_point<dim, is_elastic>(form, numbers, u, v);
          transform<true>(map, is_curved, v);
#pragma GCC unroll 3
          for (unsigned int c = 0; c < n; ++c)
            {
              Lanes *const own = fields.first + c * fields.size + q;
              if (fields.has_values)
                pack(*own) = pack(v.value[c]);
#pragma GCC unroll 3
              for (unsigned int d = 0; d < dim; ++d)
                pack(own[(dim - d) * n * fields.size]) = pack(v.gradient[c][d]);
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
    // The fields of a slab should fit into the first cache.
    constexpr std::size_t most_lanes = 24 * 1024 / sizeof(Lanes);
    const std::size_t n_fields = n_components * (1 + dim);
    thickness = n_fields * points_to[dim] <= most_lanes ? n_points : 1;
    stage_size = n_fields * thickness * std::max(nodes_to[dim - 1], points_to[dim - 1]);
    n_unknowns = n_components * nodes_to[dim];
    n_copies = copies;
    n_lanes_of_data =
      (form.jacobian ? 0 : dim) + (form.width > 0 ? form.width * points_to[dim] : 1);
    n_lanes_of_scratch = 2 * stage_size;
  }

  // Each axis takes the fields from the nodes to the points, and adds one: the derivative along it.
  // The fields after an axis lie in one half of the scratch, and those after the next in the other.
  void
  GridKernel::apply(const Lanes *data, const Lanes *in, Lanes *out, Lanes *scratch) const
  {
    const unsigned int dim = form.dim, n_components = form.is_elastic ? dim : 1;
    const auto after = [&](const unsigned int axis) { return scratch + axis % 2 * stage_size; };
    const auto lines_of_field = [&](const unsigned int axis) {
      return n_components * (axis + 1 == dim ? 1 : thickness * points_to[dim - 2 - axis]);
    };
    const unsigned int slab_size = thickness * points_to[dim - 1];
    for (unsigned int first = 0; first < n_points; first += thickness)
      {
        for (unsigned int axis = dim; axis-- > 0;)
          {
            const bool is_first = axis + 1 == dim;
            const unsigned int n = is_first ? thickness : n_points,
                               row = is_first ? first * n_nodes : 0, inner = nodes_to[axis],
                               outer = lines_of_field(axis), n_fields = dim - axis,
                               skipped = axis == 0 && !has_values ? 1 : 0;
            const Lanes *const from = is_first ? in : after(axis + 1);
            contract({n_nodes, n, inner, outer * (n_fields - skipped)}, &values[row],
                     from + skipped * outer * n_nodes * inner,
                     after(axis) + skipped * outer * n * inner);
            contract({n_nodes, n, inner, outer}, &slopes[row], from,
                     after(axis) + n_fields * outer * n * inner);
          }
        weigh(form, data,
              {after(0), std::size_t{first} * points_to[dim - 1], slab_size, points_to[dim],
               has_values});
        for (unsigned int axis = 0; axis < dim; ++axis)
          {
            const bool is_last = axis + 1 == dim, is_row = is_last && thickness == 1;
            const unsigned int n = is_last ? thickness : n_points, inner = nodes_to[axis],
                               outer = lines_of_field(axis), n_fields = dim - axis;
            const double *const own_values = is_row ? &values[first * n_nodes] : values_back.data(),
                                *const own_slopes =
                                  is_row ? &slopes[first * n_nodes] : slopes_back.data();
            Lanes *const to = is_last ? out : after(axis + 1);
            (is_last && first > 0 ? contract_and_add
                                  : contract)({n, n_nodes, inner, outer}, own_slopes,
                                              after(axis) + n_fields * outer * n * inner, to);
            if (axis > 0 || has_values)
              contract_and_add({n, n_nodes, inner, outer}, own_values, after(axis), to);
            if (!is_last)
              contract({n, n_nodes, inner, outer * (n_fields - 1)}, own_values,
                       after(axis) + outer * n * inner, to + outer * n_nodes * inner);
          }
      }
  }
} // namespace isoquad::internal
