// The tape in interval arithmetic.
#include "formula/tape.h"

#include <cstring>

namespace isoquad::internal
{
  namespace
  {
    Interval
    enclose_switch(const Node &node, const Interval *ranges, Defects &defects)
    {
      const Interval a = ranges[node.a], b = ranges[node.b];
      if (node.op == Op::select)
        {
          if (a.hi < 0 || a.lo >= 0)
            return a.hi < 0 ? b : ranges[node.c];
          defects |= is_jump(node) ? may_jump : may_kink;
          return hull(b, ranges[node.c]);
        }
      if (node.op == Op::abs ? a.lo < 0 && a.hi > 0 : a.lo < b.hi && b.lo < a.hi)
        defects |= may_kink;
      return node.op == Op::abs ? abs(a) : (node.op == Op::min ? min(a, b) : max(a, b));
    }

    /** A box, its faces and its neighbours share most of their sides, and so most arguments. */
    Interval
    enclose_or_recall(const Elementary function, const Interval a, Defects &defects)
    {
      struct Entry
      {
        std::array<std::uint64_t, 3> key;
        Interval range;
        Defects defects;
      };

      thread_local std::array<Entry, 256> entries{};
      std::array<std::uint64_t, 3> key = {0, 0, static_cast<unsigned int>(function) + 1};
      std::memcpy(&key[0], &a.lo, sizeof(double));
      std::memcpy(&key[1], &a.hi, sizeof(double));
      Entry &entry = entries[((key[0] + 3 * key[1] + key[2]) * 0x9E3779B97F4A7C15) >> 56U];
      if (entry.key[0] != key[0] || entry.key[1] != key[1] || entry.key[2] != key[2])
        {
          entry.key = key;
          entry.defects = 0;
          entry.range = enclose(function, a, entry.defects);
        }
      defects |= entry.defects;
      return entry.range;
    }

    [[gnu::noinline]] Interval
    enclose_rare_step(const Node &node, const Interval *ranges, Defects &defects)
    {
      if (node.op == Op::constant || node.op == Op::time)
        {
          defects |= std::isnan(node.k) ? may_be_undefined : 0;
          return std::isnan(node.k) || node.op == Op::time ? whole_line : exactly(node.k);
        }
      const Interval a = ranges[node.a], b = ranges[node.b];
      switch (node.op)
        {

          case Op::integer_power: return integer_power(a, static_cast<unsigned int>(node.k));
          case Op::sqrt: return sqrt(a, defects);
          case Op::elementary: return enclose_or_recall(node.function(), a, defects);
          case Op::floor: return floor(a, defects);
          case Op::fract: return intersection(a - floor(a, defects), {0, 1});
          case Op::tag: return a;
          case Op::divide:
            // A divisor that may stay at zero gives the quotient the other sign there.
            return divide(a, node.k != 0 && b.hi == 0 ? Interval{b.lo, smallest} : b, defects);
          case Op::pow: return pow(a, b, defects);
          case Op::atan2: return atan2(a, b, defects);
          case Op::angle: return unwrapped_angle(a, b, defects);
          default: return enclose_switch(node, ranges, defects);
        }
    }

    /** False for any other step. */
    ISOQUAD_INLINE bool
    enclose_common_step(const Node &node, const Interval *ranges, const Box &box, Interval &range)
    {
      // Each case stores its two bounds at once, since the next step loads them so.
      const auto set = [&range](const Interval own) __attribute__((always_inline))
      {
        *reinterpret_cast<LoosePair *>(&range) = Pair{own.lo, own.hi};
        return true;
      };
      switch (node.op)
        {
          case Op::coordinate: return set(box[static_cast<unsigned int>(node.k)]);
          case Op::shift:
            return set(widened(ranges[node.a].lo + node.k, ranges[node.a].hi + node.k));
          case Op::scale: return set(ranges[node.a] * node.k);
          case Op::shrink:
            if (const double p = ranges[node.a].lo / node.k, q = ranges[node.a].hi / node.k;
                std::abs(p) > underflow_zone && std::abs(q) > underflow_zone)
              return set(widened(std::min(p, q), std::max(p, q)));
            return set(ranges[node.a] / exactly(node.k));
          case Op::negate: return set(-ranges[node.a]);
          case Op::square: return set(square(ranges[node.a]));
          case Op::add: return set(ranges[node.a] + ranges[node.b]);
          case Op::subtract: return set(ranges[node.a] - ranges[node.b]);
          case Op::multiply:
          case Op::chain: return set(ranges[node.a] * ranges[node.b]);
          case Op::constant: return std::abs(node.k) < largest && set({node.k, node.k});
          default: return false;
        }
    }

    ISOQUAD_KERNEL Defects
    run_intervals(const Node *const steps,
                  const std::size_t n,
                  const Box &box,
                  Interval *const ranges,
                  Defects *const defects)
    {
      Defects any = 0;
      for (std::size_t i = 0; i < n; ++i)
        {
          defects[i] = 0;
          if (!enclose_common_step(steps[i], ranges, box, ranges[i]))
            {
              ranges[i] = enclose_rare_step(steps[i], ranges, defects[i]);
              any |= defects[i];
            }
        }
      return any;
    }

    /** The defects that a step takes over from the operands that it uses. */
    Defects
    inherited_defects(const Node &node, const TapeMemory &memory)
    {
      const auto of = [&](const NodeId id) { return memory.defects[id]; };
      const Interval a = memory.ranges[node.a], b = memory.ranges[node.b];
      if (node.op == Op::select && (a.hi < 0 || a.lo >= 0))
        return (of(node.a) & may_be_undefined) | of(a.hi < 0 ? node.b : node.c);
      if ((node.op == Op::min || node.op == Op::max) && (a.hi < b.lo || b.hi < a.lo))
        return ((of(node.a) | of(node.b)) & may_be_undefined) |
               of((a.hi < b.lo) == (node.op == Op::min) ? node.a : node.b);
      Defects defects = 0;
      for (unsigned int i = 0; i < n_operands(node.op); ++i)
        defects |= of(node.operand(i));
      return defects;
    }
  } // namespace

  Interval
  enclose_step(const Node &node, const Interval *ranges, const Box &box, Defects &defects)
  {
    Interval range{};
    return enclose_common_step(node, ranges, box, range) ? range
                                                         : enclose_rare_step(node, ranges, defects);
  }

  Defects
  enclose_steps(const Node *const steps, const std::size_t n, const Box &box, TapeMemory &memory)
  {
    if (memory.ranges.size() < n)
      {
        memory.ranges.resize(n);
        memory.defects.resize(n);
      }
    return run_intervals(steps, n, box, memory.ranges.data(), memory.defects.data());
  }

  void
  Tape::enclose_steps(const unsigned int n, const Box &box, TapeMemory &memory) const
  {
    if (internal::enclose_steps(steps.data(), n, box, memory) != 0)
      for (unsigned int i = 0; i < n; ++i)
        memory.defects[i] |= inherited_defects(steps[i], memory);
  }

  Interval
  Tape::range(const Box &box, Defects &defects, TapeMemory &memory) const
  {
    enclose_steps(n_value_steps, box, memory);
    defects = memory.defects[result];
    return memory.ranges[result];
  }

  Enclosure
  Tape::enclose(const Box &box, TapeMemory &memory) const
  {
    enclose_steps(size(), box, memory);
    const std::vector<Interval> &ranges = memory.ranges;
    for (const auto &[id, unit, share] : scaled_arguments)
      memory.may_hide =
        memory.may_hide || !(ranges[id].width() <= unit + share * ranges[id].mignitude());
    return {ranges[result],
            {ranges[partials[0]], ranges[partials[1]], ranges[partials[2]]},
            memory.defects[result]};
  }
} // namespace isoquad::internal
