#ifndef isoquad_error_estimator_h
#define isoquad_error_estimator_h

#include <isoquad/equation.h>
#include <isoquad/space_tools.h>

namespace isoquad
{
  /**
   * Estimates the error of a solution in the energy norm, for dealii::GridRefinement. It has an
   * entry for each active cell, which is zero unless that is locally owned. The root of the sum of
   * their squares follows the error, up to a factor.
   *
   * It measures what the solution leaves of the equation within the domain: in each piece, across
   * the faces between pieces, and on the boundary. dealii::KellyErrorEstimator sees whole faces and
   * no boundary, and refines in the wrong places.
   *
   * The assembler tells which faces at the end of the mesh are held. Under MPI all ranks must call
   * it together, and the solution needs its locally relevant entries.
   */
  template <int dim>
  dealii::Vector<float>
  estimate_error(const Assembler<dim> &assembler,
                 const Equation<dim> &equation,
                 const Loads<dim> &loads,
                 const internal::VectorEntries &solution);
} // namespace isoquad

#endif
