#include "sweep/constraint.h"

#include "arithmetic/bracket.h"

#include <boost/container/small_vector.hpp>

namespace isoquad::internal
{
  namespace
  {
    void
    subtract(Sample &row, const double factor, const Sample &other)
    {
      row.value -= factor * other.value;
      for (unsigned int i = 0; i < n_axes; ++i)
        row.gradient[i] -= factor * other.gradient[i];
    }

    template <typename Factor>
    void
    subtract(Slopes &row, const Factor factor, const Slopes &other)
    {
      for (unsigned int i = 0; i < n_axes; ++i)
        row[i] = row[i] - other[i] * factor;
    }

    /**
     * Evaluates a constraint by solving its equations, each nested in the next. Where one has no
     * root in the box, its axis stops at the end. With fixed multipliers that continues the
     * constraint without a jump and within the enclosure of its slope.
     */
    class Evaluator
    {
    public:
      Evaluator(const Constraint &constraint, const Pass &pass)
        : x(center(constraint.box))
        , constraint(constraint)
        , pass(pass)
      {
      }

      const Sample &
      at(const unsigned int axis, const double position)
      {
        x[axis] = position;
        settle(constraint.size - 1);
        return reduced[constraint.size - 1];
      }

      /** Whether the equations held at the last point. */
      bool
      is_genuine() const
      {
        return std::all_of(holds.begin(), holds.begin() + constraint.size - 1,
                           [](const bool b) { return b; });
      }

    private:
      void
      settle(const unsigned int n)
      {
        if (n > 0)
          holds[n - 1] = solve(n - 1);
        const unsigned int index = constraint.members[n];
        Sample row = pass.member(index).branch->sample(x, *pass.workspace);
        if (std::abs(row.value) <= pass.member(index).guard)
          row.value = pass.lifted_value(
            index, pass.is_grazing(row.gradient) ? constraint.side : Constraint::no_side, x,
            row.gradient);
        for (unsigned int i = 0; i < n; ++i)
          subtract(row, constraint.multipliers[n + i - 1], plain[i]);
        plain[n] = row;
        for (unsigned int i = 0; i < n; ++i)
          if (holds[i])
            subtract(row,
                     row.gradient[constraint.solved[i]] / reduced[i].gradient[constraint.solved[i]],
                     reduced[i]);
        reduced[n] = row;
      }

      /** Newton's method from the last point; the ends are tried only when it points past them. */
      bool
      solve(const unsigned int n)
      {
        const unsigned int axis = constraint.solved[n];
        const Interval range = constraint.box[axis];
        Bracket bracket(range, x[axis]);
        for (std::array<bool, 2> tried{};;)
          {
            x[axis] = bracket.x;
            settle(n);
            const double value = reduced[n].value, slope = reduced[n].gradient[axis],
                         target = x[axis] - value / slope;
            const unsigned int side = target > x[axis] ? 1 : 0;
            const bool leaves = !range.contains(target);
            if (std::isnan(target) || (leaves && x[axis] == end_of(range, side)))
              return std::abs(target - x[axis]) <= resolution(range);
            bracket.rising = slope > 0;
            const bool converged = bracket.advance(value, slope);
            if (leaves && !tried[side])
              {
                tried[side] = true;
                bracket.x = end_of(range, side);
              }
            else if (converged)
              return true;
          }
      }

      Vector x;
      const Constraint &constraint;
      const Pass &pass;
      std::array<Sample, n_axes> plain{};
      std::array<Sample, n_axes> reduced{};
      std::array<bool, n_axes> holds{};
    };

    /** The members of a constraint as first-order forms around the center of its box. */
    struct Linearization
    {
      std::array<Interval, n_axes> at_center;
      std::array<Slopes, n_axes> slopes;
    };

    bool
    keeps_sign(const Interval value, const double tolerance)
    {
      return value.lo >= -tolerance || value.hi <= tolerance;
    }

    /** False if a member does not vanish in the box. */
    bool
    linearize(const Constraint &constraint, const Pass &pass, Linearization &form)
    {
      for (unsigned int n = 0; n < constraint.size; ++n)
        {
          const unsigned int index = constraint.members[n];
          const Branch &branch = *pass.member(index).branch;
          const Enclosure enclosure = branch.enclose(constraint.box, *pass.workspace);
          const double lift = pass.lift(index, constraint.side);
          const Interval offset =
            lift == 0 ? Interval{0, 0} : abs(enclosure.gradient[pass.axis]) * lift;
          const Interval value = enclosure.value + offset;
          if (constraint.size == 1 ? keeps_sign(value, constraint.tolerance)
                                   : value.mignitude() > pass.member(index).guard)
            return false;
          form.at_center[n] =
            exactly(branch.precise_value(center(constraint.box), *pass.workspace)) + offset;
          form.slopes[n] = enclosure.gradient;
        }
      return true;
    }

    /** Cuts the range of the axis that equation n is solved for down to where it can hold. */
    bool
    contract(Box &box,
             const Box &old_box,
             const unsigned int axis,
             const Interval at_center,
             Slopes slopes,
             const double slack)
    {
      const Interval pivot = slopes[axis];
      slopes[axis] = {0, 0};
      const Interval root =
        exactly(old_box[axis].center()) - mean_value_form(at_center, slopes, old_box) / pivot;
      const double margin = 0.01 * root.width() + slack;
      box[axis] = intersection(box[axis], {root.lo - margin, root.hi + margin});
      return box[axis].lo <= box[axis].hi;
    }

    void
    append_sign_change(const Constraint &constraint,
                       const unsigned int axis,
                       const Pass &pass,
                       std::vector<double> &roots)
    {
      Evaluator f(constraint, pass);
      const Interval range = constraint.box[axis];
      const double upper = f.at(axis, range.hi).value;
      const Sample lower = f.at(axis, range.lo);
      if ((lower.value < 0) == (upper < 0) ||
          !(std::max(std::abs(lower.value), std::abs(upper)) > constraint.tolerance))
        return;
      Bracket bracket(range, lower.value, upper, lower.gradient[axis]);
      for (bool converged = false; !converged;)
        {
          const Sample &sample = f.at(axis, bracket.x);
          converged = bracket.advance(sample.value, sample.gradient[axis]);
        }
      if (f.is_genuine())
        roots.push_back(bracket.x);
    }
  } // namespace

  bool
  refine(Constraint &constraint, const Pass &pass)
  {
    Linearization form;
    if (!linearize(constraint, pass, form))
      return false;
    constraint.is_refined = true;

    const Box box = constraint.box;
    const unsigned int last = constraint.size - 1;
    std::array<double, 3> multipliers{};
    std::array<Slopes, n_axes> reduced;
    for (unsigned int n = 0; n <= last; ++n)
      {
        for (unsigned int i = 0; i < n; ++i)
          {
            const double factor = form.slopes[n][constraint.solved[i]].center() /
                                  form.slopes[i][constraint.solved[i]].center();
            if (!std::isfinite(factor))
              return true;
            multipliers[n + i - 1] = factor;
            subtract(form.slopes[n], factor, form.slopes[i]);
            form.at_center[n] = form.at_center[n] - form.at_center[i] * factor;
          }
        reduced[n] = form.slopes[n];
        for (unsigned int i = 0; i < n; ++i)
          subtract(reduced[n], reduced[n][constraint.solved[i]] / reduced[i][constraint.solved[i]],
                   reduced[i]);
        if (n == last)
          break;
        // What was known on the larger box still holds, should this one show less.
        const unsigned int axis = constraint.solved[n];
        if (!reduced[n][axis].excludes_zero())
          return true;
        const double slack = 4 * resolution(pass.cut->box[axis]) +
                             2 * std::max(pass.cut->reach[axis][0], pass.cut->reach[axis][1]);
        if (!contract(constraint.box, box, axis, form.at_center[n], form.slopes[n], slack))
          return false;
      }
    constraint.multipliers = multipliers;
    constraint.slope = reduced[last];
    return !keeps_sign(mean_value_form(form.at_center[last], form.slopes[last], box),
                       constraint.tolerance);
  }

  void
  isolate_roots(const Constraint &constraint,
                const unsigned int axis,
                const Pass &pass,
                std::vector<double> &roots)
  {
    if (constraint.slope[axis].excludes_zero())
      return append_sign_change(constraint, axis, pass, roots);

    // Only a constraint that is all but zero along a stretch keeps this many intervals open.
    constexpr std::size_t most_open = 16;
    const double shortest = 0x1p-40 * constraint.box[axis].width();
    boost::container::small_vector<Constraint, 2 *most_open> open = {constraint}, next;
    for (; !open.empty(); open.swap(next), next.clear())
      for (Constraint &part : open)
        {
          if (!refine(part, pass))
            continue;
          const Interval range = part.box[axis];
          if (part.slope[axis].excludes_zero() || open.size() > most_open ||
              range.width() < shortest || !can_split(range))
            append_sign_change(part, axis, pass, roots);
          else
            for (const Box &half : halves(part.box, axis, split_position(range)))
              next.emplace_back(part).box = half;
        }
  }
} // namespace isoquad::internal
