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
    /** Makes room for vectors that are all zero. */
    void
    reset(std::size_t n_entries, std::size_t n_vectors);

    double &
    at(const std::size_t entry, const std::size_t vector)
    {
      return columns[vector * n_packs + entry / n_lanes][entry % n_lanes];
    }

    /** Uses the vectors up, and returns a factor for each. */
    const std::vector<double> &
    run();

  private:
    /** Makes an open column the basic one of a row, and expresses the others without that which
     * was. */
    void
    exchange(std::size_t row, std::size_t column);
    void
    close(std::size_t column);
    /** The column with the largest entry of a row. */
    std::size_t
    pivot_of(std::size_t row);

    std::size_t n_rows = 0, n_packs = 0;
    /** The first `open.size()` are the vectors that are neither basic nor gone, in terms of the
     * basic ones. */
    std::vector<Lanes> columns;
    /** The numbers of the vectors, by column and by row. */
    std::vector<std::size_t> open, basic;
    std::vector<double> factors, sizes;
  };
} // namespace isoquad::internal

#endif
