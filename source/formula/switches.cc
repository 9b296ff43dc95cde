#include "formula/switches.h"
#include "formula/identities.h"

#include <algorithm>
#include <unordered_set>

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

    /** The operands of roots and other powers, and what they are positive multiples of. */
    std::unordered_set<NodeId>
    under_roots(const Graph &graph, const std::vector<NodeId> &nodes)
    {
      std::unordered_set<NodeId> found;
      for (auto id = nodes.rbegin(); id != nodes.rend(); ++id)
        if (const Node &node = graph[*id];
            node.op == Op::sqrt || node.op == Op::pow ||
            (found.count(*id) != 0 && (node.op == Op::scale || node.op == Op::shrink) &&
             node.k > 0))
          found.insert(node.a);
      return found;
    }

    /** The last of `nodes`, with some switches replaced by the side that the given sign of their
     * test picks. */
    NodeId
    substitute(Graph &graph,
               const std::vector<NodeId> &nodes,
               const std::unordered_map<NodeId, bool> &test_is_negative)
    {
      const std::unordered_set<NodeId> under_root = under_roots(graph, nodes);
      return graph.rebuild(nodes.back(), [&](const NodeId id, Node node) {
        if (const auto choice = test_is_negative.find(id); choice != test_is_negative.end())
          {
            const NodeId side = side_of(graph, node, choice->second);
            // A side must keep a value where the other one is used.
            return is_ramp(graph, node) && under_root.count(id) != 0 ? graph.unary(Op::abs, side)
                                                                     : side;
          }
        // A proof of continuity does not carry over to other operands.
        if (const Node &old = graph[id];
            node.op == Op::select && (node.a != old.a || node.b != old.b || node.c != old.c))
          node.k = 0;
        return graph.make(node);
      });
    }

    bool
    may_jump_within(const Graph &graph, const NodeId root)
    {
      const std::vector<NodeId> nodes = graph.reachable({root});
      return std::any_of(nodes.begin(), nodes.end(),
                         [&](const NodeId id) { return is_jump(graph[id]); });
    }

    /** The switches among `nodes` that lift_switches() takes out, in ascending order. */
    std::vector<NodeId>
    liftable(const Graph &graph, const std::vector<NodeId> &nodes, const bool also_kinks)
    {
      const std::unordered_set<NodeId> under_root = under_roots(graph, nodes);
      std::vector<NodeId> found;
      for (const NodeId id : nodes)
        if (is_switch(graph[id].op) &&
            (is_jump(graph[id]) ||
             (also_kinks && (graph[id].op != Op::abs || under_root.count(id) == 0))))
          found.push_back(id);
      return found;
    }
  } // namespace

  NodeId
  test_of(Graph &graph, const NodeId id)
  {
    const Node node = graph[id];
    return node.op == Op::min || node.op == Op::max ? graph.binary(Op::subtract, node.a, node.b)
                                                    : node.a;
  }

  NodeId
  side_of(Graph &graph, const Node &node, const bool test_is_negative)
  {
    return node.op == Op::abs && test_is_negative ? graph.unary(Op::negate, node.a)
                                                  : operand_of_side(node, test_is_negative);
  }

  std::optional<Corner>
  outermost_corner(Graph &graph, const NodeId root)
  {
    const std::vector<NodeId> nodes = graph.reachable({root});
    // One long `max` gives a surface for each of its terms, but two give one for each pair.
    const bool is_long = std::count_if(nodes.begin(), nodes.end(), [&](const NodeId id) {
                           return is_switch(graph[id].op);
                         }) > most_lifted_switches;
    std::unordered_set<NodeId> exposed = {root};
    std::optional<NodeId> last;
    for (auto id = nodes.rbegin(); id != nodes.rend(); ++id)
      if (const Node &node = graph[*id]; exposed.count(*id) != 0 && is_switch(node.op))
        {
          if (node.op == Op::select || (is_long && last) || influence(graph, nodes, *id) == 0)
            return {};
          last = last.value_or(*id);
        }
      else
        for (unsigned int i = 0; i < n_operands(node.op) && exposed.count(*id) != 0; ++i)
          exposed.insert(node.operand(i));
    if (!last)
      return {};
    const NodeId first = substitute(graph, nodes, {{*last, true}});
    return Corner{first, substitute(graph, nodes, {{*last, false}}),
                  (graph[*last].op == Op::min ? -1 : 1) * influence(graph, nodes, *last)};
  }

  NodeId
  lift_switches(Graph &graph, const NodeId root, const bool also_kinks)
  {
    const std::vector<NodeId> nodes = graph.reachable({root}),
                              switches = liftable(graph, nodes, also_kinks);
    if (switches.empty() || switches.size() > most_lifted_switches)
      return root;
    const NodeId test = test_of(graph, switches.back());
    // Switches whose tests are multiples of each other switch together.
    std::array<std::unordered_map<NodeId, bool>, 2> test_is_negative;
    bool is_kink = true;
    for (const NodeId id : switches)
      if (const std::optional<Relation> relation = id == switches.back()
                                                     ? Relation{1, 0, true}
                                                     : relation_of(graph, test_of(graph, id), test);
          relation && relation->is_multiple && (relation->factor > 0 || !is_jump(graph[id])))
        {
          test_is_negative[0][id] = relation->factor > 0;
          test_is_negative[1][id] = relation->factor < 0;
          is_kink = is_kink && !is_jump(graph[id]);
        }
    const NodeId first = substitute(graph, nodes, test_is_negative[0]),
                 second = substitute(graph, nodes, test_is_negative[1]);
    const NodeId below = lift_switches(graph, first, also_kinks);
    if (sign_of_difference(graph, first, second, test) == 0)
      return below;
    const NodeId above = lift_switches(graph, second, also_kinks);
    const bool is_continuous = !may_jump_within(graph, below) && !may_jump_within(graph, above) &&
                               !may_jump_within(graph, test) &&
                               (is_kink || agree_where_zero(graph, first, second, test));
    return graph.make({Op::select, test, below, above, is_continuous ? 1. : 0.});
  }
} // namespace isoquad::internal
