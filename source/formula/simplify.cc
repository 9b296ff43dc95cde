#include "formula/simplify.h"

#include "formula/identities.h"
#include "formula/specialize.h"
#include "formula/tape.h"

#include <unordered_map>

namespace isoquad::internal
{
  namespace
  {
    using Ranges = std::unordered_map<NodeId, Interval>;

    /** The range of a step from those of its operands. */
    Interval
    enclose_anywhere(const Node &node, Ranges &ranges, Defects *const defects = nullptr)
    {
      std::array<Interval, 3> operands{};
      for (unsigned int i = 0; i < n_operands(node.op); ++i)
        operands[i] = ranges.try_emplace(node.operand(i), whole_line).first->second;
      Defects ignored = 0;
      return enclose_step({node.op, 0, 1, 2, node.op == Op::divide ? 1 : node.k}, operands.data(),
                          {whole_line, whole_line, whole_line},
                          defects != nullptr ? *defects : ignored);
    }

    /** Narrows the operands of a step to what its own range leaves possible. */
    void
    narrow_operands(const Node &node, const Interval own, Ranges &ranges)
    {
      if (node.op == Op::negate || node.op == Op::tag)
        narrow(ranges[node.a], node.op == Op::tag ? own : -own);
      else if (node.op == Op::shift)
        narrow(ranges[node.a], own - exactly(node.k));
      else if (node.op == Op::scale && std::isnormal(node.k))
        narrow(ranges[node.a], own / exactly(node.k));
      else if (node.op == Op::min || node.op == Op::max)
        for (const auto &[operand, other] : {std::pair(node.a, node.b), {node.b, node.a}})
          {
            // If the other operand cannot be the result, this one is.
            const bool is_result = ranges[other].lo > own.hi || ranges[other].hi < own.lo;
            narrow(ranges[operand], is_result ? own
                                              : (node.op == Op::min ? Interval{own.lo, infinity}
                                                                    : Interval{-infinity, own.hi}));
          }
    }

    /** sqrt(a^2) is abs(a), and so on for other powers. */
    std::optional<NodeId>
    root_of_even_power(Graph &graph, const Node &node)
    {
      if (node.op != Op::sqrt && (node.op != Op::pow || !graph.constant_value(node.b)))
        return {};
      const Node base = graph[node.a];
      const double outer = node.op == Op::sqrt ? 0.5 : graph[node.b].k,
                   inner = base.op == Op::square ? 2 : (base.op == Op::integer_power ? base.k : 1);
      if (std::fmod(inner, 2) != 0 || !(outer > 0) || std::fma(inner, outer, -(inner * outer)) != 0)
        return {};
      const NodeId size = graph.unary(Op::abs, base.a);
      return graph.binary(Op::pow, size, graph.constant(inner * outer));
    }

    /** The function with each Op::angle made an atan2 again. */
    NodeId
    with_true_angles(Graph &graph, const NodeId root)
    {
      return graph.rebuild(root, [&](NodeId, Node node) {
        node.op = node.op == Op::angle ? Op::atan2 : node.op;
        return graph.make(node);
      });
    }

    /** acos(cos(a)) and asin(sin(a)) are zigzags, whose slopes are finite although those of their
     * steps are not. */
    std::optional<NodeId>
    as_zigzag(Graph &graph, const Node &node)
    {
      const Node inner = graph[node.a];
      const bool is_even = node.function() == Elementary::acos;
      if (inner.op != Op::elementary || (!is_even && node.function() != Elementary::asin) ||
          inner.function() != (is_even ? Elementary::cos : Elementary::sin))
        return {};
      const NodeId turns = graph.unary(
                     Op::shift, graph.unary(Op::shrink, with_true_angles(graph, inner.a), 2 * pi),
                     is_even ? 0.5 : 0.25),
                   zigzag = graph.unary(
                     Op::abs, graph.unary(Op::shift, graph.unary(Op::fract, turns), -0.5));
      return graph.unary(Op::shift, graph.unary(Op::scale, zigzag, is_even ? 2 * pi : -2 * pi),
                         is_even ? 0 : pi / 2);
    }

    /** The cosine of a multiple of abs(a) has no kink. */
    std::optional<NodeId>
    without_sign(Graph &graph, const Node &node)
    {
      NodeId inner = node.a;
      while (graph[inner].op >= Op::scale && graph[inner].op <= Op::negate)
        inner = graph[inner].a;
      return graph[inner].op == Op::abs
               ? std::optional(
                   graph.call(Elementary::cos, graph.substitute(node.a, inner, graph[inner].a)))
               : std::nullopt;
    }

    /** a + abs(a) is 2 max(a, 0), and so on. */
    std::optional<NodeId>
    as_ramp(Graph &graph, const Node &node)
    {
      const bool is_first = graph[node.a].op == Op::abs && graph[node.a].a == node.b;
      if (!is_first && (graph[node.b].op != Op::abs || graph[node.b].a != node.a))
        return {};
      const NodeId ramp = graph.binary(node.op == Op::add ? Op::max : Op::min,
                                       is_first ? node.b : node.a, graph.constant(0));
      return graph.unary(Op::scale, ramp, is_first && node.op == Op::subtract ? -2 : 2);
    }

    /** A remainder such as a - p * floor(a / p) through `fract`, whose range is known however wide
     * that of a is. */
    std::optional<NodeId>
    as_remainder(Graph &graph, const Node &node, unsigned int &tries_left)
    {
      for (unsigned int i = 0; i < 2; ++i)
        {
          NodeId whole = node.operand(i);
          for (unsigned int depth = 0;
               depth < 8 && graph[whole].op >= Op::shift && graph[whole].op <= Op::negate; ++depth)
            whole = graph[whole].a;
          if (graph[whole].op != Op::floor || tries_left == 0)
            continue;
          --tries_left;
          const NodeId argument = graph[whole].a, own = graph.make(node);
          if (const std::optional<Relation> relation =
                relation_of(graph, own, graph.binary(Op::subtract, argument, whole)))
            return graph.unary(
              Op::shift, graph.unary(Op::scale, graph.unary(Op::fract, argument), relation->factor),
              relation->offset);
        }
      return {};
    }
  } // namespace

  Interval
  range_given(const Graph &graph,
              const NodeId root,
              const NodeId test,
              const bool is_negative,
              const bool must_be_defined)
  {
    const std::vector<NodeId> nodes = graph.reachable({root, test});
    Ranges ranges;
    for (const NodeId id : nodes)
      ranges[id] = enclose_anywhere(graph[id], ranges);
    // A value nearer to zero than this is rounding.
    narrow(ranges[test],
           is_negative ? Interval{-infinity, -underflow_zone} : Interval{0, infinity});
    const std::vector<NodeId> within_test = graph.reachable({test});
    for (auto id = within_test.rbegin(); id != within_test.rend(); ++id)
      narrow_operands(graph[*id], ranges[*id], ranges);
    Defects defects = 0;
    for (const NodeId id : nodes)
      narrow(ranges[id],
             enclose_anywhere(graph[id], ranges,
                              std::binary_search(within_test.begin(), within_test.end(), id) ||
                                  !must_be_defined
                                ? nullptr
                                : &defects));
    return (defects & may_be_undefined) == 0 ? ranges[root] : whole_line;
  }

  NodeId
  simplify(Graph &graph, const NodeId root)
  {
    unsigned int tries_left = 256;
    Ranges ranges;
    return graph.rebuild(root, [&](const NodeId id, const Node &node) {
      const Node old = graph[id];
      ranges[id] = enclose_anywhere(old, ranges);
      std::optional<NodeId> simpler = root_of_even_power(graph, node);
      if (node.op == Op::square && graph[node.a].op == Op::sqrt)
        simpler = graph[node.a].a;
      else if (node.op == Op::elementary)
        simpler =
          node.function() == Elementary::cos ? without_sign(graph, node) : as_zigzag(graph, node);
      else if ((node.op == Op::add || node.op == Op::subtract) && !(simpler = as_ramp(graph, node)))
        simpler = as_remainder(graph, node, tries_left);
      else if (is_switch(old.op))
        simpler = without_idle_switch(graph, node, ranges[old.a],
                                      old.op != Op::abs ? ranges[old.b] : whole_line);
      return simpler ? *simpler : graph.make(node);
    });
  }
} // namespace isoquad::internal
