#ifndef isoquad_solve_sample_h
#define isoquad_solve_sample_h

#include "solve/grid.h"
#include "solve/materials.h"

namespace isoquad::solve
{
  /** For a box that is a sample of a material, or that two materials fill: moves its faces off
   * those of the shape. Returns whether it is to be homogenized as a periodic cell. */
  template <int dim>
  bool
  fit_sample(const Entries &entries,
             const Shape<dim> &shape,
             const Materials<dim> &materials,
             Grid<dim> &grid,
             Console &console);
} // namespace isoquad::solve

#endif
