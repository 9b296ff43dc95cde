#ifndef isoquad_sweep_bundle_clip_h
#define isoquad_sweep_bundle_clip_h

#include "partition/cut.h"
#include "rule/rule.h"

namespace isoquad::internal
{
  /** The rules of a box or a simplex that a bundle of planes cuts. It is clipped into convex
   * pieces, and those into simplices. */
  void
  clip_by_bundle(const Cut &cut, const LineRule &line, Rule &rule);
} // namespace isoquad::internal

#endif
