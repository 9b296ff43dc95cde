#ifndef isoquad_driver_cell_quadrature_h
#define isoquad_driver_cell_quadrature_h

#include "driver/bezier_net.h"
#include "driver/plain_cell.h"
#include "region/shape_in_cell.h"

namespace isoquad::internal
{
  /** The rules of one cell at a time, in the coordinates of its box. */
  class CellQuadrature
  {
  public:
    /** The options must be checked. Their tolerances are shares of the cell. */
    explicit CellQuadrature(const AdditionalQGeneratorData &options);

    /** Fills `rule` and `report`. Throws an InputError if the rule would be too large to hold. */
    void
    generate(const ShapeInCell &problem, const LineRule &line);

    /** Where the cell lies, as its rules would show. Fills `report`. */
    Location
    locate(const ShapeInCell &problem);

    /** The pieces of its regions, for a picture. */
    std::vector<BezierNet>
    draw(const ShapeInCell &problem, const Regions &regions, Label material);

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
    /** Set by generate() if its proof also shows that each side of the cell is connected. */
    bool has_one_piece = false;

  private:
    bool
    start_whole(const ShapeInCell &problem);

    void
    generate_any(const ShapeInCell &problem, const LineRule &line, bool may_stay_whole);

    void
    report_whole(BoxKind kind);

    bool
    points_show_both_sides();

    void
    subdivide(const ShapeInCell &problem,
              const Cell &cell,
              const LineRule &line,
              bool with_tolerance);

    GridQuadrature grid;
    /** These serve a cell that needs no splits, which saves keeping a list of its one leaf. */
    PlainCell plain;
    Classifier classifier;
    Sweep sweep;
    Workspace workspace;
    AdditionalQGeneratorData face_options;
    bool is_unresolved = false;
  };

  /** Where a polynomial on the unit box, or one of its faces, lies by its coefficients. Values
   * under `guard` have no sign. */
  std::optional<Location>
  locate_by_coefficients(const Bernstein &polynomial,
                         const std::optional<Face> &face,
                         double guard);
} // namespace isoquad::internal

#endif
