// What the ranges of its steps show of a formula on all of space.
#ifndef isoquad_formula_simplify_h
#define isoquad_formula_simplify_h

#include "formula/graph.h"

namespace isoquad::internal
{
  /** The range of a node at the points where `test` is negative, or else where it is not. With
   * `must_be_defined`, the whole line if it may have no value at one of them. */
  Interval
  range_given(
    const Graph &graph, NodeId root, NodeId test, bool is_negative, bool must_be_defined = false);

  /** Rewrites a function without changing it where it is defined: it drops idle switches, cancels
   * roots and even powers, and puts remainders and zigzags in terms of `fract`. */
  NodeId
  simplify(Graph &graph, NodeId root);
} // namespace isoquad::internal

#endif
