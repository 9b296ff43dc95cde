#ifndef isoquad_partition_plain_box_h
#define isoquad_partition_plain_box_h

#include "partition/plain_cut.h"

namespace isoquad::internal
{
  /** A rectangle or a box that is cut plainly. */
  struct PlainBox : PlainCut
  {
    /** False for any other, and for one that is not cut. A boundary within `reach` of a face lies
     * on it, and `variation` is that of a Cell. */
    bool
    prove(const LocalPolynomial &f, const Box &box, double reach, double variation);

    BoxColumn column{};
  };
} // namespace isoquad::internal

#endif
