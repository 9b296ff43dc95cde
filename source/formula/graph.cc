#include "formula/graph.h"
#include "arithmetic/double_double.h"

#include <isoquad/exceptions.h>

#include <boost/container_hash/hash.hpp>

#include <queue>

namespace isoquad::internal
{
  namespace
  {
    /** Whether a step on constants is known to give its result without rounding. */
    bool
    is_exact(const Node &node, const double a, const double b)
    {
      const double other = n_operands(node.op) == 1 ? node.k : b;
      const auto multiplies = [](const double x, const double y) {
        return x == 0 || y == 0 || (std::isnormal(x * y) && std::fma(x, y, -(x * y)) == 0);
      };
      switch (node.op)
        {
          case Op::negate:
          case Op::tag: return true;
          case Op::shift:
          case Op::add: return exact_sum(a, other).lo == 0;
          case Op::subtract: return exact_sum(a, -other).lo == 0;
          case Op::scale:
          case Op::multiply:
          case Op::chain: return multiplies(a, other);
          case Op::shrink:
          case Op::divide: return std::fma(a / other, other, -a) == 0;
          default: return false;
        }
    }
  } // namespace

  std::size_t
  Graph::Identity::operator()(const Node &node) const
  {
    std::size_t seed = std::hash<double>()(node.k);
    for (const NodeId part : {static_cast<NodeId>(node.op), node.a, node.b, node.c})
      boost::hash_combine(seed, part);
    return seed;
  }

  bool
  Graph::Identity::operator()(const Node &left, const Node &right) const
  {
    return left.op == right.op && left.a == right.a && left.b == right.b && left.c == right.c &&
           left.k == right.k;
  }

  std::optional<double>
  Graph::constant_value(const NodeId id) const
  {
    return nodes[id].op == Op::constant ? std::optional(nodes[id].k) : std::nullopt;
  }

  NodeId
  Graph::make(const Node &node)
  {
    if (const std::optional<NodeId> simpler = simplify(node))
      return *simpler;
    const auto [entry, is_new] = ids.emplace(node, size());
    if (is_new)
      nodes.push_back(node);
    return entry->second;
  }

  std::optional<NodeId>
  Graph::simplify(const Node &node)
  {
    const unsigned int n = n_operands(node.op);
    if (n == 0 || node.op == Op::parameter || node.op == Op::require)
      return {};
    const Node a = nodes[node.a], b = nodes[node.b];
    if (node.op == Op::select)
      {
        if (a.op == Op::constant)
          return a.k < 0 ? node.b : (a.k >= 0 ? node.c : node.a);
        // A comparison is a choice between two constants; choosing by it is choosing by its test.
        if (a.op == Op::select && constant_value(a.b) && constant_value(a.c))
          return select(a.a, select(a.b, node.b, node.c), select(a.c, node.b, node.c));
        return {};
      }
    if (a.op == Op::constant && (n == 1 || b.op == Op::constant) &&
        (!folds_exactly || is_exact(node, a.k, b.k)))
      return constant(apply(node, a.k, b.k, 0));
    if (n == 1 && a.op == Op::select && constant_value(a.b) && constant_value(a.c) &&
        node.op != Op::tag)
      return select(a.a, unary(node.op, a.b, node.k), unary(node.op, a.c, node.k));

    switch (node.op)
      {
        case Op::negate: return a.op == Op::negate ? std::optional(a.a) : std::nullopt;
        case Op::square:
          return a.op == Op::negate || a.op == Op::abs ? std::optional(unary(Op::square, a.a))
                                                       : std::nullopt;
        case Op::min:
        case Op::max: return node.a == node.b ? std::optional(node.a) : std::nullopt;
        case Op::pow: return b.op == Op::constant ? simplify_power(node.a, b.k) : std::nullopt;
        case Op::elementary:
          if (node.function() == Elementary::sin || node.function() == Elementary::cos ||
              node.function() == Elementary::tan)
            {
              unsigned int steps_left = 64;
              if (const NodeId unwrapped = unwrap_angles(node.a, 1, steps_left);
                  unwrapped != node.a)
                return call(node.function(), unwrapped);
            }
          return {};
        default: return simplify_arithmetic(node);
      }
  }

  // Only rewrites that change no bit of any value: 0 * a stays, since a may be undefined.
  std::optional<NodeId>
  Graph::simplify_arithmetic(const Node &node)
  {
    const auto finite_value = [this](const NodeId id) {
      const std::optional<double> value = constant_value(id);
      return value && std::isfinite(*value) ? value : std::nullopt;
    };
    const std::optional<double> a = finite_value(node.a), b = finite_value(node.b);
    switch (node.op)
      {
        case Op::shift:
          if (node.k == 0)
            return node.a;
          break;
        case Op::scale:
        case Op::shrink:
          if (std::abs(node.k) == 1)
            return node.k > 0 ? node.a : unary(Op::negate, node.a);
          break;
        case Op::add:
          if (a || b)
            return a ? unary(Op::shift, node.b, *a) : unary(Op::shift, node.a, *b);
          break;
        case Op::subtract:
          if (a || b)
            return a ? unary(Op::shift, unary(Op::negate, node.b), *a)
                     : unary(Op::shift, node.a, -*b);
          break;
        case Op::chain:
          if (b == 0.)
            return node.b;
          [[fallthrough]];
        case Op::multiply:
          if (a || b)
            return a ? unary(Op::scale, node.b, *a) : unary(Op::scale, node.a, *b);
          if (node.a == node.b)
            return unary(Op::square, node.a);
          break;
        case Op::divide:
          if (b && *b != 0)
            return unary(Op::shrink, node.a, *b);
          break;
        default: break;
      }
    return {};
  }

  std::optional<NodeId>
  Graph::simplify_power(const NodeId base, const double exponent)
  {
    if (exponent == 0.5)
      return unary(Op::sqrt, base);
    if (exponent != std::floor(exponent) || std::abs(exponent) > 1e9)
      return {};
    if (exponent < 0)
      return binary(Op::divide, constant(1), binary(Op::pow, base, constant(-exponent)));
    if (exponent < 2)
      return exponent == 0 ? constant(1) : base;
    if (nodes[base].op == Op::abs && std::fmod(exponent, 2) == 0)
      return simplify_power(nodes[base].a, exponent);
    return exponent == 2 ? unary(Op::square, base) : unary(Op::integer_power, base, exponent);
  }

  // Follows the argument of a periodic function through sums and constant factors. An atan2 that
  // enters it a whole number of times may be off by a full turn, and so needs no cut.
  NodeId
  Graph::unwrap_angles(const NodeId id, double factor, unsigned int &steps_left)
  {
    if (steps_left == 0)
      return id;
    --steps_left;
    Node node = nodes[id];
    switch (node.op)
      {
        case Op::atan2:
          return factor == std::floor(factor) ? binary(Op::angle, node.a, node.b) : id;
        case Op::add:
        case Op::subtract: node.b = unwrap_angles(node.b, factor, steps_left); break;
        case Op::scale: factor *= node.k; break;
        case Op::shrink: factor /= node.k; break;
        case Op::shift:
        case Op::negate: break;
        default: return id;
      }
    node.a = unwrap_angles(node.a, factor, steps_left);
    return make(node);
  }

  NodeId
  Graph::import(const Formula &formula, const Rewrite &rewrite)
  {
    std::vector<NodeId> mapped;
    mapped.reserve(formula.size());
    for (const Node &step : formula)
      {
        const Node node = step.with_operands([&](const NodeId id) { return mapped[id]; });
        mapped.push_back(rewrite ? rewrite(static_cast<NodeId>(mapped.size()), node) : make(node));
      }
    return mapped.back();
  }

  NodeId
  Graph::rebuild(const NodeId root, const Rewrite &rewrite)
  {
    std::unordered_map<NodeId, NodeId> image;
    for (const NodeId id : reachable({root}))
      image[id] =
        rewrite(id, nodes[id].with_operands([&](const NodeId operand) { return image[operand]; }));
    return image[root];
  }

  NodeId
  Graph::substitute(const NodeId root, const NodeId part, const NodeId replacement)
  {
    return rebuild(root, [&](const NodeId id, const Node &node) {
      return id == part ? replacement : make(node);
    });
  }

  std::vector<NodeId>
  Graph::reachable(const std::vector<NodeId> &roots) const
  {
    // Visiting the highest id first brings repeats together, at a cost free of the graph's size.
    std::priority_queue<NodeId> open(roots.begin(), roots.end());
    std::vector<NodeId> found;
    while (!open.empty())
      {
        const NodeId id = open.top();
        open.pop();
        if (!found.empty() && found.back() == id)
          continue;
        found.push_back(id);
        for (unsigned int i = 0; i < n_operands(nodes[id].op); ++i)
          open.push(nodes[id].operand(i));
      }
    std::reverse(found.begin(), found.end());
    return found;
  }

  Formula
  Graph::extract(std::vector<NodeId> &roots) const
  {
    const std::vector<NodeId> used = reachable(roots);
    const auto position = [&](const NodeId id) {
      return static_cast<NodeId>(std::lower_bound(used.begin(), used.end(), id) - used.begin());
    };
    Formula steps;
    steps.reserve(used.size());
    for (const NodeId id : used)
      steps.push_back(nodes[id].with_operands(position));
    std::transform(roots.begin(), roots.end(), roots.begin(), position);
    return steps;
  }

  Formula
  Graph::formula(const NodeId root) const
  {
    std::vector<NodeId> roots = {root};
    Formula steps = extract(roots);
    if (steps.size() > max_formula_steps)
      throw InputError("The formula has " + std::to_string(steps.size()) +
                       " operations; the limit is " + std::to_string(max_formula_steps) +
                       ". Simplify it, or sample it on a grid.");
    return steps;
  }
} // namespace isoquad::internal
