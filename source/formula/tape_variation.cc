// The search for steps of a tape that samples on a box cannot be trusted to follow.
#include "formula/tape.h"

namespace isoquad::internal
{
  namespace
  {
    /** The widest argument, in units of a step's own scale, that a few Gauss points follow. */
    constexpr double widest_sweep = 4;

    /** The highest degree of a polynomial that they follow whatever its coefficients are. */
    constexpr double highest_degree = 12;

    /** A travel of `a` in units of its distance from a singularity at 0. */
    double
    against_pole(const double travel, const Interval a, const double offset = 0)
    {
      return travel == 0 ? 0 : travel / (a.mignitude() + offset);
    }

    double
    times(const double factor, const double amount)
    {
      return amount == 0 ? 0 : factor * amount;
    }

    /** How many times its own scale a step covers, and its travel. */
    using Sweep = std::pair<double, double>;

    Sweep
    elementary_sweep(const Elementary function,
                     const Interval a,
                     const double travel,
                     const Interval own)
    {
      // With a singularity at a distance, the secant's slope is near enough to the derivative.
      const double by_secant = times(own.width() / a.width(), travel);
      switch (function)
        {
          case Elementary::log:
          case Elementary::log2:
          case Elementary::log10:
          case Elementary::cbrt: return {against_pole(travel, a), by_secant};
          case Elementary::asin:
          case Elementary::acos:
          case Elementary::acosh:
          case Elementary::atanh: return {against_pole(travel, abs(a) - exactly(1)), by_secant};
          case Elementary::atan:
          case Elementary::asinh: return {against_pole(travel, a, 1), against_pole(travel, a, 1)};
          case Elementary::erfc:
            return {travel * (1 + a.magnitude()),
                    travel * std::exp(-a.mignitude() * a.mignitude())};
          case Elementary::tanh: return {travel, travel * (1 - own.mignitude() * own.mignitude())};
          case Elementary::tan:
            return {times(1 + own.magnitude(), travel),
                    times(1 + own.magnitude() * own.magnitude(), travel)};
          case Elementary::sin:
          case Elementary::cos: return {travel, travel};
          default: return {travel, std::max(by_secant, times(own.magnitude(), travel))};
        }
    }

    /** Fills in the degree of the step. */
    Sweep
    sweep(const Node &node,
          const Interval *ranges,
          const StepVariation *before,
          const Interval own,
          double &degree)
    {
      const Interval a = ranges[node.a], b = ranges[node.b];
      const StepVariation &first = before[node.a],
                          second = n_operands(node.op) > 1 ? before[node.b] : StepVariation();
      const auto product = [&](const double its_degree, const double travel) {
        degree = its_degree;
        return Sweep(degree <= highest_degree || travel == 0 ? 0 : travel / own.magnitude(),
                     travel);
      };
      // A step that is no polynomial resembles one of a modest degree while it is resolved.
      degree = 4 * std::max(first.degree, second.degree);
      switch (node.op)
        {
          case Op::square: return product(2 * first.degree, times(2 * a.magnitude(), first.travel));
          case Op::integer_power:
            return product(node.k * first.degree,
                           times(node.k * std::pow(a.magnitude(), node.k - 1), first.travel));
          case Op::multiply:
            return product(first.degree + second.degree, times(b.magnitude(), first.travel) +
                                                           times(a.magnitude(), second.travel));
          case Op::sqrt:
            return {against_pole(first.travel, a), times(own.width() / a.width(), first.travel)};
          case Op::elementary: return elementary_sweep(node.function(), a, first.travel, own);
          case Op::divide:
            return {against_pole(second.travel, b),
                    against_pole(first.travel + times(own.magnitude(), second.travel), b)};
          case Op::pow:
            {
              // From the first power on, nothing narrow happens at zero.
              if (second.travel == 0 && b.lo >= 1)
                return product(b.hi * first.degree,
                               times(b.hi * std::pow(a.magnitude(), b.hi - 1), first.travel));
              const double by_base = against_pole(first.travel, a),
                           by_exponent = times(std::abs(std::log(a.magnitude())), second.travel);
              return {by_base * std::max(1., b.magnitude() / 4) + by_exponent,
                      times(own.magnitude(), by_base * b.magnitude() + by_exponent)};
            }
          case Op::atan2:
          case Op::angle:
            {
              const double turn = (first.travel + second.travel) / (a.mignitude() + b.mignitude());
              return {4 * turn, turn};
            }
          case Op::select:
            {
              const StepVariation &below = before[a.lo < 0 ? node.b : node.c],
                                  &above = before[a.hi < 0 ? node.b : node.c];
              degree = std::max(below.degree, above.degree);
              return {0, std::max(below.travel, above.travel)};
            }
          default: break;
        }
      degree = std::max(first.degree, second.degree);
      const double factor =
        node.op == Op::scale
          ? node.k
          : (node.op == Op::shrink ? 1 / node.k : (node.op == Op::floor ? 0 : 1));
      return {0, times(std::abs(factor), first.travel + second.travel)};
    }

    /** How far a step can move when its operands move by their hidden variations. */
    double
    passed_variation(const Node &node,
                     const Interval *ranges,
                     const StepVariation *before,
                     const Interval own)
    {
      const Interval a = ranges[node.a], b = ranges[node.b];

      switch (node.op)
        {
          case Op::add:
          case Op::subtract: return before[node.a].hidden + before[node.b].hidden;
          case Op::multiply:
            return times(b.magnitude(), before[node.a].hidden) +
                   times(a.magnitude(), before[node.b].hidden);
          case Op::divide:
            return times(1 / b.mignitude(),
                         before[node.a].hidden + times(own.magnitude(), before[node.b].hidden));
          case Op::min:
          case Op::max: return std::max(before[node.a].hidden, before[node.b].hidden);
          case Op::select:
            return std::max(before[a.lo < 0 ? node.b : node.c].hidden,
                            before[a.hi < 0 ? node.b : node.c].hidden);
          default: break;
        }
      // For a step that is well resolved, the secant's slope stands in for the derivative.
      double share = 0;
      for (unsigned int i = 0; i < n_operands(node.op); ++i)
        share += times(1 / ranges[node.operand(i)].width(), before[node.operand(i)].hidden);
      return times(own.width(), share);
    }
  } // namespace

  void
  Tape::find_scales()
  {
    std::vector<double> degrees(n_value_steps);
    for (unsigned int i = 0; i < n_value_steps; ++i)
      {
        const Node &node = steps[i];
        const double a = degrees[node.a], b = n_operands(node.op) > 1 ? degrees[node.b] : 0;
        const auto is_one_of = [&](const std::initializer_list<Elementary> list) {
          return node.op == Op::elementary &&
                 std::count(list.begin(), list.end(), node.function()) > 0;
        };
        degrees[i] = node.op == Op::coordinate ? 1 : (node.op == Op::constant ? 0 : std::max(a, b));
        if (node.op == Op::multiply || node.op == Op::square || node.op == Op::integer_power)
          {
            degrees[i] = node.op == Op::multiply ? a + b : a * (node.op == Op::square ? 2 : node.k);
            if (degrees[i] > highest_degree)
              scaled_arguments.push_back({i, 0, 1});
            continue;
          }
        if (is_one_of({Elementary::sin, Elementary::cos, Elementary::exp, Elementary::tanh,
                       Elementary::atan}))
          scaled_arguments.push_back({node.a, 1, 0});
        else if (node.op == Op::sqrt || node.op == Op::divide ||
                 is_one_of({Elementary::log, Elementary::cbrt}))
          scaled_arguments.push_back({node.op == Op::divide ? node.b : node.a, 0, 1});
        else if (node.op == Op::elementary || node.op == Op::pow || node.op == Op::atan2 ||
                 node.op == Op::angle)
          scaled_arguments.push_back({i, 0, 0});
        else
          continue;
        degrees[i] *= 4;
      }
  }

  HiddenVariation
  Tape::hidden_variation(const Box &box, const bool is_divided, TapeMemory &memory) const
  {
    enclose_steps(n_value_steps, box, memory);
    memory.variations.resize(std::max<std::size_t>(memory.variations.size(), n_value_steps));
    const Interval *const ranges = memory.ranges.data();
    double sharpest = 0;
    for (unsigned int i = 0; i < n_value_steps; ++i)
      {
        StepVariation &step = memory.variations[i];
        if (n_operands(steps[i].op) == 0)
          {
            step = {0, steps[i].op == Op::coordinate ? ranges[i].width() : 0,
                    ranges[i].width() > 0 ? 1. : 0.};
            continue;
          }
        Defects own = 0;
        if (is_rough(steps[i].op) || memory.defects[i] != 0)
          enclose_step(steps[i], ranges, box, own);
        if (is_divided && is_rough(steps[i].op))
          own = 0;
        auto [covered, travel] =
          sweep(steps[i], ranges, memory.variations.data(), ranges[i], step.degree);
        covered = own != 0 || std::isnan(covered) ? infinity : covered;
        const bool resolved = covered <= widest_sweep;
        const double passed =
          resolved ? passed_variation(steps[i], ranges, memory.variations.data(), ranges[i])
                   : infinity;
        step.hidden = passed < ranges[i].width() ? passed : ranges[i].width();
        step.travel = resolved && travel < largest ? travel : ranges[i].width();
        sharpest = resolved ? sharpest : std::max(sharpest, std::min(covered, 1 / epsilon));
      }
    const double value = memory.variations[result].hidden;
    if (value == 0)
      return {};
    double shortest = infinity;
    for (const Interval side : box)
      shortest = side.width() > 0 ? std::min(shortest, side.width()) : shortest;
    return {value, value * sharpest / shortest};
  }
} // namespace isoquad::internal
