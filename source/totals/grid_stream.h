#ifndef isoquad_totals_grid_stream_h
#define isoquad_totals_grid_stream_h

#include "driver/totals.h"

namespace isoquad::internal
{
  struct GridIntegrals
  {
    Totals totals;
    Findings findings;
  };

  /** Streaming holds no more than a block of cells for each thread, so it allows far more cells
   * than GridQuadrature. */
  constexpr std::size_t max_streamed_cells = std::size_t{1} << 28U;

  /**
   * Integrates over a grid, block by block. The blocks share the tolerances and the budget evenly.
   * Those that need more are done again, and share what the others left. The result does not depend
   * on the number of threads.
   */
  GridIntegrals
  integrate_grid(const RuleRequest &wanted, const Grid &grid, unsigned int n_threads);
} // namespace isoquad::internal

#endif
