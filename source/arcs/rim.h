#ifndef isoquad_arcs_rim_h
#define isoquad_arcs_rim_h

#include "arcs/arc.h"

namespace isoquad::internal
{
  /** A point where the boundary crosses a closed path. */
  struct Crossing
  {
    Vector x;
    /** Whether the path leaves the inside there. */
    bool leaves;
    /** The number of the path's vertex before it. */
    std::size_t edge;
  };

  /**
   * All crossings of a closed path of edges along the axes, in order. Nothing if enclosures cannot
   * isolate them. Without `prove`, an edge has a crossing only if its ends differ in sign.
   */
  std::optional<std::vector<Crossing>>
  find_crossings(const PlaneCurve &curve, const std::vector<Vector> &path, bool prove);
} // namespace isoquad::internal

#endif
