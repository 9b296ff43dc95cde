#include "sources/formula/inequality.h"

namespace isoquad::internal
{
  std::optional<Inequality>
  inverted(const Graph &graph, const Inequality &q)
  {
    // The stated range of a function is too wide by less than this share.
    constexpr double range_excess = 0x1p-40;
    const Node node = graph[q.node];
    const double k = node.k;
    using Real = long double;
    const Interval level = q.level.range();
    std::optional<Inequality> inner;
    if (node.op == Op::shift)
      inner = {node.a, q.level.plus(-k), q.above};
    else if (node.op == Op::negate)
      inner = {node.a, -q.level, !q.above};
    else if (node.op == Op::scale || node.op == Op::shrink)
      inner =
        q.solved(node.a, k < 0, [&](const Real v) { return node.op == Op::scale ? v / k : v * k; });
    else if (node.op == Op::sqrt && level.lo >= 0)
      inner = q.solved(node.a, false, [](const Real v) { return v * v; });
    else if (const double p = node.op == Op::pow ? graph.constant_value(node.b).value_or(0) : 0;
             p >= 0.125 && p < largest && level.lo >= 0)
      inner = q.solved(node.a, false, [&](const Real v) { return std::pow(v, 1.L / p); });
    else if (node.op == Op::integer_power && std::fmod(k, 2) == 1)
      inner = q.solved(node.a, false, [&](const Real v) {
        return std::copysign(std::pow(std::abs(v), 1.L / k), v);
      });
    else if (node.op == Op::elementary)
      // Beyond the function's range, its inverse belongs to another sheet of it. The stated
      // range is a little too wide.
      if (const ElementaryTraits &f = traits(node.function());
          f.inverse != nullptr && level.lo > f.range.lo * (f.range.lo < 0 ? 1 - range_excess : 1) &&
          level.hi < f.range.hi * (1 - range_excess))
        inner = q.solved(node.a, f.direction < 0, f.inverse);
    if (!inner || !std::isfinite(inner->level.error))
      return {};
    const bool exact_zero =
      inner->level.value == 0 && (q.level.value == 0 || node.op == Op::shift ||
                                  (node.op == Op::elementary && q.level.value == 1));
    return exact_zero || std::isnormal(inner->level.rounded()) ? inner : std::nullopt;
  }
} // namespace isoquad::internal
