#ifndef isoquad_driver_grid_quadrature_h
#define isoquad_driver_grid_quadrature_h

#include <isoquad/report.h>

#include "adapt/leaf_rules.h"
#include "partition/shape_in_cell.h"

namespace isoquad::internal
{
  constexpr const char *sampled_message =
    "The level set offers only point values, so it was sampled and a small feature may be missing. "
    "Give it as an isoquad::Expression or through make_level_set(), or set hessian_bound.";

  /** Turns a level set and some cells into a partition with a rule for each leaf, and a report. */
  class GridQuadrature
  {
  public:
    /** Everything that `wanted` points to must outlive the use of the results. */
    void
    start(const RuleRequest &wanted);

    /** Throws an InputError if the level set is undefined at a point of the cell. */
    void
    add_cell(const Cell &cell, const std::vector<double> *subcells = nullptr);

    /** Adds a grid of cells, `n` a side. Throws beyond `max_cells` in all. */
    void
    add_grid(const Box &box, std::size_t n);

    static constexpr std::size_t max_cells = std::size_t{1} << 21U;

    /** Subdivides and refines. */
    const Report &
    finish();

    const Report &
    last_report() const
    {
      return report;
    }

    /** Whether more is unresolved than the options allow. The report's message then says why. */
    bool
    too_much_unresolved() const
    {
      return unresolved_share > rules.wanted.options->max_unresolved_share;
    }

    /** Whether a tolerance or a depth was not reached, or too much is unresolved. */
    bool
    fell_short() const
    {
      return !report.tolerance_met || !depth_is_reached || too_much_unresolved();
    }

    /** The shape on the hull of the cells. */
    ShapeInCell
    whole_problem() const;

    const std::vector<Leaf> &
    leaves() const
    {
      return rules.partition.leaves;
    }

    void
    append_rule(const std::size_t leaf, Rule &rule)
    {
      rules.append_rule(leaf, rules.line_of(leaf), rule);
    }

    LeafRules rules;

  private:
    void
    count_leaves();
    void
    explain(Limit limit);

    Report report;
    double unresolved_share = 0;
    bool depth_is_reached = true;
    std::optional<Vector> maybe_undefined;
  };
} // namespace isoquad::internal

#endif
