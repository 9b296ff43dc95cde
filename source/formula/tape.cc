#include "formula/tape.h"

#include "formula/derivative.h"

#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    Schedule
    schedule(const Formula &steps, const unsigned int axis, const NodeId value, const NodeId slope)
    {
      std::vector<bool> varies(steps.size()), is_for_roots(steps.size());
      is_for_roots[value] = is_for_roots[slope] = true;
      for (std::size_t i = 0, back = steps.size() - 1; i < steps.size(); ++i, --back)
        {
          varies[i] = steps[i].op == Op::coordinate && steps[i].k == axis;
          for (unsigned int j = 0; j < n_operands(steps[i].op); ++j)
            varies[i] = varies[i] || varies[steps[i].operand(j)];
          for (unsigned int j = 0; j < n_operands(steps[back].op) && is_for_roots[back]; ++j)
            is_for_roots[steps[back].operand(j)] = true;
        }
      Schedule result{std::vector<NodeId>(steps.size())};
      std::iota(result.order.begin(), result.order.end(), 0);
      const auto rest = std::stable_partition(result.order.begin(), result.order.end(),
                                              [&](const NodeId i) { return is_for_roots[i]; });
      result.n_for_roots = rest - result.order.begin();
      result.n_constant = std::stable_partition(result.order.begin(), rest,
                                                [&](const NodeId i) { return !varies[i]; }) -
                          result.order.begin();
      return result;
    }
  } // namespace

  Tape::Tape(const Formula &formula)
  {
    Graph graph;
    std::vector<NodeId> roots = {graph.import(formula)};
    graph.folds_exactly = true;
    for (unsigned int axis = 0; axis < n_axes; ++axis)
      roots.push_back(differentiate(graph, roots[0], axis));
    const std::vector<NodeId> in_graph = roots;
    steps = graph.extract(roots);
    result = roots[0];
    n_value_steps = result + 1;
    std::vector<bool> has_switch(n_value_steps);
    for (unsigned int i = 0; i < n_value_steps; ++i)
      {
        Node &node = steps[i];
        has_switch[i] = is_rough(node.op);
        for (unsigned int j = 0; j < n_operands(node.op); ++j)
          has_switch[i] = has_switch[i] || has_switch[node.operand(j)];
        if (node.op == Op::divide)
          node.k = has_switch[node.b] ? 1 : 0;
      }
    find_scales();
    std::copy(roots.begin() + 1, roots.end(), partials.begin());
    const auto constant_derivative = [&](const NodeId id, const unsigned int axis,
                                         double &error) -> std::optional<double> {
      if (steps.size() >= 1000 || std::any_of(steps.begin(), steps.end(),
                                              [](const Node &node) { return is_rough(node.op); }))
        return {};
      std::vector<NodeId> root = {differentiate(graph, id, axis)};
      const Formula derivative = graph.extract(root);
      if (std::any_of(derivative.begin(), derivative.end(),
                      [](const Node &node) { return node.op == Op::coordinate; }))
        return {};
      const double value = internal::evaluate(derivative, {}, 0);
      thread_local TapeMemory memory;
      internal::enclose_steps(derivative.data(), derivative.size(), {}, memory);
      error = (memory.ranges[root[0]] - exactly(value)).magnitude();
      return value;
    };
    hessian.emplace();
    for (unsigned int axis = 0; axis < n_axes; ++axis)
      {
        schedules[axis] = schedule(steps, axis, result, partials[axis]);
        for (unsigned int other = 0; other < n_axes; ++other)
          {
            const std::optional<double> entry =
              constant_derivative(in_graph[axis + 1], other, hessian_errors[axis][other]);
            schedules[axis].curvature = other == axis ? entry : schedules[axis].curvature;
            if (!entry)
              hessian.reset();
            else if (hessian)
              (*hessian)[axis][other] = *entry;
          }
      }
    schedules.back() = schedule(steps, n_axes, result, result);
    for (const Node &node : steps)
      total_cost += node.op == Op::elementary || node.op == Op::pow || node.op == Op::atan2 ||
                        node.op == Op::angle
                      ? 48
                      : 1;
  }

  double
  Tape::degree() const
  {
    std::vector<double> degrees;
    for (unsigned int i = 0; i < n_value_steps; ++i)
      {
        const Node &node = steps[i];
        const double a = n_operands(node.op) > 0 ? degrees[node.a] : 0,
                     b = n_operands(node.op) > 1 ? degrees[node.b] : 0;
        double own = infinity;
        if (n_operands(node.op) == 0)
          own = node.op == Op::coordinate ? 1 : 0;
        else if (node.op <= Op::negate || node.op == Op::tag || node.op == Op::add ||
                 node.op == Op::subtract)
          own = std::max(a, b);
        else if (node.op == Op::square || node.op == Op::integer_power)
          own = a * (node.op == Op::square ? 2 : node.k);
        else if (node.op == Op::multiply)
          own = a + b;
        degrees.push_back(own);
      }
    return *std::max_element(degrees.begin(), degrees.end());
  }

  Axes
  Tape::axes() const
  {
    Axes found = 0;
    for (const Node &node : steps)
      found |= node.op == Op::coordinate ? 1U << static_cast<unsigned int>(node.k) : 0;
    return found;
  }

  double
  evaluate(const Formula &formula, const double *const coordinates, const double time)
  {
    // Short formulas stay off the heap, since solvers call this at every quadrature point.
    std::array<double, 128> few;
    std::vector<double> many(formula.size() > few.size() ? formula.size() : 0);
    double *const values = many.empty() ? few.data() : many.data();
    double value = 0;
    for (std::size_t i = 0; i < formula.size(); ++i)
      {
        const Node &node = formula[i];
        if (n_operands(node.op) > 0)
          value = apply(node, values[node.a], values[node.b], values[node.c]);
        else if (node.op == Op::coordinate)
          value = coordinates[static_cast<unsigned int>(node.k)];
        else
          value = node.op == Op::time ? time : node.k;
        values[i] = value;
      }
    return value;
  }
} // namespace isoquad::internal
