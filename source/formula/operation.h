#ifndef isoquad_formula_operation_h
#define isoquad_formula_operation_h

#include "arithmetic/elementary.h"

#include <cstdint>

namespace isoquad::internal
{
  /** What a node computes from its operands a, b, c and its constant k. */
  enum class Op : std::uint8_t
  {
    constant,
    coordinate, ///< axis k
    time,
    // One operand.
    shift,  ///< a + k
    scale,  ///< a * k
    shrink, ///< a / k
    negate,
    square,
    integer_power, ///< a^k, k >= 3
    sqrt,
    elementary, ///< the Elementary numbered k
    abs,
    floor,
    fract,     ///< a - floor(a)
    tag,       ///< a, whose boundary is named k
    parameter, ///< the constant a, which goes by the name numbered k

    // Two operands.
    add,
    subtract,
    multiply,
    chain, ///< a * b, but zero where b is: an infinite outer derivative times a vanishing inner one
    divide, ///< a / b; a tape sets k if b has a switch in it
    pow,
    atan2,
    angle, ///< atan2 up to a full turn, for users that cannot tell the difference
    min,
    max,
    require, ///< a, given that b passes the check numbered k; see parameters.h
    // Three operands.
    select ///< b where a < 0, else c; k is set if the two are proved to agree where a is 0
  };

  constexpr unsigned int
  n_operands(const Op op)
  {
    return op < Op::shift ? 0 : (op < Op::add ? 1 : (op < Op::select ? 2 : 3));
  }

  /** Whether the operation chooses between two smooth functions. */
  constexpr bool
  is_switch(const Op op)
  {
    return op == Op::abs || op == Op::min || op == Op::max || op == Op::select;
  }

  /** Whether the operation jumps where its operand passes a whole number. */
  constexpr bool
  is_stair(const Op op)
  {
    return op == Op::floor || op == Op::fract;
  }

  /** Whether the operation is anything but one smooth function. */
  constexpr bool
  is_rough(const Op op)
  {
    return is_switch(op) || is_stair(op) || op == Op::atan2;
  }

  using NodeId = std::uint32_t;

  /** One step of a formula. Operands are earlier steps; those it does not have are 0. */
  struct Node
  {
    Op op = Op::constant;
    NodeId a = 0;
    NodeId b = 0;
    NodeId c = 0;
    double k = 0;

    Elementary
    function() const
    {
      return static_cast<Elementary>(static_cast<unsigned int>(k));
    }

    NodeId
    operand(const unsigned int i) const
    {
      return i == 0 ? a : (i == 1 ? b : c);
    }

    /** A copy of this step with each operand replaced by `replacement(operand)`. */
    template <typename Map>
    Node
    with_operands(const Map &replacement) const
    {
      const unsigned int n = n_operands(op);
      return {op, n > 0 ? replacement(a) : 0, n > 1 ? replacement(b) : 0,
              n > 2 ? replacement(c) : 0, k};
    }
  };

  /** Whether the step may jump, rather than only have a kink. */
  inline bool
  is_jump(const Node &node)
  {
    return is_stair(node.op) || node.op == Op::atan2 || (node.op == Op::select && node.k == 0);
  }

  /** The value of a step that has operands. NaN passes through `min`, `max` and conditions. */
  double
  apply(const Node &node, double a, double b, double c);
} // namespace isoquad::internal

#endif
