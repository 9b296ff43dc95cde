#ifndef isoquad_partition_plain_cut_h
#define isoquad_partition_plain_cut_h

#include "partition/cut.h"

namespace isoquad::internal
{
  /**
   * The proof of a whole cell that one polynomial cuts plainly, as most cut cells are: its zero set
   * is a graph over the whole base, each edge along the outer direction has one root at most, and
   * nothing is near enough to a face or to rounding to need care. The signs and differences of
   * Bernstein coefficients show all that, by the limits of the general proof.
   */
  struct PlainCut
  {
    /**
     * False for any other cell, and for one that is not cut. The box has two or three axes, a
     * boundary within `reach` of a face lies on it, and `variation` is that of a Cell.
     */
    bool
    prove(const LocalPolynomial &f, const Box &box, double reach, double variation);

    BoxColumn column{};
    /** As in a ProvedColumn, for member 0. An edge without a root has a break at its end. */
    EdgeSigns signs;
    std::array<Break, 4> breaks;
    unsigned int n_breaks;
    /** Whether the polynomial grows with the height. */
    bool rises;
    /** The largest slope along an axis. */
    double steepest;
  };
} // namespace isoquad::internal

#endif
