#ifndef isoquad_sweep_plane_clip_h
#define isoquad_sweep_plane_clip_h

#include "partition/cut.h"
#include "sweep/rule.h"

namespace isoquad::internal
{
  /** The rules of a simplex that one plane cuts. Each side falls into at most three simplices, with
   * rules that stand for as many Gauss points as `given` has. */
  void
  clip_by_plane(const Cut &cut, const LineRule &given, Workspace &workspace, Rule &rule);
} // namespace isoquad::internal

#endif
