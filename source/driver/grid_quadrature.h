#ifndef isoquad_driver_grid_quadrature_h
#define isoquad_driver_grid_quadrature_h

#include <isoquad/report.h>

#include "adapt/leaf_rules.h"
#include "driver/findings.h"
#include "region/shape_in_cell.h"

namespace isoquad::internal
{
  /** A box in equal cells. */
  struct Grid
  {
    /** Throws an InputError on an unusable box, or beyond `most_cells` in all. */
    Grid(const Box &box, unsigned int dim, const GridIndex &counts, std::size_t most_cells);

    Grid(const Box &box, const unsigned int dim, const std::size_t n, const std::size_t most_cells)
      : Grid(box, dim, {n, n, n}, most_cells)
    {
    }

    /** The first axis runs fastest. */
    Box
    cell(std::size_t index) const;

    Box box;
    unsigned int dim;
    /** The cells along each axis. */
    GridIndex counts;
    std::size_t n_cells = 0;
  };

  using RuleVisitor = std::function<void(const Rule &, const Box &)>;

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
    add_grid(const Box &box, const std::size_t n)
    {
      add_grid(Grid(box, rules.wanted.dim, n, max_cells));
    }

    void
    add_grid(const Grid &grid);

    static constexpr std::size_t max_cells = std::size_t{1} << 21U;

    void
    add_cells(const Grid &grid, std::size_t first, std::size_t last);

    /** Subdivides and refines. */
    const Report &
    finish();

    const Report &
    last_report() const
    {
      return findings.report;
    }

    bool
    too_much_unresolved() const
    {
      return findings.too_much_unresolved;
    }

    bool
    fell_short() const
    {
      return findings.fell_short();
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
      rule.accuracy = rules.wanted.options->coarse_accuracy.value_or(0);
      rules.append_rule(leaf, rules.line_of(leaf), rule);
    }

    /** Calls `visit(rule, box)` with the rule of each leaf, or with that of each cell if the
     * options compress them. `before_compression` then sees that first. */
    void
    for_each_rule(const Regions &regions,
                  const RuleVisitor &visit,
                  const RuleVisitor &before_compression = {});

    LeafRules rules;
    Findings findings;

  private:
    void
    count_leaves();

    /** Follows unresolved boxes further if they are many compared with the proved inside. */
    void
    resolve_against_result(Persistence persistence);
  };
} // namespace isoquad::internal

#endif
