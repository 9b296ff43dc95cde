#ifndef isoquad_adapt_leaf_rules_h
#define isoquad_adapt_leaf_rules_h

#include "adapt/rule_request.h"
#include "arcs/arc.h"
#include "partition/partition.h"
#include "sweep/sweep.h"

namespace isoquad::internal
{
  /** How a leaf is integrated, where that differs from what was requested. */
  struct Plan
  {
    static constexpr std::uint32_t no_arc = std::numeric_limits<std::uint32_t>::max();

    /** The leaf's place among the arcs. */
    std::uint32_t arc = no_arc;
    /** Gauss points a side, or 0 for the requested rule. */
    std::uint8_t order = 0;
    /** How often its cell was halved along all axes to make it. */
    std::uint8_t level = 0;
  };

  /** A partition, and the rule that each of its leaves gets. */
  class LeafRules
  {
  public:
    void
    restart(const RuleRequest &request);

    Plan &
    plan(std::size_t leaf);

    /** Null unless the leaf is a quadratic or linear cell. */
    const Arc *
    arc_of(std::size_t leaf) const;

    const LineRule &
    line_of(std::size_t leaf) const;

    /** Halves a leaf along all axes, or splits it through a named singular point within it. */
    void
    split_all_axes(std::size_t leaf);

    /** The named singular point that lies in the box but at none of its corners, if any. */
    std::optional<Vector>
    singular_point_within(const Box &box) const;

    /** The corner of the box that is such a point, if any. */
    std::optional<unsigned int>
    singular_corner(const Box &box) const;

    /** Appends the leaf's rules, built from the given one. */
    void
    append_rule(std::size_t leaf, const LineRule &given, Rule &rule);

    /** Whether the integrand switches in the leaf at a place where its rule does not break. */
    bool
    misses_switch(std::size_t leaf);

    /** Splits such leaves a few times. */
    void
    follow_switches();

    /** A bound on the integrand in the box, which may be infinite. */
    double
    integrand_size(const Box &box);

    RuleRequest wanted;
    Partition partition;
    std::vector<Arc> arcs;
    /** Set once the partition is left with a singular place. The many tiny boxes around that get
     * fewer points. */
    bool spares_points = false;

  private:
    /** Whether the leaf has inside in which the integrand may not be smooth. */
    bool
    may_switch(const Leaf &leaf);

    /** Classifies the leaf again, with the integrand's dividers. */
    BoxKind
    divide(const Leaf &leaf);

    /** The partition does not depend on the integrand, so dividers have a classifier of their own.
     */
    Classifier divider;
    Region divided_region;
    std::vector<Plan> plans;
    Sweep sweep;
  };
} // namespace isoquad::internal

#endif
