#ifndef isoquad_solve_system_h
#define isoquad_solve_system_h

#include <isoquad/stokes.h>

#include "solve/level.h"

namespace isoquad::solve
{
  /** The linear system of a level under some constraints, for any number of loads. All ranks make
   * each call together. */
  template <int dim>
  class System
  {
  public:
    System(Level<dim> &level, dealii::AffineConstraints<double> &&constraints);

    /** The first block is for the temperature, the displacement or the velocity. A second is for
     * the pressure. */
    StokesVector
    make_rhs(const Loads<dim> &loads) const;

    /** The first of some components that has a load. */
    std::optional<unsigned int>
    first_loaded(const std::vector<unsigned int> &components, const StokesVector &rhs) const;

    /** From now on these components have no loads, and the solution zero. */
    void
    leave_out(const std::vector<unsigned int> &components);

    /** Fills the vectors of a field, once the residual is below `least` or has fallen by
     * `reduction`. It throws NotReached if the iteration fails. */
    void
    solve(const StokesVector &rhs, double least, double reduction, Field<dim> &field);

    /** The last solution of Stokes flow, with its operator. */
    StokesVector flow;
    const Assembler<dim> assembler;
    Operator<dim> matrix;
    std::optional<StokesOperator<dim>> stokes;

  private:
    Level<dim> &level;
    std::vector<bool> is_left_out;
    std::optional<Multigrid<dim>> multigrid;
    std::optional<StokesPreconditioner<dim>> of_stokes;
  };
} // namespace isoquad::solve

#endif
