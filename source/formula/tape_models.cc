#include "formula/tape.h"

// The tape in the arithmetic of Taylor models.

namespace isoquad::internal
{
  namespace
  {
    /** Only where the switch is decided. */
    template <typename Model>
    Model
    model_switch(const Node &node, const std::vector<Model> &values)
    {
      const Model &a = values[node.a], &b = values[node.b], unknown(whole_line);
      const auto choose = [&](const Interval test, const Model &if_negative,
                              const Model &otherwise) {
        return test.hi < 0 ? if_negative : (test.lo > 0 ? otherwise : unknown);
      };
      const Interval range = a.range();
      switch (node.op)
        {
          case Op::abs: return choose(range, a * -1, a);
          case Op::min: return choose((a - b).range(), a, b);
          case Op::max: return choose((a - b).range(), b, a);
          case Op::select: return choose(range, b, values[node.c]);
          case Op::atan2: return meets_cut(range, b.range()) ? unknown : angle_of(a, b);
          case Op::floor:
          case Op::fract:
            if (const Model whole(exactly(std::floor(range.lo)));
                range.is_bounded() && std::floor(range.lo) == std::floor(range.hi))
              return node.op == Op::floor ? whole : a - whole;
            [[fallthrough]];
          default: return Model(whole_line);
        }
    }

    template <typename Model>
    Model
    model_step(const Node &node,
               const std::vector<Model> &values,
               const std::array<Model, n_axes> &x)
    {
      if (n_operands(node.op) == 0)
        return node.op == Op::coordinate
                 ? x[static_cast<unsigned int>(node.k)]
                 : Model(std::isfinite(node.k) ? exactly(node.k) : whole_line);
      const Model &a = values[node.a], &b = values[node.b];
      switch (node.op)
        {
          case Op::shift: return a + Model(exactly(node.k));
          case Op::scale: return a * node.k;
          case Op::shrink: return a * (1.L / node.k);
          case Op::negate: return a * -1;
          case Op::square: return a * a;
          case Op::integer_power: return repeated_product(a, static_cast<unsigned int>(node.k));
          case Op::sqrt: return pow(a, 0.5);
          case Op::elementary: return compose(node.function(), a);
          case Op::tag: return a;
          case Op::add: return a + b;
          case Op::subtract: return a - b;
          case Op::multiply: return a * b;
          case Op::divide: return a * pow(b, -1);
          case Op::pow: return compose(Elementary::exp, b * compose(Elementary::log, a));
          case Op::angle: return angle_of(a, b);
          default: return model_switch(node, values);
        }
    }
  } // namespace

  template <typename Model>
  Model
  Tape::model(const std::array<Model, n_axes> &x) const
  {
    std::vector<Model> values;
    values.reserve(n_value_steps);
    for (unsigned int i = 0; i < n_value_steps; ++i)
      if (!(values.emplace_back(model_step(steps[i], values, x)).remainder < largest))
        return Model(whole_line);
    return values[result];
  }

  template TaylorModel
  Tape::model(const ModelPoint &) const;
  template SmallModel
  Tape::model(const SmallPoint &) const;
} // namespace isoquad::internal
