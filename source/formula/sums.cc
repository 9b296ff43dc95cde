#include "formula/sums.h"

#include "formula/builtins.h"

#include <algorithm>
#include <map>

namespace isoquad::internal
{
  namespace
  {
    struct Product
    {
      double coefficient = 1;
      std::map<NodeId, double> powers;
    };

    void
    add_factors(const Graph &graph,
                const NodeId id,
                const double power,
                unsigned int &steps_left,
                Product &product)
    {
      const Node &node = graph[id];
      const Op op = steps_left == 0 ? Op::coordinate : node.op;
      steps_left -= steps_left > 0 ? 1 : 0;
      if (op == Op::negate || op == Op::scale || op == Op::shrink)
        product.coefficient *=
          std::pow(op == Op::negate ? -1 : node.k, op == Op::shrink ? -power : power);
      else if (op == Op::multiply)
        add_factors(graph, node.b, power, steps_left, product);
      else if (op != Op::square && op != Op::integer_power)
        {
          product.powers[id] += power;
          return;
        }
      add_factors(graph, node.a,
                  power * (op == Op::square ? 2 : (op == Op::integer_power ? node.k : 1)),
                  steps_left, product);
    }

    NodeId
    node_of(Graph &graph, const Product &product)
    {
      NodeId result = graph.constant(product.coefficient);
      for (const auto &[factor, power] : product.powers)
        result =
          graph.binary(Op::multiply, result, graph.binary(Op::pow, factor, graph.constant(power)));
      return result;
    }
  } // namespace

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

  std::optional<SumOfCubes>
  as_sum_of_cubes(Graph &graph, const std::vector<NodeId> &terms)
  {
    std::vector<Product> products(terms.size());
    for (std::size_t i = 0; i < terms.size(); ++i)
      {
        unsigned int steps_left = 32;
        add_factors(graph, terms[i], 1, steps_left, products[i]);
        if (!std::isnormal(products[i].coefficient))
          return {};
      }
    for (std::size_t lead = 0; lead < products.size() && products.size() > 1; ++lead)
      {
        const Product &cube = products[lead];
        if (cube.powers.size() != 1 || cube.powers.begin()->second != 3)
          continue;
        std::vector<Product> rest = products;
        rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(lead));
        Product common;
        for (const auto &entry : products[lead == 0 ? 1 : 0].powers)
          if (std::all_of(rest.begin(), rest.end(),
                          [&](Product &term) { return term.powers[entry.first] >= 3; }))
            common.powers[entry.first] = 1;
        if (common.powers.empty())
          continue;
        Arguments remainders;
        for (Product &term : rest)
          {
            for (const auto &entry : common.powers)
              term.powers[entry.first] -= 3;
            remainders.push_back(node_of(graph, term));
          }
        const NodeId a = graph.unary(Op::scale, cube.powers.begin()->first,
                                     cube.coefficient > 0 ? 1 : -1),
                     b = node_of(graph, common);
        return SumOfCubes{
          a, b,
          graph.unary(Op::shrink, reduce(graph, Op::add, remainders), std::abs(cube.coefficient))};
      }
    return {};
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
    const bool may_vanish =
      own.op == Op::abs || (own.op == Op::max && (graph.constant_value(own.a) == 0. ||
                                                  graph.constant_value(own.b) == 0.));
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
