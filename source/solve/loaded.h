#ifndef isoquad_solve_loaded_h
#define isoquad_solve_loaded_h

#include "solve/level.h"

namespace isoquad::solve
{
  /** Collective. Solves for the loads and the boundary conditions of the problem, and finds the
   * integral, the reactions and the probes. */
  template <int dim>
  void
  solve_loaded(Level<dim> &level);
} // namespace isoquad::solve

#endif
