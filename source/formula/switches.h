#ifndef isoquad_formula_switches_h
#define isoquad_formula_switches_h

#include "formula/graph.h"

#include <optional>

namespace isoquad::internal
{
  /** A formula that is the larger or the smaller of two others. */
  struct Corner
  {
    NodeId first;
    NodeId second;
    /** +1 for the larger, -1 for the smaller. */
    int extremum;
  };

  /** The most switches that are taken out of one formula. Each may double its size. */
  constexpr unsigned int most_lifted_switches = 7;

  /** The node whose sign decides a switch. */
  NodeId
  test_of(Graph &graph, NodeId id);

  /** The operand of a switch that makes its value where its test has this sign. */
  inline NodeId
  operand_of_side(const Node &node, const bool test_is_negative)
  {
    if (node.op == Op::select)
      return test_is_negative ? node.b : node.c;
    return node.op == Op::abs || test_is_negative == (node.op == Op::min) ? node.a : node.b;
  }

  /** The value of a switch where its test has this sign. */
  NodeId
  side_of(Graph &graph, const Node &node, bool test_is_negative);

  /** Whether a step is the larger of something and zero. */
  inline bool
  is_ramp(const Graph &graph, const Node &node)
  {
    return node.op == Op::max &&
           (graph.constant_value(node.a) == 0. || graph.constant_value(node.b) == 0.);
  }

  /**
   * A formula as the larger or the smaller of two others, as abs(x) + y is. Nothing unless it is
   * monotone in each of its outermost switches, which makes those true corners.
   */
  std::optional<Corner>
  outermost_corner(Graph &graph, NodeId root);

  /** Rewrites a function as a tree of `select` steps, with no jump of an `if` below them, and with
   * `also_kinks` no other switch either. Steps that are proved to be continuous are marked so. An
   * `abs` under a root stays, since its sides may have no value. So do all if there are too many.
   */
  NodeId
  lift_switches(Graph &graph, NodeId root, bool also_kinks);
} // namespace isoquad::internal

#endif
