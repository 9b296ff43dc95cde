#ifndef isoquad_solve_estimate_h
#define isoquad_solve_estimate_h

#include "solve/results.h"

namespace isoquad::solve
{
  /** Estimates the error of each figure from how it changed since the meshes with cells two and
   * four times as large. For a scan it takes the voxels along a cell, and otherwise 0. */
  void
  estimate_errors(Results &fine,
                  const Results &middle,
                  const Results &coarse,
                  double voxels_per_cell);

  /** Adds what no change of the mesh has shown, as across a wall that lies within one cell on all
   * three. `richer` is for the coarse mesh with one degree more. */
  void
  add_hidden_errors(Results &fine, const Results &coarse, const Results &richer);
} // namespace isoquad::solve

#endif
