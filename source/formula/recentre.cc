#include "formula/recentre.h"

#include "formula/builtins.h"

#include <map>

namespace isoquad::internal
{
  namespace
  {
    using Powers = std::array<unsigned int, n_axes>;

    struct Polynomial
    {
      std::map<Powers, DoubleDouble> terms;
      unsigned int degree;
      /** The most that it could be near the center if nothing cancelled. */
      double size;
    };

    Polynomial
    as_polynomial(const DoubleDouble value)
    {
      return {{{Powers{}, value}}, 0, std::abs(value.hi)};
    }

    Polynomial
    operator+(Polynomial a, const Polynomial &b)
    {
      for (const auto &[powers, coefficient] : b.terms)
        a.terms[powers] = a.terms[powers] + coefficient;
      return {std::move(a.terms), std::max(a.degree, b.degree), a.size + b.size};
    }

    Polynomial
    operator*(const Polynomial &a, const Polynomial &b)
    {
      Polynomial product = {{}, a.degree + b.degree, a.size * b.size};
      for (const auto &[p, x] : a.terms)
        for (const auto &[q, y] : b.terms)
          {
            DoubleDouble &sum = product.terms[{p[0] + q[0], p[1] + q[1], p[2] + q[2]}];
            sum = sum + x * y;
          }
      return product;
    }

    std::optional<Polynomial>
    expand(const Node &node, const std::vector<Polynomial> &values)
    {
      constexpr double highest_degree = 12;
      if (n_operands(node.op) == 0)
        return as_polynomial({node.k});
      const Polynomial &a = values[node.a], &b = values[node.op == Op::square ? node.a : node.b];
      switch (node.op)
        {
          case Op::tag: return a;
          case Op::shift: return a + as_polynomial({node.k});
          case Op::scale: return a * as_polynomial({node.k});
          case Op::shrink: return a * as_polynomial(DoubleDouble{1} / DoubleDouble{node.k});
          case Op::negate: return a * as_polynomial({-1});
          case Op::add: return a + b;
          case Op::subtract: return a + b * as_polynomial({-1});
          case Op::square:
          case Op::multiply:
            return a.degree + b.degree <= highest_degree ? std::optional(a * b) : std::nullopt;
          case Op::integer_power:
            return a.degree * node.k <= highest_degree
                     ? std::optional(repeated_product(a, static_cast<unsigned int>(node.k)))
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
    std::vector<Polynomial> values;
    for (const Node &node : formula)
      {
        std::optional<Polynomial> next = expand(node, values);
        if (!next)
          return {};
        if (node.op == Op::coordinate)
          {
            const auto axis = static_cast<unsigned int>(node.k);
            Powers first{};
            first[axis] = 1;
            next = {{{Powers{}, {center[axis]}}, {first, {1}}}, 1, std::abs(center[axis]) + radius};
          }
        values.push_back(std::move(*next));
      }
    const Polynomial whole = values.back() + as_polynomial(-level);

    Graph graph;
    Arguments terms;
    double error = 0x1p-94 * static_cast<double>(formula.size()) * whole.size + underflow_zone;
    for (const auto &[powers, coefficient] : whole.terms)
      {
        NodeId monomial = graph.constant(1);
        for (unsigned int i = 0; i < n_axes; ++i)
          monomial = graph.binary(
            Op::multiply, monomial,
            graph.binary(Op::pow, graph.unary(Op::shift, graph.coordinate(i), -center[i]),
                         graph.constant(powers[i])));
        terms.push_back(graph.unary(Op::scale, monomial, coefficient.hi));
        error +=
          1.01 * std::abs(coefficient.lo) * std::pow(radius, powers[0] + powers[1] + powers[2]);
      }
    return error < largest
             ? std::optional(Recentred{graph.formula(reduce(graph, Op::add, terms)), error})
             : std::nullopt;
  }
} // namespace isoquad::internal
