#ifndef isoquad_examples_optimise_cantilever_h
#define isoquad_examples_optimise_cantilever_h

#include <isoquad/isoquad.h>

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include <deal.II/numerics/vector_tools_boundary.h>

namespace examples
{
  using namespace dealii;

  /**
   * An elastic beam in the box [0, 2] x [0, 1], clamped on the left and pulled down in the middle
   * of the right. A very soft material fills the rest of the box, so that loose parts do no harm.
   * The compliance is the work of the load: the less, the stiffer.
   */
  class Cantilever
  {
  public:
    /** Of the stretch that the load acts on. */
    static constexpr double load_width = 0.1;

    Cantilever(const Triangulation<2> &mesh, const isoquad::RuleCache<2> &cache)
      : dofs(mesh)
      , cache(cache)
      , element(FE_Q<2>(1), 2)
      , values(element, update_values | update_gradients)
    {
      dofs.distribute_dofs(element);
      VectorTools::interpolate_boundary_values(dofs, 0, Functions::ZeroFunction<2>(2), clamp);
      clamp.close();
      DynamicSparsityPattern couplings(dofs.n_dofs());
      DoFTools::make_sparsity_pattern(dofs, couplings, clamp, false);
      pattern.copy_from(couplings);
      matrix.reinit(pattern);

      load.reinit(dofs.n_dofs());
      for (const auto &cell : dofs.active_cell_iterators())
        if (cell->at_boundary(1) &&
            std::abs(cell->center()[1] - 0.5) <
              0.5 * std::max(load_width, 1.1 * cell->extent_in_direction(1)))
          for (const unsigned int vertex : {1, 3})
            load(cell->vertex_dof_index(vertex, 1)) -= 1;
      load /= load.l1_norm();
    }

    /** For the shape that the cache holds. Returns the compliance. */
    double
    solve()
    {
      FullMatrix<double> local(values.dofs_per_cell, values.dofs_per_cell);
      std::vector<types::global_dof_index> indices(values.dofs_per_cell);
      matrix = 0;
      for (const auto &cell : dofs.active_cell_iterators())
        {
          local = 0;
          values.reinit(cell, cache.get_rules(cell).inside);
          values.add_elasticity_matrix(local, lambda, mu);
          values.reinit(cell, cache.get_rules(cell).outside);
          values.add_elasticity_matrix(local, softness * lambda, softness * mu);
          cell->get_dof_indices(indices);
          clamp.distribute_local_to_global(local, indices, matrix);
        }
      displacement = load;
      SparseDirectUMFPACK().solve(matrix, displacement);
      return load * displacement;
    }

    /** Of the last solution. Where the boundary moves out, the compliance falls by the energy that
     * the stiff material holds there more than the soft one. */
    Vector<double>
    compliance_gradient(isoquad::MovingBoundary<2> &boundary)
    {
      Vector<double> gradient(boundary.n_variables()), u(values.dofs_per_cell);
      const auto energy = [&](const isoquad::BoundaryPoints<2> &at,
                              std::vector<isoquad::IntegrandValue<2>> &g) {
        const DoFHandler<2>::active_cell_iterator cell(&dofs.get_triangulation(), at.cell->level(),
                                                       at.cell->index(), &dofs);
        cell->get_dof_values(displacement, u);
        values.reinit(cell, Quadrature<2>(at.unit_points, at.JxW));
        for (unsigned int q = 0; q < at.size(); ++q)
          {
            SymmetricTensor<2, 2> strain;
            for (const unsigned int i : values.dof_indices())
              strain += u(i) * values[FEValuesExtractors::Vector(0)].symmetric_gradient(i, q);
            g[q].value =
              (softness - 1) * (lambda * trace(strain) * trace(strain) + 2 * mu * strain * strain);
          }
      };
      boundary.add_volume_gradient(energy, gradient);
      return gradient;
    }

    DoFHandler<2> dofs;
    Vector<double> displacement;

  private:
    /** Plane stress, with a modulus of 1 and Poisson's ratio 0.3. */
    static constexpr double lambda = 0.3 / 0.91, mu = 1 / 2.6, softness = 1e-4;

    const isoquad::RuleCache<2> &cache;
    FESystem<2> element;
    isoquad::PointValues<2> values;
    AffineConstraints<double> clamp;
    SparsityPattern pattern;
    SparseMatrix<double> matrix;
    Vector<double> load;
  };
} // namespace examples

#endif
