#include "sources/formula/surface_pool.h"

namespace isoquad::internal
{
  namespace
  {
    /** Adds factor * term to `sum`, and returns the rounding error of that. */
    double
    add_product(double &sum, const double factor, const double term)
    {
      const DoubleDouble product = DoubleDouble{factor} * DoubleDouble{term},
                         total = exact_sum(sum, product.hi);
      sum = total.hi;
      return std::abs(product.lo) + std::abs(total.lo) +
             (factor != 0 && term != 0 && std::abs(product.hi) < underflow_zone ? underflow_zone
                                                                                : 0);
    }
  } // namespace

  std::optional<SurfacePool::Plane>
  SurfacePool::affine_step(const Node &node) const
  {
    Plane sum;
    const auto add = [&](const NodeId operand, const double factor,
                         const double factor_error = 0) -> std::optional<Plane> {
      const std::optional<Plane> &part = forms[operand];
      if (!part)
        return {};
      for (unsigned int i = 0; i < n_axes; ++i)
        sum.normal_error += add_product(sum.normal[i], factor, part->normal[i]);
      sum.normal_error +=
        std::abs(factor) * (part->normal_error + factor_error * norm(part->normal));
      sum.offset_error +=
        add_product(sum.offset, factor, part->offset) +
        std::abs(factor) * (part->offset_error + factor_error * std::abs(part->offset));
      sum.slack += std::abs(factor) * (part->slack + epsilon * std::abs(part->offset));
      return sum;
    };
    switch (node.op)
      {
        case Op::coordinate: sum.normal[static_cast<unsigned int>(node.k)] = 1; return sum;
        case Op::shift:
          sum.offset = -node.k;
          sum.slack = epsilon * std::abs(node.k);
          return add(node.a, 1);
        case Op::scale: return add(node.a, node.k);
        case Op::shrink: return add(node.a, 1 / node.k, std::abs(std::fma(1 / node.k, node.k, -1)));
        case Op::negate: return add(node.a, -1);
        case Op::tag: return add(node.a, 1);
        case Op::add:
        case Op::subtract:
          return add(node.a, 1) ? add(node.b, node.op == Op::add ? 1 : -1) : std::nullopt;
        default: return {};
      }
  }

  const std::optional<SurfacePool::Plane> &
  SurfacePool::affine_form(const NodeId node)
  {
    while (forms.size() <= node)
      forms.push_back(affine_step(graph[static_cast<NodeId>(forms.size())]));
    return forms[node];
  }

  FormulaSurface &
  SurfacePool::surface(const NodeId node,
                       const Level level,
                       const bool smooth,
                       const bool zero_is_negative)
  {
    Family &family = families[node];
    FormulaSurface *twin = nullptr;
    for (const auto &[known, its_zero_is_negative, surface] : family.surfaces)
      if (const double gap = std::abs(known.rounded() - level.rounded());
          gap <= known.slack + level.slack)
        {
          surface->allow_for(gap + level.uncertainty());
          if (its_zero_is_negative == zero_is_negative)
            return *surface;
          twin = surface;
        }
    if (!family.tape)
      family.tape = std::make_shared<const Tape>(graph.formula(node));
    FormulaSurface &added = shape.own(std::make_unique<FormulaSurface>(family.tape, level, smooth));
    added.role = makes_dividers ? Role::divider : Role::boundary;
    if (zero_is_negative)
      added.make_zero_negative();
    if (twin != nullptr)
      added.original = twin->original;
    if (!family.surfaces.empty())
      added.family = std::get<FormulaSurface *>(family.surfaces[0]);
    family.surfaces.emplace_back(level, zero_is_negative, &added);
    return added;
  }

  Term
  SurfacePool::plane(const NodeId node, const Level level, Plane form)
  {
    form.length = norm(form.normal);
    for (double &component : form.normal)
      component /= form.length;
    form.offset = (form.offset + level.rounded()) / form.length;
    form.slack = (form.slack + level.slack) / form.length;
    form.offset_error = (form.offset_error + level.uncertainty()) / form.length;
    largest_slack = std::max(largest_slack, form.slack);
    const double distance = std::abs(form.offset);
    const auto last = planes.upper_bound(distance + 2 * largest_slack);
    for (auto entry = planes.lower_bound(distance - 2 * largest_slack); entry != last; ++entry)
      {
        const Plane &known = entry->second;
        const double sign = dot(known.normal, form.normal) < 0 ? -1 : 1,
                     gap = std::abs(known.offset - sign * form.offset);
        bool same = gap <= known.slack + form.slack;
        for (unsigned int i = 0; i < n_axes && same; ++i)
          same = std::abs(known.normal[i] - sign * form.normal[i]) <=
                 4 * epsilon * std::abs(form.normal[i]);
        if (same)
          {
            known.surface->allow_for((gap + known.offset_error + form.offset_error) * known.length);
            return member_term(*known.surface, sign < 0);
          }
      }
    form.surface = &surface(node, level, true, false);
    planes.emplace(distance, form);
    return member_term(*form.surface);
  }

  Term
  SurfacePool::smooth(const NodeId node,
                      const Level level,
                      const bool above,
                      const bool may_be_flat)
  {
    // Where cancellation has eaten the digits of the normal, only the enclosures can be trusted.
    if (const std::optional<Plane> &form = affine_form(node);
        form && form->normal_error <= 16 * epsilon * norm(form->normal))
      {
        const double length = norm(form->normal), excess = -form->offset - level.rounded(),
                     error = form->offset_error + level.uncertainty();
        if (length == 0 && (error == 0 || std::abs(excess) > 2 * error))
          return constant_term(above ? excess > 0 : excess < 0);
        if (length > 0 && std::isfinite(length) && std::isfinite(excess / length))
          {
            Term term = plane(node, level, *form);
            term.negated = term.negated != above;
            return term;
          }
      }
    // "Above" is "not below" only if the node does not equal the level on an open set.
    return member_term(surface(node, level, true, above && may_be_flat), above);
  }

  Term
  SurfacePool::rough(const NodeId node, const Level level)
  {
    return member_term(surface(node, level, false, false));
  }
} // namespace isoquad::internal
