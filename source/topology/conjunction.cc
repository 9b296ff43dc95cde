#include "topology/conjunction.h"

#include "region/slopes.h"

#include <utility>

namespace isoquad::internal
{
  namespace
  {
    using Outcome = Finding::Kind;

    /** The axis along which all slopes keep a sign or vanish, the steepest if there are several. */
    template <typename List>
    std::optional<unsigned int>
    monotone_axis(const List &open, const Axes axes, const Box &cell)
    {
      std::optional<unsigned int> best;
      double best_score = 0;
      for (unsigned int axis = 0; axis < n_axes; ++axis)
        {
          double score = has(axes, axis) ? 2 : 0;
          for (const auto &condition : open)
            score = condition.slopes[axis].is_zero()
                      ? score
                      : std::min(score, condition.slopes[axis].excludes_zero()
                                          ? std::fmax(smallest,
                                                      steepness(condition.slopes, axes, axis, cell))
                                          : 0);
          if (score > best_score)
            {
              best = axis;
              best_score = score;
            }
        }
      return best;
    }

    template <typename List>
    unsigned int
    advised_axis(const List &open, const Box &box, const Axes axes, const Box &cell)
    {
      Axes varying = 0;
      for (const auto &condition : open)
        {
          Axes own = 0;
          for (unsigned int i = 0; i < n_axes; ++i)
            own |= has(axes, i) && !condition.slopes[i].is_zero() ? 1U << i : 0;
          if (own != 0 && !monotone_axis(std::array{condition}, own, cell))
            return axis_to_split({condition.value, condition.slopes, 0}, box, own, cell);
          varying |= own;
        }
      return longest_axis(box, varying, cell);
    }
  } // namespace

  /** Where the root lies on the lines of the box, or the end of a line that is nearest to it.
   * Interval Newton. */
  Interval
  Eliminator::enclose_root(const std::size_t index,
                           Box box,
                           const unsigned int axis,
                           Interval slope)
  {
    // A slope that is known to this share is not worth enclosing again.
    constexpr double tight_share = 0x1p-10;
    double noise = 0;
    for (Interval &range = box[axis];;)
      {
        const Interval old = range;
        range = exactly(old.center());
        const Interval next = range - enclose(index, box, noise).value / slope;
        range = {std::clamp(next.lo, old.lo, old.hi), std::clamp(next.hi, old.lo, old.hi)};
        if (!(range.width() < 0.7 * old.width()) || range.width() <= shifted.margin[axis])
          return range;
        if (slope.width() > tight_share * slope.mignitude())
          if (const Interval narrower =
                intersection(slope, enclose(index, box, noise).gradient[axis]);
              narrower.lo <= narrower.hi)
            slope = narrower;
      }
  }

  // The factor makes the sum nearly constant along the axis, so that neither the width of the root
  // nor its stop at an end of the range shows much. Where it has stopped, the traces decide alone.
  Enclosure
  Eliminator::enclose_gap(const Condition &gap, Box box, double &noise)
  {
    const unsigned int axis = gap.axis;
    box[axis] = gap.range;
    box[axis] = enclose_root(gap.first, box, axis, gap.slope);
    const Enclosure first = enclose(gap.first, box, noise),
                    second = enclose(gap.second, box, noise);
    Enclosure sum{};
    for (unsigned int i = 0; i < n_axes; ++i)
      sum.gradient[i] = second.gradient[i] + first.gradient[i] * gap.factor;
    const Box middle = box_at(center(box));
    const Interval at_center = enclose(gap.second, middle, noise).value +
                               enclose(gap.first, middle, noise).value * gap.factor;
    noise = at_center.width();
    sum.value = mean_value_form(at_center, sum.gradient, box);
    const Interval along = std::exchange(sum.gradient[axis], {0, 0});
    for (unsigned int i = 0; i < n_axes; ++i)
      if (i != axis)
        sum.gradient[i] = sum.gradient[i] - along * hull({0, 0}, first.gradient[i] / gap.slope);
    return sum;
  }

  Enclosure
  Eliminator::enclose(const std::size_t index, Box box, double &noise)
  {
    const Condition &condition = conditions[index];
    if (condition.kind == Condition::Kind::literal)
      return shifted.enclose(condition.literal, box, noise);
    if (condition.kind == Condition::Kind::gap)
      return enclose_gap(condition, box, noise);
    box[condition.axis] = condition.range;
    Enclosure trace = enclose(condition.first, box, noise);
    trace.gradient[condition.axis] = {0, 0};
    return trace;
  }

  /** The two sides of a band add up to a constant. */
  std::optional<Interval>
  Eliminator::constant_sum(const Open &first, const Open &second, const Box &box)
  {
    const Literal a = conditions[first.condition].literal, b = conditions[second.condition].literal;
    if (a.surface == nullptr || b.surface == nullptr || a.surface->may_cross(*b.surface) ||
        a.negated == b.negated)
      return {};
    double noise = 0;
    const Box middle = box_at(center(box));
    return shifted.enclose(a, middle, noise).value + shifted.enclose(b, middle, noise).value;
  }

  void
  Eliminator::add_gap(const Open &first,
                      const Open &second,
                      const Box &box,
                      const unsigned int axis)
  {
    if (const std::optional<Interval> sum = constant_sum(first, second, box); sum && sum->hi < 0)
      return;
    const double factor = std::abs(second.slopes[axis].center() / first.slopes[axis].center());
    conditions.push_back({Condition::Kind::gap,
                          {},
                          first.condition,
                          second.condition,
                          axis,
                          box[axis],
                          factor < largest ? factor : 1,
                          first.slopes[axis]});
  }

  void
  Eliminator::cast_shadow(const std::vector<Open> &open, const Box &box, const unsigned int axis)
  {
    const auto steadiness = [axis](const Open &condition) {
      return condition.slopes[axis].mignitude() /
             (condition.slopes[0].magnitude() + condition.slopes[1].magnitude() +
              condition.slopes[2].magnitude());
    };
    for (const Open &upper : open)
      conditions.push_back({Condition::Kind::trace,
                            {},
                            upper.condition,
                            0,
                            axis,
                            exactly(upper.slopes[axis].hi < 0 ? box[axis].hi : box[axis].lo)});
    for (const Open &upper : open)
      for (const Open &lower : open)
        if (upper.slopes[axis].lo > 0 && lower.slopes[axis].hi < 0)
          steadiness(upper) > steadiness(lower) ? add_gap(upper, lower, box, axis)
                                                : add_gap(lower, upper, box, axis);
  }

  /** Moves the witness of the shadow to the middle of the set on its line. */
  Finding
  Eliminator::lift(Finding finding,
                   const std::vector<Open> &open,
                   const Box &box,
                   const unsigned int axis)
  {
    Box line = box_at(finding.witness);
    Interval fiber = line[axis] = box[axis];
    for (const Open &condition : open)
      if (const Interval slope = condition.slopes[axis]; !slope.is_zero())
        {
          const Interval root = enclose_root(condition.condition, line, axis, slope);
          fiber = intersection(fiber, slope.lo > 0 ? Interval{-infinity, root.lo}
                                                   : Interval{root.hi, infinity});
        }
    finding.witness[axis] = fiber.center();
    return fiber.lo < fiber.hi ? finding : Finding{Outcome::undecided};
  }

  /** Decides the set where the conditions from `first` on hold in the box. */
  Finding
  Eliminator::eliminate(const std::size_t first, const Box &box, const Box &cell)
  {
    constexpr std::size_t most_open = 12;
    std::vector<Open> open;
    bool is_flat = false;
    for (std::size_t index = first; index < conditions.size(); ++index)
      {
        double noise = 0;
        const Enclosure enclosure = enclose(index, box, noise);
        if (enclosure.value.lo > 0)
          return {Outcome::empty};
        if (enclosure.value.hi < 0)
          continue;
        // No split will decide a condition that is all noise, but the others may still leave
        // nothing.
        if (enclosure.is_continuous() && enclosure.value.width() <= 2 * noise && noise < largest)
          is_flat = true;
        else
          open.push_back({index, enclosure.value,
                          enclosure.is_continuous() ? enclosure.gradient
                                                    : Slopes{whole_line, whole_line, whole_line}});
      }
    for (std::size_t j = 1; j < open.size(); ++j)
      for (std::size_t i = 0; i < j; ++i)
        if (const std::optional<Interval> sum = constant_sum(open[i], open[j], box);
            sum && sum->lo > 0)
          return {Outcome::empty};
    const Axes axes = free_axes(box);
    if (open.empty() || axes == 0)
      return {is_flat || !open.empty() ? Outcome::undecided : Outcome::contractible, center(box)};
    const std::optional<unsigned int> axis = monotone_axis(open, axes, cell);
    // One that vanishes at a point without any symmetry vanishes all over, though its enclosure may
    // not show it.
    for (std::size_t i = 0; i < open.size() && !axis && !is_flat; ++i)
      if (double noise = 0;
          enclose(open[i].condition, box_at(sample_point(box, 0)), noise).value.contains(0))
        is_flat = noise < largest;
    if (!axis || open.size() > most_open)
      return {is_flat ? Outcome::undecided : Outcome::needs_split,
              {},
              axis ? longest_axis(box, axes, cell) : advised_axis(open, box, axes, cell)};

    const std::size_t first_in_shadow = conditions.size();
    cast_shadow(open, box, *axis);
    const bool has_gaps = conditions.size() > first_in_shadow + open.size();
    Box base = box;
    base[*axis] = exactly(box[*axis].lo);
    const Finding shadow = eliminate(first_in_shadow, base, cell);
    if (is_flat && shadow.kind != Outcome::empty)
      return {Outcome::undecided};
    // The enclosure of a gap also suffers from the length of the lines.
    if (shadow.kind == Outcome::needs_split && has_gaps)
      return {Outcome::needs_split, {}, longest_axis(box, 1U << *axis | 1U << shadow.axis, cell)};
    return shadow.kind == Outcome::contractible ? lift(shadow, open, box, *axis) : shadow;
  }

  Finding
  Eliminator::examine(const Conjunction &literals, const Box &box, const Box &cell)
  {
    conditions.clear();
    for (const Literal &literal : literals)
      conditions.push_back({Condition::Kind::literal, literal});
    return eliminate(0, box, cell);
  }
} // namespace isoquad::internal
