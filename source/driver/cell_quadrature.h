#ifndef isoquad_driver_cell_quadrature_h
#define isoquad_driver_cell_quadrature_h

#include "adapt/simplex_clip.h"
#include "driver/grid_quadrature.h"
#include "sweep/direct_rule.h"

namespace isoquad::internal
{
  /** The rules of one cell at a time, in the coordinates of its box. */
  class CellQuadrature
  {
  public:
    /** The options must be checked. Their tolerances are shares of the cell. */
    CellQuadrature(const AdditionalQGeneratorData &options, unsigned int dim);

    /** Fills `rule` and `report`. Throws an InputError if the rule would be too large to hold. */
    void
    generate(const ShapeInCell &problem, const LineRule &line);

    /** Where the cell lies, as its rules would show. Fills `report`. */
    Location
    locate(const ShapeInCell &problem);

    /** Whether the last report is one that callers must not overlook. */
    bool
    too_much_unresolved() const
    {
      return is_unresolved;
    }

    /** Singular points may change from cell to cell. */
    AdditionalQGeneratorData options;
    Rule rule;
    Report report;

  private:
    Cell
    make_cell(const ShapeInCell &problem, const Term &region) const;
    void
    run(const ShapeInCell &problem, const LineRule &line, bool complement, bool with_tolerance);
    void
    append_leaf(std::size_t leaf, Rule &target);
    void
    collect(Rule &target, bool all_leaves);
    void
    report_plainly(Location location);

    DirectRule direct;
    GridQuadrature generator;
    AdditionalQGeneratorData face_options;
    SimplexClip clip;
    Rule other_side;
    bool is_clipped = false;
    bool is_unresolved = false;
  };
} // namespace isoquad::internal

#endif
