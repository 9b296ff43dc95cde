#ifndef isoquad_rules_arc_rule_h
#define isoquad_rules_arc_rule_h

#include "partition/arc.h"
#include "rules/rule.h"

namespace isoquad::internal
{
  /** The rules of a box that one arc crosses: a curved quadrilateral on each side, and rectangles.
   */
  void
  append_arc_rule(const Arc &arc, const Box &box, const LineRule &line, Rule &rule);
} // namespace isoquad::internal

#endif
