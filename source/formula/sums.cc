#include "formula/sums.h"

#include "formula/switches.h"

#include <algorithm>
#include <map>

namespace isoquad::internal
{

  Sum
  as_sum(Graph &graph, const NodeId root)
  {
    constexpr unsigned int most_steps = 64;
    Sum sum;
    std::vector<std::pair<NodeId, double>> open = {{root, 1}};
    for (unsigned int step = 0; !open.empty(); ++step)
      {
        const auto [id, sign] = open.back();
        const Node node = graph[id];
        open.pop_back();
        if (step >= most_steps || (node.op != Op::add && node.op != Op::subtract &&
                                   node.op != Op::shift && node.op != Op::negate))
          {
            sum.terms.push_back(graph.unary(Op::scale, id, sign));
            continue;
          }
        if (node.op == Op::shift)
          sum.constants.push_back(sign * node.k);
        else if (node.op != Op::negate)
          open.emplace_back(node.b, node.op == Op::add ? sign : -sign);
        open.emplace_back(node.a, node.op == Op::negate ? -sign : sign);
      }
    return sum;
  }

  std::optional<Root>
  as_root_of_switch(const Graph &graph, const NodeId term)
  {
    const Node &node = graph[term];
    if (node.op != Op::sqrt && node.op != Op::pow)
      return {};
    const double exponent = node.op == Op::sqrt ? 0.5 : graph.constant_value(node.b).value_or(0);
    NodeId inner = node.a;
    while ((graph[inner].op == Op::scale || graph[inner].op == Op::shrink) && graph[inner].k > 0)
      inner = graph[inner].a;
    const Node &own = graph[inner];
    const bool may_vanish = own.op == Op::abs || is_ramp(graph, own);
    return may_vanish && exponent >= 0.125 && exponent < 1
             ? std::optional(Root{node.a, inner, exponent})
             : std::nullopt;
  }

  std::optional<double>
  weight_in(const Graph &graph, const NodeId root, const NodeId part)
  {
    std::map<NodeId, double> weights = {{part, 1}};
    for (const NodeId id : graph.reachable({root}))
      {
        const Node &node = graph[id];
        const auto weight = [&](const unsigned int i) {
          return i < n_operands(node.op) && weights.count(node.operand(i)) != 0
                   ? weights[node.operand(i)]
                   : 0;
        };
        if (id <= part || (weight(0) == 0 && weight(1) == 0 && weight(2) == 0))
          continue;
        if (node.op == Op::add || node.op == Op::subtract)
          weights[id] = weight(0) + (node.op == Op::add ? 1 : -1) * weight(1);
        else if (node.op >= Op::shift && node.op <= Op::negate)
          weights[id] = node.op == Op::shift ? weight(0) : apply(node, weight(0), 0, 0);
        else
          return {};
        if (!std::isnormal(weights[id]))
          return {};
      }
    return weights[root];
  }
} // namespace isoquad::internal
