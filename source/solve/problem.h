#ifndef isoquad_solve_problem_h
#define isoquad_solve_problem_h

#include "solve/conditions.h"
#include "solve/grid.h"
#include "solve/materials.h"

namespace isoquad::solve
{
  /** All that a parameter file says of a problem, before any mesh. */
  template <int dim>
  class Problem
  {
  public:
    Problem(const Entries &entries, Console &console);

    Problem(const Problem &) = delete;
    Problem &
    operator=(const Problem &) = delete;

    /** They refer to this object. */
    Loads<dim>
    make_loads() const;

    const Entries &entries;
    const Physics physics;
    const unsigned int n_components;
    const Materials<dim> materials;
    const Conditions<dim> conditions;
    /** Each has a formula for each of its components, or none if it is left out. */
    const std::vector<LevelSet<dim>> exact, exact_pressure, source, gravity, density;
    std::vector<dealii::Point<dim>> probes;
    const Shape<dim> shape;
    Grid<dim> grid;
    /** For Homogenize. Otherwise the sample is mirrored. */
    bool is_periodic = false;

  private:
    unsigned int
    material_at(const dealii::Point<dim> &x) const;

    double
    source_at(const dealii::Point<dim> &x, unsigned int c) const;

    double
    flux_at(const BoundaryPoint<dim> &point, unsigned int c) const;

    Rows<dim>
    exact_gradients(const dealii::Point<dim> &x) const;
  };
} // namespace isoquad::solve

#endif
