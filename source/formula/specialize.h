#ifndef isoquad_formula_specialize_h
#define isoquad_formula_specialize_h

#include "formula/graph.h"

// Shortens a formula for one box: decided switches go, and floor and atan2 become switches.
namespace isoquad::internal
{
  struct Decision
  {
    enum class Outcome : std::uint8_t
    {
      /** The sign of a switch's test. A `floor` or an `atan2` that is smooth in the box counts as
         `negative`. */
      negative,
      not_negative,
      open,
      /** No switch can stand for the step yet: a `floor` takes three values, or an `atan2` meets
         its origin. */
      left
    };

    NodeId step;
    Outcome outcome;
    /** The lowest value of a `floor`; for an `atan2`, its middle direction in quarter turns. */
    double value;
  };

  struct Decisions
  {
    /** One for each rough step that the result depends on in the box, last step first. */
    std::vector<Decision> list;
    unsigned int n_open = 0;
    /** Whether specialize() would change anything. */
    bool is_progress = false;
  };

  /** The side that a switch takes, if the ranges of its first two operands decide that. */
  std::optional<NodeId>
  without_idle_switch(Graph &graph, const Node &node, Interval a, Interval b);

  /** Finds the switches that take one side on a whole box, from the range of each step there. */
  Decisions
  decide_switches(const Formula &formula, const std::vector<Interval> &ranges);

  /** A formula with the same values on that box.  */
  Formula
  specialize(const Formula &formula, const Decisions &decisions);
} // namespace isoquad::internal

#endif
