#ifndef isoquad_sweep_direct_rule_h
#define isoquad_sweep_direct_rule_h

#include <isoquad/additional_data.h>

#include "partition/shape_in_cell.h"
#include "sweep/direct_sweep.h"

namespace isoquad::internal
{
  /** The short way to the rules of a cell that needs no subdivision. What it returns is certified.
   */
  class DirectRule
  {
  public:
    /** Fills the rule, or gives up and leaves it in any state. */
    std::optional<Location>
    build(const ShapeInCell &problem, const LineRule &line, const Regions &regions, Rule &rule);

    /** From one enclosure and the corners, where they leave no doubt. For faces and simplices too.
     */
    std::optional<Location>
    locate(const ShapeInCell &problem);

  private:
    bool
    reduce(const ShapeInCell &problem, const Box &box);

    DirectMemory memory;
    Workspace workspace;
    /** What the box leaves undecided, and the enclosure and the guard of the last branch in it. */
    Region remaining;
    Enclosure enclosure{};
    double guard = 0;
  };

  /** The same from the coefficients of a polynomial on the unit box, or from those on one face.
   * Values under `guard` have no sign. */
  std::optional<Location>
  locate_by_coefficients(const Bernstein &polynomial,
                         const std::optional<Face> &face,
                         double guard);
} // namespace isoquad::internal

#endif
