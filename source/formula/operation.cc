#include "formula/operation.h"

namespace isoquad::internal
{
  double
  apply(const Node &node, const double a, const double b, const double c)
  {
    switch (node.op)
      {
        case Op::constant:
        case Op::coordinate:
        case Op::time: break;
        case Op::shift: return a + node.k;
        case Op::scale: return a * node.k;
        case Op::shrink: return a / node.k;
        case Op::negate: return -a;
        case Op::square: return a * a;
        case Op::integer_power: return repeated_product(a, static_cast<unsigned int>(node.k));
        case Op::sqrt: return std::sqrt(a);
        case Op::elementary: return traits(node.function()).value(a);
        case Op::abs: return std::abs(a);
        case Op::floor: return std::floor(a);
        case Op::fract: return a - std::floor(a);
        case Op::tag:
        case Op::parameter:
        case Op::require: return a;
        case Op::add: return a + b;
        case Op::subtract: return a - b;
        case Op::multiply: return a * b;
        case Op::chain: return b == 0 ? 0 : a * b;
        case Op::divide: return a / b;
        case Op::pow: return std::pow(a, b);
        // Adding zero turns -0 into +0, so the cut has the one value +pi.
        case Op::atan2:
        case Op::angle: return std::atan2(a + 0., b + 0.);
        case Op::min: return a < b || std::isnan(a) ? a : b;
        case Op::max: return a > b || std::isnan(a) ? a : b;
        case Op::select: return a < 0 ? b : (a >= 0 ? c : a);
      }
    return not_a_number;
  }
} // namespace isoquad::internal
