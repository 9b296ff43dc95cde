#include "formula/derivative.h"

namespace isoquad::internal
{
  namespace
  {
    /** The derivative of the elementary function at node `id` by its argument. */
    NodeId
    outer_derivative(Graph &g, const NodeId id)
    {
      const Node node = g[id];
      const NodeId a = node.a;
      const auto over = [&](const double k, const NodeId b) {
        return g.binary(Op::divide, g.constant(k), b);
      };
      const auto square_plus = [&](const NodeId b, const double k) {
        return g.unary(Op::shift, g.unary(Op::square, b), k);
      };
      const auto logarithm = [&](const double base) {
        return over(1, g.binary(Op::multiply, a, g.call(Elementary::log, g.constant(base))));
      };
      const auto one_minus_square = [&] { return g.unary(Op::negate, square_plus(a, -1)); };
      switch (node.function())
        {
          case Elementary::exp: return id;
          case Elementary::log: return over(1, a);
          case Elementary::log2: return logarithm(2);
          case Elementary::log10: return logarithm(10);
          case Elementary::sin: return g.call(Elementary::cos, a);
          case Elementary::cos: return g.unary(Op::negate, g.call(Elementary::sin, a));
          case Elementary::tan: return square_plus(id, 1);
          case Elementary::asin: return over(1, g.unary(Op::sqrt, one_minus_square()));
          case Elementary::acos: return over(-1, g.unary(Op::sqrt, one_minus_square()));
          case Elementary::atan: return over(1, square_plus(a, 1));
          case Elementary::sinh: return g.call(Elementary::cosh, a);
          case Elementary::cosh: return g.call(Elementary::sinh, a);
          case Elementary::tanh: return g.unary(Op::square, over(1, g.call(Elementary::cosh, a)));
          case Elementary::asinh: return over(1, g.unary(Op::sqrt, square_plus(a, 1)));
          case Elementary::acosh: return over(1, g.unary(Op::sqrt, square_plus(a, -1)));
          case Elementary::atanh: return over(1, one_minus_square());
          case Elementary::cbrt: return over(1, g.unary(Op::scale, g.unary(Op::square, id), 3));
          case Elementary::erfc: break;
        }
      return g.unary(Op::scale,
                     g.call(Elementary::exp, g.unary(Op::negate, g.unary(Op::square, a))),
                     -2 / std::sqrt(pi));
    }

    /** The derivative of node `id`, where `d` holds its operands' derivatives in their place. */
    NodeId
    derivative_of(Graph &g, const NodeId id, const Node &d)
    {
      const Node node = g[id];
      const NodeId a = node.a, b = node.b;
      const auto times = [&](const NodeId outer, const NodeId inner) {
        return g.binary(Op::chain, outer, inner);
      };
      const auto power_rule = [&](const NodeId exponent) {
        const NodeId lowered = g.binary(Op::pow, a, g.unary(Op::shift, exponent, -1));
        return times(g.binary(Op::multiply, exponent, lowered), d.a);
      };
      const auto quotient = [&](const NodeId left, const NodeId right, const NodeId denominator) {
        return times(g.binary(Op::divide, g.constant(1), denominator),
                     g.binary(Op::subtract, left, right));
      };
      const auto choose = [&](const NodeId test, const NodeId left, const NodeId right) {
        return left == right ? left : g.select(test, left, right);
      };
      switch (node.op)
        {
          case Op::shift:
          case Op::tag:
          case Op::require:
          case Op::fract: return d.a;
          case Op::scale:
          case Op::shrink:
          case Op::negate:
          case Op::add:
          case Op::subtract: return g.make(d);
          case Op::square: return times(g.unary(Op::scale, a, 2), d.a);
          case Op::integer_power: return power_rule(g.constant(node.k));
          case Op::sqrt: return times(g.binary(Op::divide, g.constant(0.5), id), d.a);
          case Op::elementary: return times(outer_derivative(g, id), d.a);
          case Op::abs: return choose(a, g.unary(Op::negate, d.a), d.a);
          case Op::multiply:
          case Op::chain:
            {
              const NodeId left = times(b, d.a);
              return g.binary(Op::add, left, times(a, d.b));
            }
          case Op::divide: return quotient(d.a, times(id, d.b), b);
          case Op::pow:
            {
              const NodeId by_base = power_rule(b);
              return g.binary(Op::add, by_base,
                              times(g.binary(Op::multiply, id, g.call(Elementary::log, a)), d.b));
            }
          case Op::atan2:
          case Op::angle:
            {
              const NodeId left = times(b, d.a), right = times(a, d.b),
                           a_squared = g.unary(Op::square, a);
              return quotient(left, right, g.binary(Op::add, a_squared, g.unary(Op::square, b)));
            }
          case Op::min: return choose(g.binary(Op::subtract, a, b), d.a, d.b);
          case Op::max: return choose(g.binary(Op::subtract, a, b), d.b, d.a);
          case Op::select: return choose(a, d.b, d.c);
          default: return g.constant(0);
        }
    }
  } // namespace

  NodeId
  differentiate(Graph &graph, const NodeId root, const unsigned int axis)
  {
    std::unordered_map<NodeId, NodeId> derivatives;
    for (const NodeId id : graph.reachable({root}))
      {
        const Node node = graph[id];
        derivatives[id] =
          node.op == Op::coordinate
            ? graph.constant(node.k == axis ? 1 : 0)
            : derivative_of(graph, id, node.with_operands([&](const NodeId operand) {
                return derivatives[operand];
              }));
      }
    return derivatives[root];
  }
} // namespace isoquad::internal
