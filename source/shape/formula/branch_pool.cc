#include "shape/formula/branch_pool.h"

#include "shape/formula/formula_branch.h"

namespace isoquad::internal
{
  std::optional<BranchPool::Plane>
  BranchPool::affine_step(const Node &node) const
  {
    Plane sum;
    const auto add = [&](const NodeId operand, const double factor) -> std::optional<Plane> {
      const std::optional<Plane> &part = forms[operand];
      if (!part)
        return {};
      for (unsigned int i = 0; i < n_axes; ++i)
        sum.normal[i] += factor * part->normal[i];
      sum.level.value += factor * part->level.value;
      sum.level.slack +=
        std::abs(factor) * (part->level.slack + epsilon * std::abs(part->level.value));
      return sum;
    };
    switch (node.op)
      {
        case Op::coordinate: sum.normal[static_cast<unsigned int>(node.k)] = 1; return sum;
        case Op::shift: sum.level = {-node.k, epsilon * std::abs(node.k)}; return add(node.a, 1);
        case Op::scale: return add(node.a, node.k);
        case Op::shrink: return add(node.a, 1 / node.k);
        case Op::negate: return add(node.a, -1);
        case Op::tag: return add(node.a, 1);
        case Op::add:
        case Op::subtract:
          return add(node.a, 1) ? add(node.b, node.op == Op::add ? 1 : -1) : std::nullopt;
        default: return {};
      }
  }

  const std::optional<BranchPool::Plane> &
  BranchPool::affine_form(const NodeId node)
  {
    while (forms.size() <= node)
      forms.push_back(affine_step(graph[static_cast<NodeId>(forms.size())]));
    return forms[node];
  }

  const Branch &
  BranchPool::branch(const NodeId node, const Level level, const bool smooth)
  {
    Core &core = cores[node];
    for (const auto &[known, branch] : core.branches)
      if (std::abs(known.value - level.value) <= known.slack + level.slack)
        return *branch;
    if (!core.tape)
      core.tape = std::make_shared<const Tape>(graph.formula(node));
    shape.branches.push_back(std::make_unique<FormulaBranch>(core.tape, level.value, smooth));
    core.branches.emplace_back(level, shape.branches.back().get());
    return *shape.branches.back();
  }

  Term
  BranchPool::plane(const NodeId node, const Level level, Plane form)
  {
    const double length = norm(form.normal);
    for (double &component : form.normal)
      component /= length;
    form.level = {(form.level.value + level.value) / length,
                  (form.level.slack + level.slack) / length};
    largest_slack = std::max(largest_slack, form.level.slack);

    const double distance = std::abs(form.level.value);
    const auto last = planes.upper_bound(distance + 2 * largest_slack);
    for (auto entry = planes.lower_bound(distance - 2 * largest_slack); entry != last; ++entry)
      {
        const Plane &known = entry->second;
        const double sign = dot(known.normal, form.normal) < 0 ? -1 : 1;
        bool same = std::abs(known.level.value - sign * form.level.value) <=
                    known.level.slack + form.level.slack;
        for (unsigned int i = 0; i < n_axes && same; ++i)
          same = std::abs(known.normal[i] - sign * form.normal[i]) <=
                 4 * epsilon * std::abs(form.normal[i]);
        if (same)
          return member_term(*known.branch, sign < 0);
      }
    form.branch = &branch(node, level, true);
    planes.emplace(distance, form);
    return member_term(*form.branch);
  }

  Term
  BranchPool::smooth(const NodeId node, const Level level)
  {
    if (const std::optional<Plane> &form = affine_form(node))
      {
        const double length = norm(form->normal);
        if (length == 0)
          return constant_term(-form->level.value < level.value);
        if (std::isfinite(length) && std::isfinite((form->level.value + level.value) / length))
          return plane(node, level, *form);
      }
    return member_term(branch(node, level, true));
  }

  Term
  BranchPool::rough(const NodeId node, const double level)
  {
    return member_term(branch(node, {level, 0}, false));
  }
} // namespace isoquad::internal
