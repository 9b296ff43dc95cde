#ifndef isoquad_sweep_unproved_rule_h
#define isoquad_sweep_unproved_rule_h

#include "partition/column.h"
#include "rule/rule.h"

namespace isoquad::internal
{
  /**
   * Rules for a box or a simplex where nothing is proved. It samples the region along the lines of
   * a rule of `n` points a side, and closes in on each change. The surface is met from all
   * directions, and each takes a share by its angle, so no weight grows where lines graze it.
   */
  void
  append_unproved_rule(const Box &box,
                       const Simplex *simplex,
                       const Term &region,
                       unsigned int n,
                       Workspace &workspace,
                       Rule &rule);
} // namespace isoquad::internal

#endif
