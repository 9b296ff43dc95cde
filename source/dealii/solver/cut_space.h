#ifndef isoquad_dealii_solver_cut_space_h
#define isoquad_dealii_solver_cut_space_h

#include <deal.II/fe/fe_values.h>

#include "dealii/mesh/ranks.h"
#include "dealii/mesh/stored_rules.h"
#include "dealii/solver/constraint_line.h"

namespace isoquad::internal
{
  /** Some components of a finite element space, on the domain of a cache: what both stabilizations
   * ask of it. */
  template <int dim>
  class CutSpace
  {
  public:
    using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;

    /** Throws an InputError unless the three fit each other, and the cache is fresh. */
    CutSpace(const dealii::DoFHandler<dim> &dof_handler,
             const RuleCache<dim> &cache,
             const dealii::ComponentMask &mask);

    Cell
    with_dofs(const CellIterator<dim> &cell) const
    {
      return {&cell->get_triangulation(), cell->level(), cell->index(), &dof_handler};
    }

    /** For each chosen component, the cell's numbers for the shape functions that have it. */
    const std::vector<std::vector<unsigned int>> &
    shapes_of(const Cell &cell) const
    {
      return shapes[cell->active_fe_index()];
    }

    /** Whether it meets the domain, and has unknowns. */
    bool
    is_active(const Cell &cell) const;

    bool
    is_cut(const Cell &cell) const
    {
      return stored.classifier.location_to_level_set(cell) == LocationToLevelSet::intersected;
    }

    /** For a locally owned, active cell: the active ones that the domain connects it to through a
     * face. */
    std::vector<Cell>
    neighbors_of(const Cell &cell) const;

    /** The shape functions at a Gauss rule of the whole cell. They hold until the next call with
     * this slot, which is 0 or 1. */
    const dealii::FEValues<dim> &
    sample(const Cell &cell, unsigned int slot);

    const dealii::Mapping<dim> &
    mapping_of(const Cell &cell) const;

    /** What each of the cell's unknowns is constrained to. */
    static std::vector<ConstraintLine>
    lines_of(const Cell &cell, const dealii::AffineConstraints<double> &constraints);

    const dealii::DoFHandler<dim> &dof_handler;
    const StoredRules<dim> &stored;
    const Ranks ranks;
    /** The chosen ones. */
    std::vector<unsigned int> components;

  private:
    /** The result of shapes_of(), for each element. */
    std::vector<std::vector<std::vector<unsigned int>>> shapes;
    std::vector<std::array<std::optional<dealii::FEValues<dim>>, 2>> samples;
  };
} // namespace isoquad::internal

#endif
