#include "rule/recombination.h"

#include "arithmetic/pack.h"

#include <cstring>
#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    /** The state of a Recombination. `Size` is a constant for the most common number of packs. */
    template <typename Size>
    struct Tableau
    {
      ISOQUAD_INLINE double *
      column(const std::size_t index) const
      {
        return entries + index * n_packs * n_lanes;
      }

      /** The open column with the largest entry of a row, to 36 bits. */
      ISOQUAD_INLINE std::size_t
      pivot_of(const std::size_t row) const
      {
        // Sizes are ordered as their bits are, and the last bits give way to the column's number.
        constexpr std::uint64_t number_bits = 0xFFFF, size_bits = (~0ULL >> 1U) & ~number_bits;
        const auto key_of = [&](const std::size_t index) __attribute__((always_inline))
        {
          std::uint64_t bits = 0;
          std::memcpy(&bits, column(index) + row, sizeof(bits));
          return (bits & size_bits) | index;
        };
        // Two searches, from both ends, do not wait for each other.
        std::uint64_t first = 0, last = 0;
        for (std::size_t index = 0; 2 * index < n_open; ++index)
          {
            first = std::max(first, key_of(index));
            last = std::max(last, key_of(n_open - 1 - index));
          }
        return std::max(first, last) & number_bits;
      }

      /** Makes an open column the basic one of a row, by a step of Gauss-Jordan elimination. */
      ISOQUAD_INLINE void
      exchange(const std::size_t row, const std::size_t index)
      {
        basic[row] = open[index];
        std::swap(open[index], open[--n_open]);
        for (std::size_t i = 0; i < n_packs * n_lanes; i += 4)
          {
            const Quad own = load_quad(column(index) + i);
            store_quad(column(index) + i, load_quad(column(n_open) + i));
            store_quad(column(n_open) + i, own);
          }
        eliminate(entries, column(n_open), row);
      }

      ISOQUAD_INLINE void
      eliminate(double *__restrict own,
                const double *const __restrict pivot,
                const std::size_t row) const
      {
        const double inverse = 1 / pivot[row];
        for (std::size_t left = n_open; left > 0; --left, own += n_packs * n_lanes)
          {
            const double factor = own[row] * inverse;
            for (std::size_t i = 0; i < n_packs * n_lanes; ++i)
              own[i] -= factor * pivot[i];
            own[row] = factor;
          }
      }

      /** Gives each row a basic vector, unless what is left of the row is rounding. */
      ISOQUAD_INLINE void
      find_basis(const std::size_t n_rows, double *const __restrict sizes)
      {
        // The inverse of a smaller pivot could overflow.
        constexpr double least_pivot = 0x1p-1000;
        for (std::size_t index = 0; index < n_open; ++index)
          for (std::size_t i = 0; i < n_packs * n_lanes; ++i)
            sizes[i] += std::abs(column(index)[i]);
        for (std::size_t row = 0; row < n_rows && n_open > 0; ++row)
          if (const std::size_t index = pivot_of(row);
              std::abs(column(index)[row]) > std::max(epsilon * sizes[row], least_pivot))
            exchange(row, index);
          else
            for (std::size_t other = 0; other < n_open; ++other)
              column(other)[row] = 0;
      }

      /** The last open vector hands its share over to the basic ones, until it or one of them is
       * gone. `held` has the factors of those. */
      ISOQUAD_INLINE void
      hand_over(double *const held, double *const factors)
      {
        const double *const own = column(n_open - 1);
        double &left = factors[open[n_open - 1]];
        Quad steps = in_all_lanes(left), rows = in_all_lanes(-1), here = {0, 1, 2, 3};
        for (std::size_t i = 0; i < n_packs * n_lanes; i += 4, here += 4)
          {
            const Quad rate = -load_quad(own + i), room = load_quad(held + i) / rate;
            const QuadMask blocks = (rate > 0) & (room < steps);
            steps = blocks ? room : steps;
            rows = blocks ? here : rows;
          }
        unsigned int lane = 0;
        for (unsigned int l = 1; l < 4; ++l)
          lane = steps[l] < steps[lane] ? l : lane;
        const double step = steps[lane];
        for (std::size_t i = 0; i < n_packs * n_lanes; i += 4)
          store_quad(held + i, greater(load_quad(held + i) + step * load_quad(own + i), Quad{}));
        left -= step;
        if (rows[lane] < 0)
          --n_open;
        else
          {
            const auto row = static_cast<std::size_t>(rows[lane]);
            const std::size_t index = pivot_of(row);
            held[row] = std::exchange(factors[open[index]], 0);
            exchange(row, index);
          }
      }

      Size n_packs;
      double *entries;
      std::size_t *open, n_open, *basic;
    };

    /** The last of the factors serves the rows without a basic vector. */
    ISOQUAD_KERNEL void
    recombine(const Tableau<std::size_t> &given,
              const std::size_t n_rows,
              double *const by_row,
              double *const factors)
    {
      const auto run = [&](const auto n_packs) __attribute__((always_inline))
      {
        Tableau<decltype(n_packs)> own = {n_packs, given.entries, given.open, given.n_open,
                                          given.basic};
        own.find_basis(n_rows, by_row);
        for (std::size_t row = 0; row < n_rows; ++row)
          std::tie(by_row[row], factors[own.basic[row]]) = std::pair(1., 0.);
        while (own.n_open > 0)
          own.hand_over(by_row, factors);
        for (std::size_t row = 0; row < n_rows; ++row)
          factors[own.basic[row]] = by_row[row];
      };
      given.n_packs == 4 ? run(std::integral_constant<std::size_t, 4>()) : run(given.n_packs);
    }
  } // namespace

  void
  Recombination::reset(const std::size_t n_entries, const std::size_t n_vectors)
  {
    n_rows = n_entries;
    n_packs = (n_rows + n_lanes - 1) / n_lanes;
    columns.resize(std::max(columns.size(), n_packs * n_vectors));
    for (std::size_t vector = 1; vector <= n_vectors; ++vector)
      columns[vector * n_packs - 1] = {};
    open.resize(n_vectors);
    std::iota(open.begin(), open.end(), 0);
  }

  const std::vector<double> &
  Recombination::run()
  {
    factors.assign(open.size() + 1, 1);
    basic.assign(n_rows, open.size());
    by_row.assign(n_packs, {});
    recombine({n_packs, entries_of(0), open.data(), open.size(), basic.data()}, n_rows,
              by_row[0].lane.data(), factors.data());
    return factors;
  }
} // namespace isoquad::internal
