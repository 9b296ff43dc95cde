#ifndef isoquad_sources_formula_node_facts_h
#define isoquad_sources_formula_node_facts_h

#include "formula/tape.h"

namespace isoquad::internal
{
  /** What is known of the nodes of a graph on all of space. Nodes may be added between the
   * questions. */
  class NodeFacts
  {
  public:
    struct Facts
    {
      /** Whether it is free of switches. */
      bool is_smooth;
      /** Whether it has a switch that is not known to be continuous. */
      bool may_jump;
      bool has_tag;
      /** Whether it is analytic everywhere, which the root of a square is not. */
      bool is_analytic;
      /** The coordinates that occur in it. */
      Axes depends_on;
      /** The axes along which it is constant on no stretch of any line. */
      Axes varies_along;
      /** Whether it is proved to be constant on no open set, so that each of its level sets has no
       * volume. */
      bool is_never_flat;
      Interval range;
    };

    explicit NodeFacts(const Graph &graph)
      : graph(graph)
    {
    }

    Facts
    operator()(NodeId id);

  private:
    void
    add_next();

    const Graph &graph;
    std::vector<Facts> facts;
    /** The range of each node: on all of space, and at two points. */
    std::array<std::vector<Interval>, 3> ranges;
  };
} // namespace isoquad::internal

#endif
