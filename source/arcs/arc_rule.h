#ifndef isoquad_arcs_arc_rule_h
#define isoquad_arcs_arc_rule_h

#include "arcs/arc.h"
#include "rule/rule.h"

namespace isoquad::internal
{
  /** The rules of a box that one arc crosses: a curved quadrilateral on each side, and rectangles.
   */
  void
  append_arc_rule(const Arc &arc, const Box &box, const LineRule &line, Rule &rule);
} // namespace isoquad::internal

#endif
