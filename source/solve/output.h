#ifndef isoquad_solve_output_h
#define isoquad_solve_output_h

#include "solve/level.h"

namespace isoquad::solve
{
  /** Collective. Writes the VTU files that the entries ask for. */
  template <int dim>
  void
  write_outputs(const Level<dim> &level);
} // namespace isoquad::solve

#endif
