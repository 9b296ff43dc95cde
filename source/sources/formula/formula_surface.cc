#include "sources/formula/formula_surface.h"

#include "formula/parameters.h"
#include "formula/recentre.h"
#include "formula/specialize.h"
#include "sources/formula/decompose.h"
#include "sources/formula/formula_quadric.h"

namespace isoquad::internal
{
  namespace
  {
    /** Whether a range of the quadric will do. Only the tape keeps a bound that is exactly zero. */
    bool
    is_clear(const Interval range, const double rounding)
    {
      return std::min(std::abs(range.lo), std::abs(range.hi)) > 4 * rounding && range.is_bounded();
    }
  } // namespace

  FormulaSurface::FormulaSurface(std::shared_ptr<const Tape> tape,
                                 const Level level,
                                 const bool smooth)
    : tape(std::move(tape))
    , level(level)
    , rounded_level(level.rounded())
    , uncertainty(level.uncertainty())
    , steps(smooth ? Formula() : this->tape->value_steps())
    , identity(new_identity())
  {
    depends_on = this->tape->axes();
    smoothness = smooth ? Smoothness::smooth : Smoothness::may_kink;
    degree = this->tape->degree();
    source = this;
    hessian = this->tape->hessian ? &*this->tape->hessian : nullptr;
    has_exact_hessian = this->tape->hessian_errors == Matrix{};
    find_quadric();
  }

  void
  FormulaSurface::find_quadric()
  {
    quadric = is_smooth() && lowering == 0 ? as_quadric(*tape, level) : std::nullopt;
    prefers_quadric = quadric && !quadric->has_mixed_terms && count(depends_on) > 1;
  }

  void
  FormulaSurface::allow_for(const double distance)
  {
    uncertainty = std::max(uncertainty, distance);
    if (distance > level.error)
      {
        level.error = distance;
        find_quadric();
      }
  }

  void
  FormulaSurface::make_zero_negative()
  {
    lowering = underflow_zone;
    find_quadric();
  }

  Interval
  FormulaSurface::less_level(const Interval value) const
  {
    return widened((value.lo - rounded_level) - (uncertainty + lowering),
                   (value.hi - rounded_level) + (uncertainty - lowering), 2 * epsilon);
  }

  ISOQUAD_INLINE std::optional<Interval>
  FormulaSurface::quick_range(const Box &box) const
  {
    if (!prefers_quadric)
      return {};
    const double rounding = quadric->rounding_on(box);
    const Interval value = quadric->range(box, rounding);
    return is_clear(value, rounding) ? std::optional(value) : std::nullopt;
  }

  Enclosure
  FormulaSurface::enclose(const Box &box, Workspace &workspace) const
  {
    workspace.work += tape->cost();
    if (const std::optional<Interval> value = quick_range(box))
      return {*value, quadric->slopes_on(box), 0};
    Enclosure enclosure = tape->enclose(box, workspace.tape);
    enclosure.value = less_level(enclosure.value);
    return enclosure;
  }

  Interval
  FormulaSurface::range(const Box &box, Workspace &workspace) const
  {
    if (const std::optional<Interval> value = quick_range(box))
      return *value;
    Defects ignored = 0;
    return less_level(tape->range(box, ignored, workspace.tape));
  }

  void
  FormulaSurface::evaluate(Batch &batch, Workspace &workspace) const
  {
    workspace.work += tape->cost();
    prefers_quadric ? quadric->evaluate(batch)
                    : tape->evaluate(batch, rounded_level, workspace.tape);
  }

  void
  FormulaSurface::evaluate_values(Batch &batch, Workspace &workspace) const
  {
    workspace.work += tape->cost();
    prefers_quadric ? quadric->evaluate(batch)
                    : tape->evaluate_values(batch, rounded_level, workspace.tape);
    for (unsigned int l = 0; l < batch.size && lowering > 0; ++l)
      batch.value[l] -= lowering;
  }

  Sample
  FormulaSurface::sample(const Vector &x, Workspace &workspace) const
  {
    if (!prefers_quadric)
      return Surface::sample(x, workspace);
    workspace.work += tape->cost();
    return quadric->at(x);
  }

  TaylorModel
  FormulaSurface::model(const ModelPoint &x) const
  {
    return tape->model(x) -
           TaylorModel(exactly(rounded_level) + Interval{-uncertainty, uncertainty});
  }

  SmallModel
  FormulaSurface::small_model(const SmallPoint &x) const
  {
    return tape->model(x) + SmallModel(less_level({0, 0}));
  }

  bool
  FormulaSurface::find_roots(const RootSearch &search, Workspace &workspace) const
  {
    if (search.axis == n_axes)
      return Surface::find_roots(search, workspace);
    workspace.work += 3 * tape->cost() * (search.last - search.first);
    if (!prefers_quadric)
      return tape->find_roots(search, rounded_level, workspace.tape);
    quadric->find_roots(search);
    return true;
  }

  Enclosure
  FormulaSurface::enclose_on_face(const Box &box,
                                  const unsigned int normal,
                                  Workspace &workspace) const
  {
    return prefers_quadric ? FormulaSurface::enclose(box, workspace)
                           : Surface::enclose_on_face(box, normal, workspace);
  }

  Enclosure
  FormulaSurface::enclose_on_simplex(const Simplex &simplex,
                                     double &noise,
                                     double &at_centroid,
                                     Workspace &workspace) const
  {
    if (prefers_quadric)
      {
        workspace.work += tape->cost();
        noise = 2 * quadric->rounding_on(bounding_box(simplex));
        if (const Enclosure own = quadric->enclose(simplex, at_centroid);
            is_clear(own.value, noise))
          return own;
      }
    return Surface::enclose_on_simplex(simplex, noise, at_centroid, workspace);
  }

  LocalPolynomial
  FormulaSurface::polynomial_on(const Box &, Workspace &) const
  {
    return {nullptr, quadric ? &*quadric : nullptr};
  }

  double
  FormulaSurface::precise_value(const Vector &x, Workspace &workspace) const
  {
    workspace.work += tape->cost();
    return (tape->precise_value(x, workspace.tape) -
            DoubleDouble{rounded_level, static_cast<double>(level.value - rounded_level)})
             .hi -
           lowering;
  }

  HiddenVariation
  FormulaSurface::hidden_variation(const Box &box,
                                   const bool is_divided,
                                   Workspace &workspace) const
  {
    return tape->hidden_variation(box, is_divided, workspace.tape);
  }

  double
  FormulaSurface::tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const
  {
    if (prefers_quadric)
      return 2 * quadric->rounding_on(box_at(center(box)));
    // Second derivatives cost several enclosures, and pay where the slopes would force a split.
    double least = 0, spread = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      if (box[i].width() > 0)
        {
          least = std::max(least, enclosure.gradient[i].mignitude());
          spread = std::max(spread, enclosure.gradient[i].width());
        }
    const double noise = Surface::tighten(enclosure, box, workspace);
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

  Answer
  FormulaSurface::in_box(const Question &question, Workspace &workspace) const
  {
    // Each may double the pieces, so a box with more is split first.
    constexpr unsigned int most_open_switches = 12;

    const Want want = question.want;
    if (want == Want::less_cancellation)
      return {recentred(question.box, workspace)};
    if (is_smooth() || want == Want::seam ||
        (range(question.box, workspace).excludes_zero() && want == Want::pieces))
      return {};
    const Decisions decisions = decide_switches(steps, workspace.tape.ranges);
    if (decisions.n_open > most_open_switches || (want == Want::pieces && !decisions.is_progress))
      return {};

    workspace.start_key(identity);
    workspace.add_to_key(want);
    for (const Decision &decision : decisions.list)
      {
        workspace.add_to_key(decision.outcome);
        workspace.add_to_key(decision.value);
      }
    return {workspace.remember((4000 + 20 * steps.size()) << std::min(decisions.n_open, 6U), [&] {
      const Formula rest = specialize(steps, decisions);
      return want == Want::pieces
               ? decompose(rest, level)
               : (want == Want::dividers ? dividers_of(rest) : decompose_kinks(rest, level));
    })};
  }

  const Term *
  FormulaSurface::recentred(const Box &box, Workspace &workspace) const
  {
    constexpr unsigned int longest = 4000;
    if (is_recentred || role == Role::divider || lowering > 0 || tape->size() > longest ||
        !(longest_side(box) > 0))
      return nullptr;
    // Neighbouring boxes share a center on a grid.
    const double spacing = std::exp2(2 * std::ceil(std::log2(longest_side(box)) / 2) + 1);
    Vector middle = center(box);
    for (double &x : middle)
      x = std::round(x / spacing) * spacing + 0.;
    workspace.start_key(identity);
    workspace.add_to_key(middle);
    workspace.add_to_key(spacing);
    return workspace.remember(20 * tape->cost(), [&]() -> std::shared_ptr<const Shape> {
      const std::optional<Recentred> near = recentre(
        tape->value_steps(), {rounded_level, static_cast<double>(level.value - rounded_level)},
        middle, spacing);
      if (!near)
        return nullptr;
      const auto [shape, surface] = make_single_shape<FormulaSurface>(
        std::make_shared<const Tape>(near->formula), Level{0, near->error + level.error}, true);
      surface->is_recentred = true;
      return shape;
    });
  }

  bool
  FormulaSurface::agrees_on(const Surface &other, const Box &) const
  {
    const auto *const same = dynamic_cast<const FormulaSurface *>(&other);
    if (same == nullptr || same->level.value != level.value || same->uncertainty != uncertainty ||
        same->lowering != lowering || same->role != role)
      return false;
    const Formula own = tape->value_steps(), its = same->tape->value_steps();
    return std::equal(
      own.begin(), own.end(), its.begin(), its.end(), [](const Node &a, const Node &b) {
        return std::tie(a.op, a.a, a.b, a.c, a.k) == std::tie(b.op, b.a, b.b, b.c, b.k);
      });
  }

  std::unique_ptr<const Surface>
  make_function(const Formula &formula, const double time)
  {
    const Formula steps = with_constants(formula, time);
    const bool smooth =
      std::none_of(steps.begin(), steps.end(), [](const Node &node) { return is_rough(node.op); });
    return std::make_unique<FormulaSurface>(std::make_shared<const Tape>(steps), Level(), smooth);
  }

  std::shared_ptr<const Shape>
  make_shape(const Formula &formula, const double time)
  {
    const std::shared_ptr<Shape> shape = decompose(with_constants(formula, time), {});
    shape->whole = shape->surfaces.emplace_back(make_function(formula, time)).get();
    Workspace workspace;
    shape->may_be_undefined =
      (shape->whole->enclose({whole_line, whole_line, whole_line}, workspace).defects &
       internal::may_be_undefined) != 0;
    return shape;
  }
} // namespace isoquad::internal
