#ifndef isoquad_driver_plain_cell_h
#define isoquad_driver_plain_cell_h

#include "partition/plain_box.h"
#include "partition/plain_simplex.h"
#include "region/shape_in_cell.h"

namespace isoquad::internal
{
  /** Hands a cell that one polynomial cuts plainly straight to the sweep's kernel. */
  class PlainCell
  {
  public:
    /** False, with nothing appended, for any other cell. The shape must be defined on all of it. */
    bool
    append(const ShapeInCell &problem, const LineRule &line, Workspace &workspace, Rule &rule);

  private:
    PlainBox in_box;
    PlainSimplex in_simplex;
  };
} // namespace isoquad::internal

#endif
