#ifndef isoquad_solve_homogenize_h
#define isoquad_solve_homogenize_h

#include "solve/level.h"

namespace isoquad::solve
{
  /** Collective. Solves for each unit gradient, strain or force, and finds the effective property
   * of the box. */
  template <int dim>
  void
  homogenize(Level<dim> &level);
} // namespace isoquad::solve

#endif
