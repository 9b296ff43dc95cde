#ifndef isoquad_partition_simplex_slice_h
#define isoquad_partition_simplex_slice_h

#include "partition/cut.h"

namespace isoquad::internal
{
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
