// The tape at points: in batches of doubles, and in double-double arithmetic.
#include "formula/tape.h"

namespace isoquad::internal
{
  namespace
  {
    template <typename Function>
    ISOQUAD_INLINE void fill(Lanes &target, const Function &lane_value)
    {
      Lanes values;
      for (unsigned int l = 0; l < n_lanes; ++l)
        values[l] = lane_value(l);
      target = values;
    }

    ISOQUAD_KERNEL void run_steps(const std::vector<Node> &steps, const NodeId result, const std::array<NodeId, n_axes> &partials, Batch &batch, Lanes *const slots)
    {
      Lanes *target = slots;
      for (const Node &node : steps)
        {
          const Lanes &a = slots[node.a], &b = slots[node.b];
          const double k = node.k;
          using Lane = unsigned int;
          switch (node.op)
            {
              case Op::constant: fill(*target, [&](Lane) { return k; }); break;
              case Op::coordinate: *target = batch.x[static_cast<unsigned int>(k)]; break;
              case Op::shift: fill(*target, [&](Lane l) { return a[l] + k; }); break;
              case Op::scale: fill(*target, [&](Lane l) { return a[l] * k; }); break;
              case Op::shrink: fill(*target, [&](Lane l) { return a[l] / k; }); break;
              case Op::negate: fill(*target, [&](Lane l) { return -a[l]; }); break;
              case Op::square: fill(*target, [&](Lane l) { return a[l] * a[l]; }); break;
              case Op::sqrt: fill(*target, [&](Lane l) { return std::sqrt(a[l]); }); break;
              case Op::add: fill(*target, [&](Lane l) { return a[l] + b[l]; }); break;
              case Op::subtract: fill(*target, [&](Lane l) { return a[l] - b[l]; }); break;
              case Op::multiply: fill(*target, [&](Lane l) { return a[l] * b[l]; }); break;
              case Op::chain: fill(*target, [&](Lane l) { return (b[l] == 0 ? 0. : a[l]) * b[l]; }); break;
              case Op::divide: fill(*target, [&](Lane l) { return a[l] / b[l]; }); break;
              default:
                for (Lane l = 0; l < batch.size; ++l)
                  (*target)[l] = apply(node, a[l], b[l], slots[node.c][l]);
            }
          ++target;
        }
      batch.value = slots[result];
      for (unsigned int i = 0; i < n_axes; ++i)
        batch.gradient[i] = slots[partials[i]];
    }

    long double joined(const DoubleDouble a) { return static_cast<long double>(a.hi) + a.lo; }

    DoubleDouble parted(const long double a)
    {
      const auto hi = static_cast<double>(a);
      return corrected(hi, static_cast<double>(a - hi));
    }

    DoubleDouble precise_step(const Node &node, const DoubleDouble *values, const Vector &x)
    {
      const DoubleDouble a = values[node.a], b = values[node.b], k{node.k};
      switch (node.op)
        {
          case Op::constant: return k;
          case Op::coordinate: return {x[static_cast<unsigned int>(node.k)]};
          case Op::shift: return a + k;
          case Op::scale: return a * k;
          case Op::shrink: return a / k;
          case Op::negate: return -a;
          case Op::square: return a * a;
          case Op::integer_power: return repeated_product(a, static_cast<unsigned int>(node.k));
          case Op::sqrt: return sqrt(a);
          case Op::elementary: return parted(traits(node.function()).long_value(joined(a)));
          case Op::tag: return a;
          case Op::add: return a + b;
          case Op::subtract: return a - b;
          case Op::multiply: return a * b;
          case Op::divide: return a / b;
          case Op::pow: return parted(std::pow(joined(a), joined(b)));
          case Op::atan2: case Op::angle: return parted(std::atan2(joined(a) + 0, joined(b) + 0));
          default: return {apply(node, a.hi, b.hi, values[node.c].hi)};
        }
    }
  } // namespace

  void Tape::evaluate(Batch &batch, TapeMemory &memory) const
  {
    if (memory.lanes.size() < steps.size())
      memory.lanes.resize(steps.size());
    run_steps(steps, result, partials, batch, memory.lanes.data());
  }

  DoubleDouble Tape::precise_value(const Vector &x, TapeMemory &memory) const
  {
    if (memory.precise.size() < n_value_steps)
      memory.precise.resize(n_value_steps);
    for (unsigned int i = 0; i < n_value_steps; ++i)
      memory.precise[i] = precise_step(steps[i], memory.precise.data(), x);
    return memory.precise[result];
  }
} // namespace isoquad::internal
