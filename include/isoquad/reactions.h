#ifndef isoquad_reactions_h
#define isoquad_reactions_h

#include <isoquad/equation.h>
#include <isoquad/space_tools.h>

namespace isoquad
{
  /** For each tag, a number for each component. */
  using Reactions = std::map<dealii::types::boundary_id, dealii::Vector<double>>;

  /**
   * The integral of σn over each tagged part of the boundary: the heat that flows in there, or the
   * force on the domain. Where u is given, it has the penalty of Nitsche's method in it. So the
   * reactions balance the source as well as the system was solved, and converge as fast as the
   * energy, unless two parts with a given u meet.
   *
   * Under MPI all ranks must call it together, and all get the result. The solution needs its
   * locally relevant entries.
   */
  template <int dim>
  Reactions
  compute_reactions(const Space<dim> &space,
                    const Equation<dim> &equation,
                    const Loads<dim> &loads,
                    const internal::VectorEntries &solution);
} // namespace isoquad

#endif
