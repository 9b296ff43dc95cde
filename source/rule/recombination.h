#ifndef isoquad_rule_recombination_h
#define isoquad_rule_recombination_h

#include "arithmetic/batch.h"

#include <vector>

namespace isoquad::internal
{
  /**
   * Carathéodory's construction. Of n vectors with m entries, it finds at most m with positive
   * factors that have the same sum. Each entry of that sum keeps its own digits, however
   * ill-conditioned the vectors are, since every elimination takes the largest pivot of its row.
   */
  class Recombination
  {
  public:
    /** Makes room for up to 65,536 vectors. The caller must set all their entries. */
    void
    reset(std::size_t n_entries, std::size_t n_vectors);

    double *
    entries_of(const std::size_t vector)
    {
      return columns[vector * n_packs].lane.data();
    }

    /** Uses the vectors up, and returns a factor for each. */
    const std::vector<double> &
    run();

  private:
    std::size_t n_rows = 0, n_packs = 0;
    /** The first `open.size()` are the vectors that are neither basic nor gone, in terms of the
     * basic ones. */
    std::vector<Lanes> columns;
    /** The numbers of the vectors, by column and by row. */
    std::vector<std::size_t> open, basic;
    std::vector<double> factors;
    /** A number for each row. */
    std::vector<Lanes> by_row;
  };
} // namespace isoquad::internal

#endif
