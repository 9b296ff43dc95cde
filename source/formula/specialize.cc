#include "formula/specialize.h"

namespace isoquad::internal
{
  namespace
  {
    using Outcome = Decision::Outcome;

    Outcome
    outcome_of(const bool first, const bool second)
    {
      return first ? Outcome::first : (second ? Outcome::second : Outcome::open);
    }

    /** Nothing where no switch can stand for the step. */
    std::optional<Outcome>
    decide(const Node &node, const Interval a, const Interval b, const Interval own)
    {
      switch (node.op)
        {
          case Op::abs: return outcome_of(a.lo >= 0, a.hi <= 0);
          case Op::min: return outcome_of(a.hi <= b.lo, b.hi <= a.lo);
          case Op::max: return outcome_of(a.lo >= b.hi, b.lo >= a.hi);
          case Op::select: return outcome_of(a.hi < 0, a.lo >= 0);
          case Op::floor:
            return own.width() <= 1 ? std::optional(outcome_of(own.width() == 0, false))
                                    : std::nullopt;
          default:
            return meets_cut(a, b) && b.hi >= 0
                     ? std::nullopt
                     : std::optional(outcome_of(!meets_cut(a, b), false));
        }
    }

    /** The middle of a half plane that holds a rectangle clear of the origin. */
    double
    quarter_turns(const Interval y, const Interval x)
    {
      return x.lo > 0 ? 0 : (y.lo > 0 ? 1 : (y.hi < 0 ? -1 : 2));
    }

    /** The operand that a decided switch passes on. */
    NodeId
    chosen_operand(const Node &node, const Outcome outcome)
    {
      return node.op == Op::abs ? node.a
                                : node.operand((node.op == Op::select ? 1 : 0) +
                                               (outcome == Outcome::second ? 1 : 0));
    }

    NodeId
    rebuild(Graph &graph, const Node &node, const Decision &decision)
    {
      const bool open = decision.outcome == Outcome::open;
      if (node.op == Op::floor)
        {
          const NodeId below = graph.constant(decision.value),
                       above = graph.constant(decision.value + 1);
          return open
                   ? graph.select(graph.unary(Op::shift, node.a, -decision.value - 1), below, above)
                   : below;
        }
      if (node.op == Op::atan2)
        {
          const bool is_upright = std::abs(decision.value) == 1;
          const NodeId ratio = is_upright
                                 ? graph.unary(Op::negate, graph.binary(Op::divide, node.b, node.a))
                                 : graph.binary(Op::divide, node.a, node.b);
          const NodeId turned = graph.call(Elementary::atan, ratio),
                       above = graph.unary(Op::shift, turned, decision.value * pi / 2);
          return open ? graph.select(node.a, graph.unary(Op::shift, turned, -pi), above) : above;
        }
      if (open)
        return graph.make(node);
      return node.op == Op::abs && decision.outcome == Outcome::second
               ? graph.unary(Op::negate, node.a)
               : chosen_operand(node, decision.outcome);
    }
  } // namespace

  Decisions
  decide_switches(const Formula &formula, const std::vector<Interval> &ranges)
  {
    Decisions decisions;
    std::vector<bool> needed(formula.size());
    needed.back() = true;
    for (auto i = static_cast<NodeId>(formula.size()); i-- > 0;)
      {
        const Node &node = formula[i];
        if (!needed[i])
          continue;
        if (is_rough(node.op))
          {
            const std::optional<Outcome> outcome =
              decide(node, ranges[node.a], ranges[node.b], ranges[i]);
            if (!outcome)
              return {{}, 0, false};
            decisions.list.push_back(
              {i, *outcome,
               node.op == Op::floor
                 ? ranges[i].lo
                 : (node.op == Op::atan2 ? quarter_turns(ranges[node.a], ranges[node.b]) : 0)});
            decisions.n_open += outcome == Outcome::open ? 1 : 0;
            if (outcome != Outcome::open && node.op != Op::atan2)
              {
                if (node.op != Op::floor)
                  needed[chosen_operand(node, *outcome)] = true;
                continue;
              }
          }
        for (unsigned int j = 0; j < n_operands(node.op); ++j)
          needed[node.operand(j)] = true;
      }
    return decisions;
  }

  Formula
  specialize(const Formula &formula, const Decisions &decisions)
  {
    Graph graph;
    auto next = decisions.list.rbegin();
    return graph.formula(graph.import(formula, [&](const NodeId step, const Node &node) {
      return next != decisions.list.rend() && next->step == step ? rebuild(graph, node, *next++)
                                                                 : graph.make(node);
    }));
  }
} // namespace isoquad::internal
