#include "sources/formula/formula_surface.h"

#include "formula/parameters.h"
#include "formula/recentre.h"
#include "formula/specialize.h"
#include "sources/formula/decompose.h"

namespace isoquad::internal
{

  FormulaBranch::FormulaBranch(std::shared_ptr<const Tape> tape,
                               const Level level,
                               const bool smooth)
    : tape(std::move(tape))
    , level(level)
    , rounded_level(level.rounded())
    , uncertainty(level.uncertainty())
    , steps(smooth ? Formula() : this->tape->value_steps())
    , identity(Workspace::new_identity())
  {
    depends_on = this->tape->axes();
    is_smooth = smooth;
    spans_kinks = !smooth;
    family = this->tape.get();
    hessian = this->tape->hessian ? &*this->tape->hessian : nullptr;
  }

  void
  FormulaBranch::allow_for(const double distance)
  {
    uncertainty = std::max(uncertainty, distance);
    level.error = std::max(level.error, distance);
  }

  void
  FormulaBranch::make_zero_negative()
  {
    lowering = underflow_zone;
  }

  Interval
  FormulaBranch::less_level(const Interval value) const
  {
    return widened((value.lo - rounded_level) - (uncertainty + lowering),
                   (value.hi - rounded_level) + (uncertainty - lowering), 2 * epsilon);
  }

  Enclosure
  FormulaBranch::enclose(const Box &box, Workspace &workspace) const
  {
    workspace.work += tape->cost();
    Enclosure enclosure = tape->enclose(box, workspace.tape);
    enclosure.value = less_level(enclosure.value);
    return enclosure;
  }

  Interval
  FormulaBranch::range(const Box &box, Workspace &workspace) const
  {
    Defects ignored = 0;
    return less_level(tape->range(box, ignored, workspace.tape));
  }

  void
  FormulaBranch::evaluate(Batch &batch, Workspace &workspace) const
  {
    workspace.work += tape->cost();
    tape->evaluate(batch, rounded_level, workspace.tape);
  }

  void
  FormulaBranch::evaluate_values(Batch &batch, Workspace &workspace) const
  {
    workspace.work += tape->cost();
    tape->evaluate_values(batch, rounded_level, workspace.tape);
    for (unsigned int l = 0; l < batch.size && lowering > 0; ++l)
      batch.value[l] -= lowering;
  }

  TaylorModel
  FormulaBranch::model(const ModelPoint &x) const
  {
    return tape->model(x) -
           TaylorModel(exactly(rounded_level) + Interval{-uncertainty, uncertainty});
  }

  double
  FormulaBranch::degree() const
  {
    std::vector<double> degrees;
    for (const Node &node : tape->value_steps())
      {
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

  bool
  FormulaBranch::find_roots(const RootSearch &search, Workspace &workspace) const
  {
    if (search.axis == n_axes)
      return Branch::find_roots(search, workspace);
    workspace.work += 3 * tape->cost() * (search.last - search.first);
    return tape->find_roots(search, rounded_level, workspace.tape);
  }

  double
  FormulaBranch::precise_value(const Vector &x, Workspace &workspace) const
  {
    workspace.work += tape->cost();
    return (tape->precise_value(x, workspace.tape) -
            DoubleDouble{rounded_level, static_cast<double>(level.value - rounded_level)})
             .hi -
           lowering;
  }

  Doubt
  FormulaBranch::doubt(const Box &box, const bool is_divided, Workspace &workspace) const
  {
    return tape->doubt(box, is_divided, workspace.tape);
  }

  double
  FormulaBranch::tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const
  {
    // Second derivatives cost several enclosures, and pay where the slopes would force a split.
    double least = 0, spread = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      if (box[i].width() > 0)
        {
          least = std::max(least, enclosure.gradient[i].mignitude());
          spread = std::max(spread, enclosure.gradient[i].width());
        }
    const double noise = Branch::tighten(enclosure, box, workspace);
    if (spread <= least || enclosure.defects != 0 || enclosure.value.excludes_zero() ||
        !(spread < largest))
      return noise;
    if (const std::optional<Enclosure> second = tape->enclose_to_second_order(box, workspace.tape))
      {
        workspace.work += (hessian != nullptr ? 1 : 3) * tape->cost();
        narrow(enclosure.value, less_level(second->value));
        for (unsigned int i = 0; i < n_axes; ++i)
          narrow(enclosure.gradient[i], second->gradient[i]);
      }
    return noise;
  }

  const Term *
  FormulaBranch::derived(
    const char task,
    const Decisions &decisions,
    Workspace &workspace,
    const std::function<std::shared_ptr<const Shape>(const Formula &)> &make) const
  {
    constexpr unsigned int most_open_switches = 12;
    if (decisions.n_open > most_open_switches)
      return nullptr;
    workspace.key.clear();
    append_bytes(workspace.key, identity);
    workspace.key += task;
    for (const Decision &decision : decisions.list)
      {
        append_bytes(workspace.key, decision.outcome);
        append_bytes(workspace.key, decision.value);
      }
    const std::uint64_t cost = (4000 + 20 * steps.size()) << std::min(decisions.n_open, 6U);
    return workspace.unfolded(workspace.key, cost,
                              [&] { return make(specialize(steps, decisions)); });
  }

  const Term *
  FormulaBranch::unfold(const Box &box, Workspace &workspace) const
  {
    if (range(box, workspace).excludes_zero())
      return nullptr;
    const Decisions decisions = decide_switches(steps, workspace.tape.ranges);
    return decisions.is_progress
             ? derived('u', decisions, workspace,
                       [&](const Formula &rest) { return decompose(rest, level); })
             : nullptr;
  }

  const Term *
  FormulaBranch::unfold_kinks(const Box &box, Workspace &workspace) const
  {
    range(box, workspace);
    return derived('k', decide_switches(steps, workspace.tape.ranges), workspace,
                   [&](const Formula &rest) { return decompose_kinks(rest, level); });
  }

  const Term *
  FormulaBranch::dividers(const Box &box, Workspace &workspace) const
  {
    range(box, workspace);
    return derived('d', decide_switches(steps, workspace.tape.ranges), workspace,
                   [&](const Formula &rest) { return dividers_of(rest); });
  }

  const Term *
  FormulaBranch::recentred(const Box &box, Workspace &workspace) const
  {
    constexpr unsigned int longest = 4000;
    if (is_recentred || is_divider || lowering > 0 || tape->size() > longest ||
        !(longest_side(box) > 0))
      return nullptr;
    // Neighbouring boxes share a center on a grid.
    const double spacing = std::exp2(2 * std::ceil(std::log2(longest_side(box)) / 2) + 1);
    Vector middle = center(box);
    for (double &x : middle)
      x = std::round(x / spacing) * spacing + 0.;
    workspace.key.clear();
    append_bytes(workspace.key, identity);
    append_bytes(workspace.key, middle);
    append_bytes(workspace.key, spacing);
    return workspace.unfolded(
      workspace.key, 20 * tape->cost(), [&]() -> std::shared_ptr<const Shape> {
        const std::optional<Recentred> near = recentre(
          tape->value_steps(), {rounded_level, static_cast<double>(level.value - rounded_level)},
          middle, spacing);
        if (!near)
          return nullptr;
        auto branch = std::make_unique<FormulaBranch>(std::make_shared<const Tape>(near->formula),
                                                      Level{0, near->error + level.error}, true);
        branch->is_recentred = true;
        const auto shape = std::make_shared<Shape>();
        shape->region = {member_term(*shape->branches.emplace_back(std::move(branch)))};
        return shape;
      });
  }

  bool
  FormulaBranch::agrees_on(const Branch &other, const Box &) const
  {
    const auto *const same = dynamic_cast<const FormulaBranch *>(&other);
    if (same == nullptr || same->level.value != level.value || same->uncertainty != uncertainty ||
        same->lowering != lowering || same->is_divider != is_divider)
      return false;
    const Formula own = tape->value_steps(), its = same->tape->value_steps();
    return std::equal(
      own.begin(), own.end(), its.begin(), its.end(), [](const Node &a, const Node &b) {
        return std::tie(a.op, a.a, a.b, a.c, a.k) == std::tie(b.op, b.a, b.b, b.c, b.k);
      });
  }

  std::unique_ptr<const Branch>
  make_function(const Formula &formula, const double time)
  {
    const Formula steps = with_constants(formula, time);
    const bool smooth =
      std::none_of(steps.begin(), steps.end(), [](const Node &node) { return is_rough(node.op); });
    return std::make_unique<FormulaBranch>(std::make_shared<const Tape>(steps), Level(), smooth);
  }

  std::shared_ptr<const Shape>
  make_shape(const Formula &formula, const double time)
  {
    const std::shared_ptr<Shape> shape = decompose(with_constants(formula, time), {});
    shape->whole = shape->branches.emplace_back(make_function(formula, time)).get();
    Workspace workspace;
    shape->may_be_undefined =
      (shape->whole->enclose({whole_line, whole_line, whole_line}, workspace).defects &
       internal::may_be_undefined) != 0;
    return shape;
  }
} // namespace isoquad::internal
