#include "formula/sensitivity.h"

#include "formula/derivative.h"
#include "formula/tape.h"

namespace isoquad::internal
{

  namespace
  {
    /** The derivatives of a step by its operands. The second ones are by the first two operands. */
    struct Partials
    {
      Vector first;
      std::array<std::array<double, 2>, 2> second;
    };

    /** The derivatives of one kind of step, as formulas whose coordinates are the operands. */
    class StepRule
    {
    public:
      explicit StepRule(const Node &kind)
      {
        Graph graph;
        const NodeId root = graph.make(Node{kind.op, 0, 1, 2, kind.k}.with_operands(
          [&](const NodeId i) { return graph.coordinate(i); }));
        for (unsigned int i = 0; i < n_axes; ++i)
          {
            const NodeId slope = differentiate(graph, root, i);
            first[i] = graph.formula(slope);
            for (unsigned int j = i; j < 2; ++j)
              second[i + j] = graph.formula(differentiate(graph, slope, j));
          }
      }

      Partials
      at(const Vector &x) const
      {
        const auto value = [&](const Formula &formula) {
          return formula.back().op == Op::constant ? formula.back().k : evaluate(formula, x, 0);
        };
        const double mixed = value(second[1]);
        return {{value(first[0]), value(first[1]), value(first[2])},
                {{{value(second[0]), mixed}, {mixed, value(second[2])}}}};
      }

    private:
      std::array<Formula, n_axes> first, second;
    };

    Partials
    partials_of(const Node &node, Vector operands)
    {
      static const std::vector<StepRule> rules = [] {
        std::vector<StepRule> all;
        all.reserve(n_elementary + static_cast<unsigned int>(Op::select) + 1);
        for (unsigned int i = 0; i < n_elementary; ++i)
          all.emplace_back(Node{Op::elementary, 0, 0, 0, 1. * i});
        for (unsigned int op = 0; op <= static_cast<unsigned int>(Op::select); ++op)
          all.emplace_back(Node{static_cast<Op>(op)});
        return all;
      }();
      if (node.op == Op::elementary)
        return rules[static_cast<std::size_t>(node.k)].at(operands);
      // A constant in the step takes the place of a second operand.
      const Op op = node.op == Op::scale ? Op::multiply
                                         : (node.op == Op::shrink
                                              ? Op::divide
                                              : (node.op == Op::integer_power ? Op::pow : node.op));
      operands[1] = op != node.op ? node.k : operands[1];
      return rules[n_elementary + static_cast<std::size_t>(op)].at(operands);
    }

    /** A zero factor wins over an infinite slope. */
    double
    chained(const double a, const double b)
    {
      return a == 0 || b == 0 ? 0 : a * b;
    }

    void
    add_chained(Vector &sum, const double factor, const Vector &v)
    {
      for (unsigned int i = 0; i < n_axes; ++i)
        sum[i] += chained(factor, v[i]);
    }

    /** The steps of a formula at one point. */
    class Steps
    {
    public:
      void
      set(const Formula &steps, const Vector &x, const double time)
      {
        formula = &steps;
        values.resize(steps.size());
        entries.resize(steps.size());
        is_known.assign(steps.size(), false);
        for (std::size_t i = 0; i < steps.size(); ++i)
          if (const Node &node = steps[i]; n_operands(node.op) > 0)
            values[i] = apply(node, values[node.a], values[node.b], values[node.c]);
          else
            values[i] = node.op == Op::coordinate ? x[static_cast<unsigned int>(node.k)]
                                                  : (node.op == Op::time ? time : node.k);
      }

      /** Whether the value of a step comes from this operand, or is chosen by it. */
      bool
      uses(const Node &node, const unsigned int i) const
      {
        if (node.op == Op::min || node.op == Op::max)
          return (values[node.a] < values[node.b]) == ((node.op == Op::min) == (i == 0));
        return node.op == Op::select ? i == 0 || (values[node.a] < 0) == (i == 1)
                                     : node.op != Op::require || i == 0;
      }

      /** The steps that the value of one rests on, itself included, from the last down. */
      std::vector<NodeId>
      used_by(const NodeId root)
      {
        std::vector<NodeId> found;
        is_marked.assign(root + 1, false);
        is_marked[root] = true;
        for (NodeId id = root + 1; id-- > 0;)
          if (is_marked[id])
            {
              found.push_back(id);
              const Node &node = (*formula)[id];
              for (unsigned int i = 0; i < n_operands(node.op); ++i)
                if (uses(node, i))
                  is_marked[node.operand(i)] = true;
            }
        return found;
      }

      struct Entry
      {
        Jet jet;
        /** The size that the Hessian would have if none of its terms cancelled. */
        double bending;
        Partials partials;
        /** The derivative of the step in hand by this one, and its gradient. */
        double adjoint;
        Vector adjoint_gradient;
      };

      const Entry &
      entry_of(const NodeId root)
      {
        if (!is_known[root])
          {
            const std::vector<NodeId> order = used_by(root);
            for (auto id = order.rbegin(); id != order.rend(); ++id)
              if (!is_known[*id])
                differentiate_step(*id);
          }
        return entries[root];
      }

      /** Differentiates by reverse accumulation, so that many parameters cost no more than one. */
      Sensitivity
      sensitivity_of(const NodeId root, const FormulaVariables &variables)
      {
        Sensitivity result = {entry_of(root).jet, {}};
        const std::vector<NodeId> order = used_by(root);
        for (const NodeId id : order)
          std::tie(entries[id].adjoint, entries[id].adjoint_gradient) =
            std::pair(id == root ? 1 : 0, Vector{});
        for (const NodeId id : order)
          {
            const Node &node = (*formula)[id];
            const Entry &own = entries[id];
            if (node.op == Op::time && variables.time)
              result.rates.push_back({*variables.time, own.adjoint, own.adjoint_gradient});
            else if (node.op == Op::parameter)
              {
                if (const auto entry = variables.parameters.find(static_cast<Name>(node.k));
                    entry != variables.parameters.end())
                  result.rates.push_back({entry->second, own.adjoint, own.adjoint_gradient});
              }
            else
              pass_down(node, own);
          }
        return result;
      }

      std::vector<double> values;

    private:
      void
      pass_down(const Node &node, const Entry &own)
      {
        for (unsigned int i = 0; i < n_operands(node.op); ++i)
          if (uses(node, i))
            {
              Entry &operand = entries[node.operand(i)];
              operand.adjoint += chained(own.adjoint, own.partials.first[i]);
              add_chained(operand.adjoint_gradient, own.partials.first[i], own.adjoint_gradient);
              for (unsigned int j = 0; i < 2 && j < std::min(n_operands(node.op), 2U); ++j)
                if (uses(node, j))
                  add_chained(operand.adjoint_gradient,
                              chained(own.adjoint, own.partials.second[i][j]),
                              entries[node.operand(j)].jet.gradient);
            }
      }

      void
      differentiate_step(const NodeId id)
      {
        const Node &node = (*formula)[id];
        Entry &own = entries[id] = {};
        is_known[id] = true;
        own.jet.value = values[id];
        if (node.op == Op::coordinate)
          own.jet.gradient[static_cast<unsigned int>(node.k)] = 1;
        if (n_operands(node.op) > 0)
          own.partials = partials_of(node, {values[node.a], values[node.b], values[node.c]});
        for (unsigned int i = 0; i < n_operands(node.op); ++i)
          if (uses(node, i))
            {
              const Entry &operand = entries[node.operand(i)];
              add_chained(own.jet.gradient, own.partials.first[i], operand.jet.gradient);
              own.bending += std::abs(chained(own.partials.first[i], operand.bending));
              for (unsigned int row = 0; row < n_axes; ++row)
                add_chained(own.jet.hessian[row], own.partials.first[i], operand.jet.hessian[row]);
              for (unsigned int j = 0; i < 2 && j < std::min(n_operands(node.op), 2U); ++j)
                if (const double factor = own.partials.second[i][j]; factor != 0 && uses(node, j))
                  {
                    const Vector &other = entries[node.operand(j)].jet.gradient;
                    own.bending +=
                      std::abs(chained(factor, norm(operand.jet.gradient) * norm(other)));
                    for (unsigned int row = 0; row < n_axes; ++row)
                      add_chained(own.jet.hessian[row], chained(factor, operand.jet.gradient[row]),
                                  other);
                  }
            }
      }

      const Formula *formula = nullptr;
      std::vector<Entry> entries;
      std::vector<bool> is_known, is_marked;
    };

    /** Whether a step runs smoothly from one end to the other, with a slope that is clear of zero.
     */
    bool
    is_regular(std::array<Steps, 2> &ends, const NodeId id, const Vector &way)
    {
      constexpr double most_turn = 1e-4;
      const Steps::Entry &a = ends[0].entry_of(id), &b = ends[1].entry_of(id);
      const double slope = norm(a.jet.gradient), change = dot(a.jet.gradient, way);
      return std::isfinite(slope) && std::abs(change) > 0.5 * slope * norm(way) &&
             (a.bending + b.bending) * norm(way) <= most_turn * slope &&
             norm(difference(a.jet.gradient, b.jet.gradient)) <= most_turn * slope &&
             std::abs(b.jet.value - a.jet.value) <= 8 * std::abs(change);
    }

    /** Whether a step rests on a min or a max of two functions that agree here, and move
     * differently. */
    bool
    rests_on_tie(const Formula &formula,
                 std::array<Steps, 2> &ends,
                 const NodeId root,
                 const Vector &way,
                 const FormulaVariables &variables)
    {
      const std::vector<double> &first = ends[0].values, &last = ends[1].values;
      for (const NodeId id : ends[0].used_by(root))
        if (const Node &node = formula[id];
            (node.op == Op::min || node.op == Op::max) &&
            std::abs(first[node.a] - first[node.b]) <=
              std::abs(last[node.a] - first[node.a]) + std::abs(last[node.b] - first[node.b]) &&
            is_regular(ends, node.a, way) && is_regular(ends, node.b, way) &&
            !ends[0]
               .sensitivity_of(node.a, variables)
               .moves_with(ends[0].sensitivity_of(node.b, variables)))
          return true;
      return false;
    }

    /** Whether a step rests on a switch that stands at its kink wherever the point is, as abs(p)
     * does at p = 0. */
    bool
    rests_on_kink(const Formula &formula,
                  std::array<Steps, 2> &ends,
                  const NodeId root,
                  const FormulaVariables &variables)
    {
      // A kink that moves more slowly is taken to stand still, and its speed for rounding.
      constexpr double least_speed = 1e-9;
      const auto moves = [&](const NodeId id, const double sign,
                             std::map<std::size_t, double> &sums) {
        for (const Rate &rate : ends[0].sensitivity_of(id, variables).rates)
          sums[rate.variable] += sign * rate.value;
      };
      for (const NodeId id : ends[0].used_by(root))
        if (const Node &node = formula[id]; is_switch(node.op))
          {
            const bool has_two = n_operands(node.op) == 2;
            if (std::any_of(ends.begin(), ends.end(), [&](const Steps &end) {
                  return end.values[node.a] != (has_two ? end.values[node.b] : 0);
                }))
              continue;
            std::map<std::size_t, double> sums;
            moves(node.a, 1, sums);
            if (has_two)
              moves(node.b, -1, sums);
            const double slope = norm(ends[0].sensitivity_of(root, variables).jet.gradient),
                         weight =
                           node.op == Op::select ? slope : std::abs(ends[0].entry_of(id).adjoint);
            if (std::any_of(sums.begin(), sums.end(), [&](const auto &sum) {
                  return weight * std::abs(sum.second) > least_speed * slope;
                }))
              return true;
          }
      return false;
    }
  } // namespace

  bool
  Sensitivity::moves_with(const Sensitivity &other) const
  {
    std::map<std::size_t, std::array<double, 2>> speeds;
    for (const Rate &rate : rates)
      speeds[rate.variable][0] += rate.value / norm(jet.gradient);
    for (const Rate &rate : other.rates)
      speeds[rate.variable][1] += rate.value / dot(other.jet.gradient, normalized(jet.gradient));
    return std::all_of(speeds.begin(), speeds.end(), [](const auto &entry) {
      // Speeds at the two ends of a tiny step differ by about this share, and by rounding near
      // zero.
      constexpr double same_share = 1e-6;
      // Smaller speeds count as zero.
      constexpr double same_near_zero = 1e-10;
      const auto [own, its] = entry.second;
      return std::abs(own - its) <= same_share * (std::abs(own) + std::abs(its)) + same_near_zero;
    });
  }

  // The outermost step that is regular and changes its sign is the surface. Those outside of it
  // only pass the change on, by a jump, a kink or a power.
  bool
  find_sensitivity(const Formula &formula,
                   const std::array<Vector, 2> &ends,
                   const double time,
                   const FormulaVariables &variables,
                   Sensitivity &result)
  {
    thread_local std::array<Steps, 2> at;
    at[0].set(formula, ends[0], time);
    at[1].set(formula, ends[1], time);
    const std::vector<double> &first = at[0].values, &last = at[1].values;
    const Vector way = difference(ends[1], ends[0]);
    const auto root = static_cast<NodeId>(formula.size() - 1);
    const std::vector<NodeId> inner = at[0].used_by(root), outer = at[1].used_by(root);
    std::vector<NodeId> order;
    std::set_union(inner.begin(), inner.end(), outer.begin(), outer.end(),
                   std::back_inserter(order), std::greater<>());
    std::set<NodeId> past_a_stair;
    for (const NodeId id : order)
      {
        const Node &node = formula[id];
        if (is_stair(node.op) && std::floor(first[node.a]) != std::floor(last[node.a]))
          past_a_stair.insert(node.a);
        if (((first[id] < 0) != (last[id] < 0) || past_a_stair.count(id) > 0) &&
            is_regular(at, id, way))
          {
            result = at[0].sensitivity_of(id, variables);
            result.is_tied = rests_on_tie(formula, at, root, way, variables) ||
                             rests_on_kink(formula, at, id, variables);
            return true;
          }
      }
    return false;
  }

  std::vector<Rate>
  rates_at(const Formula &formula,
           const Vector &x,
           const double time,
           const FormulaVariables &variables)
  {
    thread_local Steps steps;
    steps.set(formula, x, time);
    return steps.sensitivity_of(static_cast<NodeId>(formula.size() - 1), variables).rates;
  }
} // namespace isoquad::internal
