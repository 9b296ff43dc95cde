#include "polynomial/form_integrals.h"

#include "arithmetic/pack.h"

#include <algorithm>

namespace isoquad::internal
{
  namespace
  {
    /** So many rows meet so many columns at a time, which fills the registers of AVX2. */
    constexpr std::size_t tile = 3;

    ISOQUAD_KERNEL void
    add_weighted(const Lanes *const weights,
                 const Lanes *const values,
                 const std::size_t stride,
                 const std::size_t n,
                 Lanes *const sums)
    {
      for (std::size_t b = 0; b < n; ++b)
        pack(sums[b]) += pack(weights[b]) * pack(values[b * stride]);
    }

    /** The dot products of two lists of rows of `length`, whose sizes are whole tiles. */
    ISOQUAD_KERNEL void
    multiply_rows(const Lanes *const left,
                  const std::size_t n_left,
                  const Lanes *const right,
                  const std::size_t n_right,
                  const std::size_t length,
                  const bool is_symmetric,
                  double *const result)
    {
      for (std::size_t i = 0; i < n_left; i += tile)
        for (std::size_t j = is_symmetric ? i : 0; j < n_right; j += tile)
          {
            const Quad *const a = &quad(left[i * length], 0), *const b =
                                                                &quad(right[j * length], 0);
            std::array<Quad, tile * tile> sums{};
            for (std::size_t k = 0; k < 2 * length; ++k)
              {
#pragma GCC unroll 9
                for (std::size_t e = 0; e < tile * tile; ++e)
                  sums[e] += a[e / tile * 2 * length + k] * b[e % tile * 2 * length + k];
              }
#pragma GCC unroll 9
            for (std::size_t e = 0; e < tile * tile; ++e)
              result[(i + e / tile) * n_right + j + e % tile] =
                (sums[e][0] + sums[e][1]) + (sums[e][2] + sums[e][3]);
          }
    }
  } // namespace

  void
  FormIntegrals::restart(const Lanes *const new_table,
                         const std::size_t new_n_rows,
                         const std::size_t n_points)
  {
    table = new_table;
    n_rows = new_n_rows;
    n_blocks = (n_points + n_lanes - 1) / n_lanes;
    for (auto &row : terms)
      for (std::vector<Lanes> &term : row)
        term.clear();
  }

  double *
  FormIntegrals::weights(const unsigned int left, const unsigned int right)
  {
    terms[left][right].resize(n_blocks);
    return reinterpret_cast<double *>(terms[left][right].data());
  }

  void
  FormIntegrals::compute(const std::vector<unsigned int> &left,
                         const std::vector<unsigned int> &right,
                         const bool is_symmetric)
  {
    const auto is_used = [](const auto &row) {
      return std::any_of(row.begin(), row.end(),
                         [](const std::vector<Lanes> &term) { return !term.empty(); });
    };
    const std::size_t length = n_blocks * std::count_if(terms.begin(), terms.end(), is_used),
                      n_left = (left.size() + tile - 1) / tile * tile;
    n_columns = (right.size() + tile - 1) / tile * tile;
    plain.assign(n_left * length, {});
    weighted.assign(n_columns * length, {});
    result.resize(n_left * n_columns);
    for (std::size_t l = 0, start = 0; l < n_factors; start += is_used(terms[l++]) ? n_blocks : 0)
      {
        for (std::size_t i = 0; i < left.size() && is_used(terms[l]); ++i)
          for (std::size_t b = 0; b < n_blocks; ++b)
            plain[i * length + start + b] = table[b * n_rows + left[i] + l];
        for (std::size_t r = 0; r < n_factors; ++r)
          for (std::size_t j = 0; j < right.size() && !terms[l][r].empty(); ++j)
            add_weighted(terms[l][r].data(), table + right[j] + r, n_rows, n_blocks,
                         &weighted[j * length + start]);
      }
    multiply_rows(plain.data(), n_left, weighted.data(), n_columns, length, is_symmetric,
                  result.data());
    for (std::size_t i = 0; i < left.size() && is_symmetric; ++i)
      for (std::size_t j = 0; j < i; ++j)
        result[i * n_columns + j] = result[j * n_columns + i];
  }
} // namespace isoquad::internal
