#include "formula/switches.h"

namespace isoquad::internal
{
  namespace
  {
    /** +1 or -1 if the step is defined and monotone in this operand on the whole line, else 0. */
    int
    direction(const Node &node, const unsigned int operand)
    {
      switch (node.op)
        {
          case Op::shift:
          case Op::tag:
          case Op::add:
          case Op::min:
          case Op::max: return 1;
          case Op::negate: return -1;
          case Op::subtract: return operand == 0 ? 1 : -1;
          case Op::scale:
          case Op::shrink: return node.k > 0 ? 1 : -1;
          case Op::elementary:
            return traits(node.function()).domain.lo == -infinity
                     ? traits(node.function()).direction
                     : 0;
          default: return 0;
        }
    }

    /** The direction in which the last of `nodes` follows `inner`, or 0 if it is not monotone. */
    int
    influence(const Graph &graph, const std::vector<NodeId> &nodes, const NodeId inner)
    {
      std::unordered_map<NodeId, int> follows = {{inner, 1}};
      for (const NodeId id : nodes)
        for (unsigned int i = 0; i < n_operands(graph[id].op); ++i)
          if (const auto operand = follows.find(graph[id].operand(i)); operand != follows.end())
            {
              const int way = operand->second * direction(graph[id], i);
              if (const auto entry = follows.emplace(id, way).first; entry->second != way)
                entry->second = 0;
            }
      return follows[nodes.back()];
    }

    NodeId
    substitute(Graph &graph,
               const std::vector<NodeId> &nodes,
               const NodeId old_node,
               const NodeId new_node)
    {
      std::unordered_map<NodeId, NodeId> image;
      for (const NodeId id : nodes)
        image[id] = id == old_node ? new_node
                                   : graph.make(graph[id].with_operands(
                                       [&](const NodeId operand) { return image[operand]; }));
      return image[nodes.back()];
    }
  } // namespace

  std::optional<Switch>
  outermost_switch(Graph &graph, const NodeId root, const unsigned int most_switches)
  {
    const std::vector<NodeId> nodes = graph.reachable({root});
    NodeId last = 0;
    unsigned int n_switches = 0;
    for (const NodeId id : nodes)
      if (is_rough(graph[id].op))
        {
          if (!is_switch(graph[id].op) || ++n_switches > most_switches)
            return {};
          last = id;
        }
    if (n_switches == 0)
      return {};

    const Node node = graph[last];
    Switch result = {node.a, node.b, node.c, 0};
    if (node.op == Op::abs)
      result = {node.a, graph.unary(Op::negate, node.a), node.a, 1};
    else if (node.op == Op::min)
      result = {graph.binary(Op::subtract, node.a, node.b), node.a, node.b, -1};
    else if (node.op == Op::max)
      result = {graph.binary(Op::subtract, node.a, node.b), node.b, node.a, 1};
    result.first = substitute(graph, nodes, last, result.first);
    result.second = substitute(graph, nodes, last, result.second);
    result.extremum *= influence(graph, nodes, last);
    return result;
  }
} // namespace isoquad::internal
