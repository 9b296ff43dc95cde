#ifndef isoquad_formula_switches_h
#define isoquad_formula_switches_h

#include "formula/graph.h"

namespace isoquad::internal
{
  /** A formula that equals `first` where `test` is negative, and `second` elsewhere. */
  struct Switch
  {
    NodeId test;
    NodeId first;
    NodeId second;
    /** +1 if the formula is also the larger of the two everywhere, -1 if the smaller, else 0. */
    int extremum;
  };

  /**
   * Takes the last switch of a formula out to the top. Nothing if it has none, more than
   * `most_switches`, or a `floor` or an `atan2`.
   */
  std::optional<Switch>
  outermost_switch(Graph &graph, NodeId root, unsigned int most_switches);
} // namespace isoquad::internal

#endif
