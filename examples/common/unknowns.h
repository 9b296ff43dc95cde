#ifndef isoquad_examples_common_unknowns_h
#define isoquad_examples_common_unknowns_h

#include <isoquad/isoquad.h>

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_system.h>

#include "versions.h"

namespace examples
{
  using namespace dealii;
  using isoquad::LocationToLevelSet;

  /** The rules of the inside and the surface. */
  template <int dim>
  isoquad::RuleCache<dim>
  make_cache(const Triangulation<dim> &mesh,
             const Function<dim> &level_set,
             const unsigned int points_a_side)
  {
    isoquad::AdditionalQGeneratorData data;
    data.regions.outside = false;
    isoquad::RuleCache<dim> cache(mesh, level_set, QGauss<1>(points_a_side), data);
    cache.refresh();
    return cache;
  }

  enum class Stabilization
  {
    ghost_penalty,
    aggregation,
    none
  };

  /** A stabilized finite element space on the cells that meet the domain. The mesh may be adaptive
   * and distributed. */
  template <int dim>
  class Unknowns
  {
  public:
    using Cell = typename DoFHandler<dim>::active_cell_iterator;
    /** Adds to a cell's matrix and right-hand side. */
    using Terms = std::function<void(const Cell &, FullMatrix<double> &, Vector<double> &)>;

    /** `is_kept` may leave out further cells. Call constrain() next. */
    Unknowns(const Triangulation<dim> &mesh,
             const isoquad::RuleCache<dim> &cache,
             const FiniteElement<dim> &element,
             const Stabilization stabilization,
             const std::function<bool(const Cell &)> &is_kept = {})
      : dofs(mesh)
      , cache(cache)
      , stabilization(stabilization)
    {
      for (const Cell &cell : dofs.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            if (cache.get_classifier().location_to_level_set(cell) != LocationToLevelSet::outside &&
                (!is_kept || is_kept(cell)))
              cells.push_back(cell);
            else
              cell->set_active_fe_index(1);
          }
      hp::FECollection<dim> elements(element);
      if (const FE_Nothing<dim> nothing(element.reference_cell()); element.n_components() == 1)
        elements.push_back(nothing);
      else
        elements.push_back(FESystem<dim>(nothing, element.n_components()));
      dofs.distribute_dofs(elements);
      relevant = DoFTools::extract_locally_relevant_dofs(dofs);
      reinit_constraints(constraints, dofs.locally_owned_dofs(), relevant);
    }

    /** Adds the constraints of hanging nodes and of aggregation to those that are there, and closes
     * them. */
    void
    constrain()
    {
      const isoquad::Aggregation<dim> done = isoquad::make_aggregation_constraints(
        dofs, cache, constraints, stabilization == Stabilization::aggregation ? 0.5 : 0);
      if (!done.stranded_cells.empty())
        std::cerr << "Note: " << done.message << '\n';
      constraints.close();
    }

    template <typename Pattern>
    void
    add_couplings(Pattern &pattern) const
    {
      std::vector<types::global_dof_index> indices(dofs.get_fe().n_dofs_per_cell());
      for (const Cell &cell : cells)
        {
          cell->get_dof_indices(indices);
          constraints.add_entries_local_to_global(indices, pattern, false);
        }
      if (stabilization == Stabilization::ghost_penalty)
        isoquad::GhostPenalty<dim>(dofs, cache).add_to_sparsity_pattern(pattern, constraints);
    }

    /** `stiffness` is the size of the equation's coefficient. */
    template <typename Matrix, typename VectorType>
    void
    assemble(const Terms &terms, const double stiffness, Matrix &matrix, VectorType &rhs) const
    {
      std::vector<types::global_dof_index> indices(dofs.get_fe().n_dofs_per_cell());
      FullMatrix<double> local(indices.size());
      Vector<double> local_rhs(indices.size());
      for (const Cell &cell : cells)
        {
          local = 0;
          local_rhs = 0;
          terms(cell, local, local_rhs);
          cell->get_dof_indices(indices);
          constraints.distribute_local_to_global(local, local_rhs, indices, matrix, rhs);
        }
      const double strength = 0.5 * stiffness / std::pow(dofs.get_fe().degree, 4);
      if (stabilization == Stabilization::ghost_penalty)
        isoquad::GhostPenalty<dim>(dofs, cache)
          .add_to_system(
            matrix, rhs, [strength](const double h) { return strength / (h * h); }, constraints);
      matrix.compress(VectorOperation::add);
      rhs.compress(VectorOperation::add);
    }

    DoFHandler<dim> dofs;
    const isoquad::RuleCache<dim> &cache;
    /** The locally owned ones that have unknowns. */
    std::vector<Cell> cells;
    IndexSet relevant;
    AffineConstraints<double> constraints;

  private:
    Stabilization stabilization;
  };

  /** The factor of Nitsche's method on a cell. */
  template <typename Cell>
  double
  nitsche_penalty(const Cell &cell)
  {
    return 10 * std::pow(cell->get_fe().degree + 1, 2) / cell->minimum_vertex_distance();
  }
} // namespace examples

#endif
