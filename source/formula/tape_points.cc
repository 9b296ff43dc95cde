// The tape at points: in batches of doubles, and in double-double arithmetic.
#include "formula/tape.h"

#include <utility>

namespace isoquad::internal
{
  namespace
  {
    /** A tape as the kernels see it. */
    struct Program
    {
      const Node *steps;
      const Schedule &schedule;
      NodeId result;
      const std::array<NodeId, n_axes> &partials;
      double level;
      Lanes *slots;
    };

    template <typename Function>
    ISOQUAD_INLINE void
    fill(Lanes &target, const Function &lane_value)
    {
      Lanes values;
      for (unsigned int l = 0; l < n_lanes; ++l)
        values[l] = lane_value(l);
      target = values;
    }

    /** Runs a part of the schedule. */
    ISOQUAD_INLINE void
    run_steps(const Program &program,
              const std::size_t first,
              const std::size_t last,
              const Batch &batch)
    {
      Lanes *const slots = program.slots;
      const Node *const steps = program.steps;
      for (const NodeId *id = program.schedule.order.data() + first, *const end =
                                                                       id + (last - first);
           id != end; ++id)
        {
          const Node &node = steps[*id];
          const Lanes &a = slots[node.a], &b = slots[node.b];
          Lanes &target = slots[*id];
          const double k = node.k;
          using Lane = unsigned int;
          switch (node.op)
            {
              case Op::constant: fill(target, [&](Lane) { return k; }); break;
              case Op::coordinate:
                fill(target,
                     [&, &x = batch.x[static_cast<unsigned int>(k)]](Lane l) { return x[l]; });
                break;
              case Op::shift: fill(target, [&](Lane l) { return a[l] + k; }); break;
              case Op::scale: fill(target, [&](Lane l) { return a[l] * k; }); break;
              case Op::shrink: fill(target, [&](Lane l) { return a[l] / k; }); break;
              case Op::negate: fill(target, [&](Lane l) { return -a[l]; }); break;
              case Op::square: fill(target, [&](Lane l) { return a[l] * a[l]; }); break;
              case Op::sqrt: fill(target, [&](Lane l) { return std::sqrt(a[l]); }); break;
              case Op::add: fill(target, [&](Lane l) { return a[l] + b[l]; }); break;
              case Op::subtract: fill(target, [&](Lane l) { return a[l] - b[l]; }); break;
              case Op::multiply: fill(target, [&](Lane l) { return a[l] * b[l]; }); break;
              case Op::divide: fill(target, [&](Lane l) { return a[l] / b[l]; }); break;
              case Op::elementary: evaluate(node.function(), a, batch.size, target); break;
              case Op::chain:
                for (unsigned int half = 0; half < 2; ++half)
                  quad(target, half) =
                    (quad(b, half) == 0 ? Quad{} : quad(a, half)) * quad(b, half);
                break;
              case Op::abs: fill(target, [&](Lane l) { return std::abs(a[l]); }); break;
              case Op::min:
                fill(target, [&](Lane l) { return a[l] < b[l] || std::isnan(a[l]) ? a[l] : b[l]; });
                break;
              case Op::max:
                fill(target, [&](Lane l) { return a[l] > b[l] || std::isnan(a[l]) ? a[l] : b[l]; });
                break;
              case Op::select:
                fill(target, [&, &c = slots[node.c]](Lane l) {
                  return a[l] < 0 ? b[l] : (a[l] >= 0 ? c[l] : a[l]);
                });
                break;
              default:
                for (Lane l = 0; l < batch.size; ++l)
                  target[l] = apply(node, a[l], b[l], slots[node.c][l]);
            }
        }
    }

    ISOQUAD_INLINE void
    take_values(const Program &program, Batch &batch)
    {
      fill(batch.value,
           [&](const unsigned int l) { return program.slots[program.result][l] - program.level; });
    }

    /** Runs the schedule from `first` to its end. */
    ISOQUAD_KERNEL void
    finish(const Program &program, const std::size_t first, Batch &batch)
    {
      run_steps(program, first, program.schedule.order.size(), batch);
      take_values(program, batch);
      for (unsigned int i = 0; i < n_axes; ++i)
        fill(batch.gradient[i],
             [&](const unsigned int l) { return program.slots[program.partials[i]][l]; });
    }

    ISOQUAD_KERNEL void
    run_values(const Program &program, Batch &batch)
    {
      run_steps(program, 0, program.schedule.n_for_roots, batch);
      take_values(program, batch);
    }

    ISOQUAD_KERNEL bool
    solve(const Program &program, LineBatch &batch, const RootSearch &search)
    {
      std::size_t first = 0;
      return converge(
        batch, search, [&]() __attribute__((always_inline)) {
          run_steps(program, std::exchange(first, program.schedule.n_constant),
                    program.schedule.n_for_roots, batch.points);
          take_values(program, batch.points);
          return std::pair(&batch.points.value, &program.slots[program.partials[search.axis]]);
        });
    }

    ISOQUAD_KERNEL void
    solve_quadratic(const Program &program,
                    LineBatch &batch,
                    const unsigned int axis,
                    const Vector *const turn)
    {
      // With `turn`, the change of the gradient along the axis, the gradients are taken along.
      run_steps(program, 0,
                turn != nullptr ? program.schedule.order.size() : program.schedule.n_for_roots,
                batch.points);
      for (unsigned int half = 0; half < batch.n_halves(); ++half)
        {
          Quad &x = quad(batch.points.x[axis], half);
          const Quad before = x;
          batch.solve_parabola(half, x, quad(program.slots[program.result], half) - program.level,
                               quad(program.slots[program.partials[axis]], half),
                               Quad{} + *program.schedule.curvature);
          for (unsigned int i = 0; i < n_axes && turn != nullptr; ++i)
            quad(batch.points.gradient[i], half) =
              quad(program.slots[program.partials[i]], half) + (x - before) * (*turn)[i];
        }
    }

    Lanes *
    slots_for(const std::size_t n_steps, TapeMemory &memory)
    {
      if (memory.lanes.size() < n_steps)
        memory.lanes.resize(n_steps);
      return memory.lanes.data();
    }

    long double
    joined(const DoubleDouble a)
    {
      return static_cast<long double>(a.hi) + a.lo;
    }

    DoubleDouble
    parted(const long double a)
    {
      const auto hi = static_cast<double>(a);
      return corrected(hi, static_cast<double>(a - hi));
    }

    double
    whole_part(const DoubleDouble a)
    {
      return std::floor(a.hi) - (std::floor(a.hi) == a.hi && a.lo < 0 ? 1 : 0);
    }

    DoubleDouble
    precise_step(const Node &node, const DoubleDouble *values, const Vector &x)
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
          case Op::atan2:
          case Op::angle: return parted(std::atan2(joined(a) + 0, joined(b) + 0));
          case Op::abs: return a.hi < 0 ? -a : a;
          case Op::floor: return {whole_part(a)};
          case Op::fract: return a - DoubleDouble{whole_part(a)};
          case Op::min:
          case Op::max:
            return std::isnan(a.hi + b.hi) || a.hi != b.hi
                     ? (apply(node, a.hi, b.hi, 0) == a.hi || std::isnan(a.hi) ? a : b)
                     : ((a.lo < b.lo) == (node.op == Op::min) ? a : b);
          case Op::select: return a.hi < 0 ? b : (a.hi >= 0 ? values[node.c] : a);
          default: return {apply(node, a.hi, b.hi, values[node.c].hi)};
        }
    }
  } // namespace

  void
  Tape::evaluate(Batch &batch, const double level, TapeMemory &memory) const
  {
    finish({steps.data(), schedules[0], result, partials, level, slots_for(steps.size(), memory)},
           0, batch);
  }

  void
  Tape::evaluate_values(Batch &batch, const double level, TapeMemory &memory) const
  {
    run_values(
      {steps.data(), schedules.back(), result, partials, level, slots_for(steps.size(), memory)},
      batch);
  }

  bool
  Tape::find_roots(const RootSearch &search, const double level, TapeMemory &memory) const
  {
    const Program program = {steps.data(), schedules[search.axis],         result, partials,
                             level,        slots_for(steps.size(), memory)};
    for (LineBatch *batch = search.first; batch != search.last; ++batch)
      {
        if (program.schedule.curvature)
          solve_quadratic(program, *batch, search.axis,
                          search.with_gradients && hessian ? &(*hessian)[search.axis] : nullptr);
        else if (!solve(program, *batch, search))
          return false;
        if (search.with_gradients && !hessian)
          finish(program, program.schedule.n_constant, batch->points);
      }
    return true;
  }

  DoubleDouble
  Tape::precise_value(const Vector &x, TapeMemory &memory) const
  {
    if (memory.precise.size() < n_value_steps)
      memory.precise.resize(n_value_steps);
    for (unsigned int i = 0; i < n_value_steps; ++i)
      memory.precise[i] = precise_step(steps[i], memory.precise.data(), x);
    return memory.precise[result];
  }
} // namespace isoquad::internal
