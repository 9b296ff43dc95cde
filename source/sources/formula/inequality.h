#ifndef isoquad_sources_formula_inequality_h
#define isoquad_sources_formula_inequality_h

#include "formula/graph.h"
#include "sources/formula/level.h"

namespace isoquad::internal
{
  /** node < level, or node > level if `above`. Equality satisfies neither. */
  struct Inequality
  {
    NodeId node;
    Level level;
    bool above;

    Inequality
    of(const NodeId other) const
    {
      return {other, level, above};
    }

    /** The inequality that this one means for the argument of a monotone function with this
     * inverse. */
    template <typename Inverse>
    Inequality
    solved(const NodeId argument, const bool decreasing, const Inverse &inverse) const
    {
      return {argument, level.through(inverse), above != decreasing};
    }
  };

  /** Undoes a monotone function of one operand, unless the level would leave the doubles. */
  std::optional<Inequality>
  inverted(const Graph &graph, const Inequality &q);
} // namespace isoquad::internal

#endif
