#ifndef isoquad_dealii_multigrid_prolongation_h
#define isoquad_dealii_multigrid_prolongation_h

#include "dealii/operators/rank_layout.h"

namespace isoquad::internal
{
  /** Gives each local unknown of a level as a sum of the local unknowns of the next coarser one. */
  struct Prolongation
  {
    /** Calls `visit(coarse unknown, weight)` for the terms of a row. */
    template <typename Visit>
    void
    for_row(const LocalIndex row, const Visit &visit) const
    {
      for (std::size_t entry = starts[row]; entry < starts[row + 1]; ++entry)
        if (codes[entry] != 0)
          visit(columns[entry], weights[codes[entry]]);
    }

    /** Collective. These point to owned entries. */
    void
    prolongate_and_add(double *const fine, const double *const given) const
    {
      const double *const in = coarse->read(given);
      for (LocalIndex row = 0; row < n_owned_rows; ++row)
        for_row(row, [&](const LocalIndex i, const double weight) { fine[row] += weight * in[i]; });
    }

    void
    restrict_and_add(double *const result, const double *const fine) const
    {
      double *const out = coarse->start(result);
      for (LocalIndex row = 0; row < n_owned_rows; ++row)
        for_row(row,
                [&](const LocalIndex i, const double weight) { out[i] += weight * fine[row]; });
      coarse->finish(out, result);
    }

    std::shared_ptr<const RankLayout> coarse;
    LocalIndex n_owned_rows = 0;
    std::vector<std::uint32_t> starts;
    std::vector<LocalIndex> columns;
    /** The place of each entry's weight in `weights`, whose first is zero. */
    std::vector<std::uint8_t> codes;
    std::vector<double> weights;
  };
} // namespace isoquad::internal

#endif
