#include "rule/recombination.h"

#include "arithmetic/pack.h"

#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    /** One step of Gauss-Jordan elimination, by the column that follows the others. */
    ISOQUAD_KERNEL void
    eliminate_row(Lanes *column,
                  const Lanes *const __restrict pivot,
                  const std::size_t n_packs,
                  const std::size_t row)
    {
      const std::size_t own = row / n_lanes;
      const unsigned int lane = row % n_lanes;
      const double inverse = 1 / pivot[own][lane];
      for (; column != pivot; column += n_packs)
        {
          const double factor = column[own][lane] * inverse;
          for (std::size_t i = 0; i < n_packs; ++i)
            for (unsigned int half = 0; half < 2; ++half)
              quad(column[i], half) -= factor * quad(pivot[i], half);
          column[own][lane] = factor;
        }
    }
  } // namespace

  void
  Recombination::reset(const std::size_t n_entries, const std::size_t n_vectors)
  {
    n_rows = n_entries;
    n_packs = (n_rows + n_lanes - 1) / n_lanes;
    columns.assign(n_packs * n_vectors, {});
    open.resize(n_vectors);
    std::iota(open.begin(), open.end(), 0);
  }

  std::size_t
  Recombination::pivot_of(const std::size_t row)
  {
    std::size_t best = 0;
    double most = 0;
    for (std::size_t column = 0; column < open.size(); ++column)
      {
        const double size = std::abs(at(row, column));
        best = size > most ? column : best;
        most = std::max(most, size);
      }
    return best;
  }

  /** Leaves it just beyond the open ones. */
  void
  Recombination::close(const std::size_t column)
  {
    std::swap(open[column], open.back());
    open.pop_back();
    for (std::size_t i = 0; i < n_packs; ++i)
      std::swap(columns[column * n_packs + i], columns[open.size() * n_packs + i]);
  }

  void
  Recombination::exchange(const std::size_t row, const std::size_t column)
  {
    basic[row] = open[column];
    close(column);
    eliminate_row(columns.data(), &columns[open.size() * n_packs], n_packs, row);
  }

  const std::vector<double> &
  Recombination::run()
  {
    // The inverse of a smaller pivot could overflow.
    constexpr double least_pivot = 0x1p-1000;
    // The last factor serves the rows without a basic vector.
    const std::size_t none = open.size();
    factors.assign(none + 1, 1);
    basic.assign(n_rows, none);
    sizes.assign(n_rows, 0);
    for (std::size_t column = 0; column < open.size(); ++column)
      for (std::size_t row = 0; row < n_rows; ++row)
        sizes[row] += std::abs(at(row, column));
    for (std::size_t row = 0; row < n_rows && !open.empty(); ++row)
      if (const std::size_t column = pivot_of(row);
          std::abs(at(row, column)) > std::max(epsilon * sizes[row], least_pivot))
        exchange(row, column);
      else // What is left of this row is rounding.
        for (std::size_t other = 0; other < open.size(); ++other)
          at(row, other) = 0;

    // The last open vector hands its share over to the basic ones, until it or one of them is gone.
    while (!open.empty())
      {
        const std::size_t last = open.size() - 1;
        std::size_t blocking = n_rows;
        double step = factors[open[last]];
        for (std::size_t row = 0; row < n_rows; ++row)
          if (factors[basic[row]] + step * at(row, last) < 0)
            std::tie(blocking, step) = std::pair(row, -factors[basic[row]] / at(row, last));
        for (std::size_t row = 0; row < n_rows; ++row)
          factors[basic[row]] =
            row == blocking ? 0 : std::max(0., factors[basic[row]] + step * at(row, last));
        factors[open[last]] = std::max(0., factors[open[last]] - step);
        blocking < n_rows ? exchange(blocking, pivot_of(blocking)) : close(last);
      }
    return factors;
  }
} // namespace isoquad::internal
