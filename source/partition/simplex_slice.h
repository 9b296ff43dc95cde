#ifndef isoquad_partition_simplex_slice_h
#define isoquad_partition_simplex_slice_h

#include "partition/cut.h"
#include "rule/rule.h"

namespace isoquad::internal
{
  /** The rules of a simplex that one plane cuts. Each side falls into at most three simplices, with
   * rules that stand for as many Gauss points as `given` has. */
  void
  clip_by_plane(const Cut &cut, const LineRule &given, Workspace &workspace, Rule &rule);
} // namespace isoquad::internal

#endif
