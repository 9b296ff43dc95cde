#include "formula/recentre.h"

#include "formula/builtins.h"
#include "formula/expansion.h"

#include <map>

namespace isoquad::internal
{
  namespace
  {
    /** Unlike combined(), it drops no term, however they cancel. */
    Expansion
    sum_of(Expansion a, const Expansion &b)
    {
      for (const auto &[atoms, term] : b)
        a[atoms] = a[atoms] + term;
      return a;
    }

    /** Multiplies a step out, in the distances from the center along the axes. */
    std::optional<Expansion>
    expand(const Node &node, const std::vector<Expansion> &values, const Vector &center)
    {
      constexpr double highest_degree = 12;
      if (const auto axis = static_cast<NodeId>(node.op == Op::coordinate ? node.k : 0);
          node.op == Op::coordinate)
        return sum_of(constant_expansion(center[axis]), atom_expansion(axis));
      if (n_operands(node.op) == 0)
        return constant_expansion(node.k);

      const Expansion &a = values[node.a], &b = values[node.op == Op::square ? node.a : node.b];
      if (const std::optional<DoubleDouble> factor = factor_of(node))
        return product_of(a, constant_expansion(*factor));
      switch (node.op)
        {
          case Op::shift: return sum_of(a, constant_expansion(node.k));
          case Op::add: return sum_of(a, b);
          case Op::subtract: return sum_of(a, product_of(b, constant_expansion(-1.)));
          case Op::square:
          case Op::multiply:
            return static_cast<double>(degree_of(a) + degree_of(b)) <= highest_degree
                     ? std::optional(product_of(a, b))
                     : std::nullopt;
          case Op::integer_power:
            return static_cast<double>(std::max<std::size_t>(degree_of(a), 1)) * node.k <=
                       highest_degree
                     ? std::optional(power_of(a, static_cast<unsigned int>(node.k)))
                     : std::nullopt;
          default: return {};
        }
    }
  } // namespace

  std::optional<Recentred>
  recentre(const Formula &formula,
           const DoubleDouble level,
           const Vector &center,
           const double radius)
  {
    std::vector<Expansion> values;
    for (const Node &node : formula)
      {
        std::optional<Expansion> next = expand(node, values, center);
        if (!next)
          return {};
        values.push_back(std::move(*next));
      }

    Graph graph;
    Arguments terms = {graph.constant(0)};
    double error = underflow_zone;
    for (const auto &[atoms, coefficient] : sum_of(values.back(), constant_expansion(-level)))
      {
        NodeId monomial = graph.constant(1);
        for (unsigned int i = 0; i < n_axes; ++i)
          monomial = graph.binary(
            Op::multiply, monomial,
            graph.binary(
              Op::pow, graph.unary(Op::shift, graph.coordinate(i), -center[i]),
              graph.constant(static_cast<double>(std::count(atoms.begin(), atoms.end(), i)))));
        terms.push_back(graph.unary(Op::scale, monomial, coefficient.value.hi));
        // Each step may lose this share of the terms, whose sum is all that the coefficient could
        // be if nothing cancelled.
        constexpr double step_error = 0x1p-94;
        error += (1.01 * std::abs(coefficient.value.lo) +
                  step_error * static_cast<double>(formula.size()) *
                    std::max(coefficient.size, coefficient.whole_size)) *
                 std::pow(radius, atoms.size());
      }
    return error < largest
             ? std::optional(Recentred{graph.formula(reduce(graph, Op::add, terms)), error})
             : std::nullopt;
  }
} // namespace isoquad::internal
