#ifndef isoquad_partition_plain_simplex_h
#define isoquad_partition_plain_simplex_h

#include "partition/plain_cut.h"

namespace isoquad::internal
{
  /** A triangle or a tetrahedron that a quadric cuts plainly. */
  struct PlainSimplex : PlainCut
  {
    /** As PlainBox::prove(). `box` holds the simplex. */
    bool
    prove(const Quadric &f, const Simplex &simplex, const Box &box, double reach, double variation);

    /** Empty for a plane, which needs only its values at the corners. */
    std::optional<SimplexColumn> column;
    std::array<double, n_axes + 1> values;
    /** As in a ProvedColumn. */
    double slowness;
  };
} // namespace isoquad::internal

#endif
