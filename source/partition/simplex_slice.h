#ifndef isoquad_partition_simplex_slice_h
#define isoquad_partition_simplex_slice_h

#include "partition/cut.h"

namespace isoquad::internal
{
  /** A plane through a simplex. */
  struct Slice
  {
    /** Its values at the corners, and those that lie inside, as bits. */
    std::array<double, n_axes + 1> values;
    unsigned int inside;
    /** Out of the inside. */
    Vector normal;
    Tag tag;
    /** What the reach of the faces adds to the values. */
    double shift = 0;
    /** Set if a corner may lie on the plane. */
    bool may_repeat = false;
  };

  /** Appends the rules of both sides and of the plane, by simplices. */
  void
  append_slice(const Simplex &simplex, const Slice &slice, const LineRule &given, Rule &rule);

  /** A simplex that one plane cuts. Each side falls into at most three simplices, which are known
   * without clipping. */
  class SimplexSlice : public OwnCut
  {
  public:
    /** The rules stand for as many Gauss points as `given` has. */
    void
    append_rule(const LineRule &given, Workspace &workspace, Rule &rule) override;

    /** The cut that is sliced. Its only active member is the plane. */
    const Cut *sliced = nullptr;
  };
} // namespace isoquad::internal

#endif
