// Proves identities between formulas, up to the rounding of their constants, by multiplying them
// out.
#ifndef isoquad_formula_identities_h
#define isoquad_formula_identities_h

#include "formula/graph.h"

#include <optional>

namespace isoquad::internal
{
  /** +1 if a - b has the sign of `test` everywhere, -1 if the opposite one, and 0 if a and b are
   * one function. */
  std::optional<int>
  sign_of_difference(const Graph &graph, NodeId a, NodeId b, NodeId test);

  /** a = factor * b + offset */
  struct Relation
  {
    double factor, offset;
    /** Whether the offset is proved to be zero. */
    bool is_multiple;
  };

  std::optional<Relation>
  relation_of(const Graph &graph, NodeId a, NodeId b);

  /** Whether a and b are proved to be equal wherever `test` is zero. */
  bool
  agree_where_zero(const Graph &graph, NodeId a, NodeId b, NodeId test);
} // namespace isoquad::internal

#endif
