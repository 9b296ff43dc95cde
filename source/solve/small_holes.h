#ifndef isoquad_solve_small_holes_h
#define isoquad_solve_small_holes_h

#include "solve/level.h"

namespace isoquad::solve
{
  /** Collective. Looks for holes and bores so small that the cells hardly feel them, and no change
   * of the mesh shows what they do. It sets the least errors of the results, and leaves a remark.
   */
  template <int dim>
  void
  allow_for_small_holes(Level<dim> &level);
} // namespace isoquad::solve

#endif
