#include "sources/formula/node_facts.h"

namespace isoquad::internal
{
  namespace
  {
    /** Whether a smooth step is analytic over the whole range of its operands. */
    bool
    is_analytic(const Node &node, const std::vector<Interval> &ranges, const Defects defects)
    {
      if (defects != 0 || node.op == Op::angle)
        return false;
      if (node.op == Op::sqrt || node.op == Op::pow)
        return ranges[node.a].lo > 0;
      if (node.op != Op::elementary)
        return true;
      if (node.function() == Elementary::cbrt)
        return ranges[node.a].excludes_zero();
      const Interval domain = traits(node.function()).domain, a = ranges[node.a];
      return (domain.lo == -infinity || a.lo > domain.lo) &&
             (domain.hi == infinity || a.hi < domain.hi);
    }

    Axes
    varies_along(const Node &node, const std::vector<NodeFacts::Facts> &facts)
    {
      if (node.op == Op::coordinate)
        return 1U << static_cast<unsigned int>(node.k);
      if (n_operands(node.op) == 0)
        return 0;
      const NodeFacts::Facts &a = facts[node.a], &b = facts[node.b];
      if (n_operands(node.op) == 1)
        return (node.op == Op::scale && node.k == 0) || !std::isfinite(node.k) ? 0 : a.varies_along;
      if (node.op == Op::add || node.op == Op::subtract)
        return (a.varies_along & ~b.depends_on) | (b.varies_along & ~a.depends_on);
      return node.op == Op::pow && b.depends_on == 0 && b.range.excludes_zero() ? a.varies_along
                                                                                : 0;
    }
  } // namespace

  void
  NodeFacts::add_next()
  {
    static const std::array<Box, 3> boxes = {Box{whole_line, whole_line, whole_line},
                                             box_at({0.3183, 0.5772, 0.7071}),
                                             box_at({0.6931, 0.1379, 0.4343})};
    const Node &node = graph[static_cast<NodeId>(facts.size())];
    std::array<Defects, 3> defects{};
    for (unsigned int i = 0; i < boxes.size(); ++i)
      ranges[i].push_back(enclose_step(node, ranges[i].data(), boxes[i], defects[i]));

    const Axes own = varies_along(node, facts);
    Facts next = {!is_rough(node.op),
                  is_jump(node),
                  node.op == Op::tag,
                  is_analytic(node, ranges[0], defects[0]),
                  own,
                  own,
                  false,
                  ranges[0].back()};
    for (unsigned int i = 0; i < n_operands(node.op); ++i)
      {
        const Facts &operand = facts[node.operand(i)];
        next.is_smooth = next.is_smooth && operand.is_smooth;
        next.may_jump = next.may_jump || operand.may_jump;
        next.has_tag = next.has_tag || operand.has_tag;
        next.is_analytic = next.is_analytic && operand.is_analytic;
        next.depends_on |= operand.depends_on;
      }
    // An analytic function that is constant on an open set is constant everywhere.
    next.is_never_flat =
      next.is_smooth &&
      (own != 0 || (next.is_analytic && (ranges[1].back() - ranges[2].back()).excludes_zero()));
    facts.push_back(next);
  }

  NodeFacts::Facts
  NodeFacts::operator()(const NodeId id)
  {
    while (facts.size() <= id)
      add_next();
    return facts[id];
  }
} // namespace isoquad::internal
