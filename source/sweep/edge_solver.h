#ifndef isoquad_sweep_edge_solver_h
#define isoquad_sweep_edge_solver_h

#include "partition/cut.h"

namespace isoquad::internal
{
  /**
   * Finds where an edge crosses the middle lines at up to `n_lanes` outer coordinates, by Newton's
   * method on both members at once. A position is NaN where there is no crossing, and infinite
   * where none was found in time.
   */
  template <typename Column>
  Lanes
  cross_edge(const Cut &cut,
             const Column &column,
             const Edge &edge,
             const Lanes &outer,
             unsigned int n_lines,
             Workspace &workspace);
} // namespace isoquad::internal

#endif
