// The search for steps of a tape that samples on a box cannot be trusted to follow.
#include "formula/tape.h"

namespace isoquad::internal
{
  namespace
  {
    /** The widest argument, in units of a step's own scale, that a few Gauss points follow. */
    constexpr double widest_sweep = 8;

    /** The width of `a` in units of its distance from a singularity at 0. */
    double
    against_pole(const Interval a, const double offset = 0)
    {
      return a.width() == 0 ? 0 : a.width() / (a.mignitude() + offset);
    }

    double
    elementary_sweep(const Elementary function, const Interval a)
    {
      switch (function)
        {
          case Elementary::log:
          case Elementary::log2:
          case Elementary::log10: return against_pole(a);
          case Elementary::asin:
          case Elementary::acos:
          case Elementary::acosh:
          case Elementary::atanh: return against_pole(abs(a) - exactly(1));
          case Elementary::atan:
          case Elementary::asinh: return against_pole(a, 1);
          case Elementary::erfc: return a.width() * (1 + a.magnitude());
          default: return a.width();
        }
    }

    /** How many times its own scale the argument of a step covers. */
    double
    sweep(const Node &node, const Interval *ranges)
    {
      const Interval a = ranges[node.a], b = ranges[node.b];
      switch (node.op)
        {
          case Op::integer_power: return node.k <= 12 ? 0 : node.k * a.width() / a.magnitude();
          case Op::sqrt: return against_pole(a);
          case Op::elementary: return elementary_sweep(node.function(), a);
          case Op::divide: return against_pole(b);
          case Op::pow:
            return against_pole(a) * std::max(1., b.magnitude() / 4) +
                   b.width() * std::abs(std::log(a.magnitude()));
          case Op::atan2:
          case Op::angle: return 4 * (a.width() + b.width()) / (a.mignitude() + b.mignitude());
          default: return 0;
        }
    }

    /** How far a step can move when its operands move by their doubts. */
    double
    passed_doubt(const Node &node, const Interval *ranges, const double *doubts, const Interval own)
    {
      const Interval a = ranges[node.a], b = ranges[node.b];
      const auto times = [](const double factor, const double doubt) {
        return doubt == 0 ? 0 : factor * doubt;
      };
      switch (node.op)
        {
          case Op::add:
          case Op::subtract: return doubts[node.a] + doubts[node.b];
          case Op::multiply:
            return times(b.magnitude(), doubts[node.a]) + times(a.magnitude(), doubts[node.b]);
          case Op::divide:
            return times(1 / b.mignitude(),
                         doubts[node.a] + times(own.magnitude(), doubts[node.b]));
          case Op::min:
          case Op::max: return std::max(doubts[node.a], doubts[node.b]);
          case Op::select: return doubts[a.hi < 0 ? node.b : node.c];
          default: break;
        }
      // For a step that is well resolved, the secant's slope stands in for the derivative.
      double share = 0;
      for (unsigned int i = 0; i < n_operands(node.op); ++i)
        share += times(1 / ranges[node.operand(i)].width(), doubts[node.operand(i)]);
      return times(own.width(), share);
    }
  } // namespace

  Doubt
  Tape::doubt(const Box &box, TapeMemory &memory) const
  {
    enclose_steps(n_value_steps, box, memory);
    memory.doubts.resize(std::max<std::size_t>(memory.doubts.size(), n_value_steps));
    const Interval *const ranges = memory.ranges.data();
    double sharpest = 0;
    for (unsigned int i = 0; i < n_value_steps; ++i)
      {
        Defects own = 0;
        if (is_rough(steps[i].op) || memory.defects[i] != 0)
          enclose_step(steps[i], ranges, box, own);
        const double covered = own != 0 ? infinity : sweep(steps[i], ranges);
        const bool resolved = covered <= widest_sweep;
        const double passed =
          resolved ? passed_doubt(steps[i], ranges, memory.doubts.data(), ranges[i]) : infinity;
        memory.doubts[i] = passed < ranges[i].width() ? passed : ranges[i].width();
        sharpest = resolved ? sharpest : std::max(sharpest, std::min(covered, 1 / epsilon));
      }
    const double value = memory.doubts[result];
    if (value == 0)
      return {};
    double shortest = infinity;
    for (const Interval side : box)
      shortest = side.width() > 0 ? std::min(shortest, side.width()) : shortest;
    return {value, value * sharpest / shortest};
  }
} // namespace isoquad::internal
