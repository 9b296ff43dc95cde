#include "formula/specialize.h"

#include "formula/switches.h"

namespace isoquad::internal
{
  namespace
  {
    using Outcome = Decision::Outcome;

    /** Where both hold, the two sides agree. */
    Outcome
    outcome_of(const bool is_negative, const bool is_not_negative)
    {
      return is_negative ? Outcome::negative
                         : (is_not_negative ? Outcome::not_negative : Outcome::open);
    }

    Outcome
    decide(const Node &node, const Interval a, const Interval b)
    {
      switch (node.op)
        {
          case Op::abs: return outcome_of(a.hi <= 0, a.lo >= 0);
          case Op::min:
          case Op::max: return outcome_of(a.hi <= b.lo, b.hi <= a.lo);
          case Op::select: return outcome_of(a.hi < 0, a.lo >= 0);
          case Op::floor:
          case Op::fract:
            {
              const double n_stairs = std::floor(a.hi) - std::floor(a.lo);
              return n_stairs <= 1 ? outcome_of(n_stairs == 0, false) : Outcome::left;
            }
          default:
            return meets_cut(a, b) && b.hi >= 0 ? Outcome::left
                                                : outcome_of(!meets_cut(a, b), false);
        }
    }

    /** The middle of a half plane that holds a rectangle clear of the origin. */
    double
    quarter_turns(const Interval y, const Interval x)
    {
      return x.lo > 0 ? 0 : (y.lo > 0 ? 1 : (y.hi < 0 ? -1 : 2));
    }

    NodeId
    rebuild(Graph &graph, const Node &node, const Decision &decision)
    {
      if (decision.outcome == Outcome::left)
        return graph.make(node);
      const bool open = decision.outcome == Outcome::open;
      if (is_stair(node.op))
        {
          const NodeId below = graph.constant(decision.value),
                       above = graph.constant(decision.value + 1);
          const NodeId whole =
            open ? graph.select(graph.unary(Op::shift, node.a, -decision.value - 1), below, above)
                 : below;
          return node.op == Op::floor ? whole : graph.binary(Op::subtract, node.a, whole);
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
      return open ? graph.make(node) : side_of(graph, node, decision.outcome == Outcome::negative);
    }
  } // namespace

  std::optional<NodeId>
  without_idle_switch(Graph &graph, const Node &node, const Interval a, const Interval b)
  {
    const Outcome outcome = decide(node, a, b);
    return outcome != Outcome::open
             ? std::optional(side_of(graph, node, outcome == Outcome::negative))
             : std::nullopt;
  }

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
            const Outcome outcome = decide(node, ranges[node.a], ranges[node.b]);
            const double value =
              is_stair(node.op)
                ? std::floor(ranges[node.a].lo)
                : (node.op == Op::atan2 ? quarter_turns(ranges[node.a], ranges[node.b]) : 0);
            decisions.list.push_back({i, outcome, outcome != Outcome::left ? value : 0});

            if (outcome < Outcome::open && node.op != Op::atan2 && node.op != Op::fract)
              {
                if (node.op != Op::floor)
                  needed[operand_of_side(node, outcome == Outcome::negative)] = true;
                continue;
              }
          }
        for (unsigned int j = 0; j < n_operands(node.op); ++j)
          needed[node.operand(j)] = true;
      }
    // A floor waits for the floors and the cuts within it, after which its operand has a narrow
    // range, or is a constant.
    std::vector<bool> must_wait(formula.size());
    auto next = decisions.list.rbegin();
    for (NodeId i = 0; next != decisions.list.rend(); ++i)
      {
        const Op op = formula[i].op;
        for (unsigned int j = 0; j < n_operands(op); ++j)
          must_wait[i] = must_wait[i] || must_wait[formula[i].operand(j)];
        if (next->step != i)
          continue;
        Decision &decision = *next++;
        if (must_wait[i] && is_stair(op) && decision.outcome == Outcome::open)
          decision = {i, Outcome::left, 0};
        const bool is_open = decision.outcome >= Outcome::open;
        must_wait[i] = must_wait[i] || (is_open && !is_switch(op));
        decisions.n_open += is_open ? 1 : 0;
        decisions.is_progress = decisions.is_progress || !is_open ||
                                (decision.outcome == Outcome::open && !is_switch(op));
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
