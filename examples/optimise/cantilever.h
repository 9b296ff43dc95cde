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

namespace examples
{
  using namespace dealii;

  /**
   * An elastic beam in the box [0, 2] x [0, 1], clamped on the left and pulled down in the middle
   * of the right. The compliance is the work of the load: the less, the stiffer.
   */
  class Cantilever
  {
  public:
    /** Of the stretch that the load acts on. */
    static constexpr double load_width = 0.1;

    Cantilever(const Triangulation<2> &mesh, const isoquad::RuleCache<2> &cache)
      : space(mesh, FESystem<2>(FE_Q<2>(1), 2), cache)
      , values(space.get_fe(), update_values | update_gradients)
    {
    }

    /** For the shape that the cache holds. Returns the compliance, which is infinite if the load
     * hangs in the air. */
    double
    solve()
    {
      space.refresh();
      const std::vector<unsigned int> loose = space.get_loose_components({}, {0});
      Vector<double> load(space.n_dofs());
      for (const auto &cell : space.get_triangulation().active_cell_iterators())
        if (cell->at_boundary(1) &&
            std::abs(cell->center()[1] - 0.5) <
              0.5 * std::max(load_width, 1.1 * cell->extent_in_direction(1)))
          {
            const auto pieces = space.pieces(cell);
            if (pieces.size() != 1 ||
                std::count(loose.begin(), loose.end(), pieces[0].component) > 0)
              return std::numeric_limits<double>::infinity();
            for (const unsigned int vertex : {1, 3})
              load(pieces[0].dof_indices[space.get_fe().component_to_system_index(1, vertex)]) -= 1;
          }
      load /= load.l1_norm();

      AffineConstraints<double> clamp;
      isoquad::interpolate_boundary_values(space, 0, Functions::ZeroFunction<2>(2), clamp);
      const isoquad::Assembler<2> assembler(space, std::move(clamp));
      isoquad::Assembler<2>::Form form;
      form.pieces = [this](const auto &piece, auto &local, auto & /*rhs*/) {
        values.reinit(piece.cell, piece.inside);
        values.add_elasticity_matrix(local, lambda, mu);
      };
      SparsityPattern pattern;
      assembler.make_sparsity_pattern(form, pattern);
      SparseMatrix<double> matrix(pattern);
      displacement = load;
      assembler.assemble(form, matrix, displacement);
      assembler.hold(loose, matrix, displacement);
      SparseDirectUMFPACK().solve(matrix, displacement);
      return load * displacement;
    }

    /** Of the last solution. Where the boundary moves out, the compliance falls by the energy that
     * the material holds there. */
    Vector<double>
    compliance_gradient(isoquad::MovingBoundary<2> &boundary)
    {
      Vector<double> gradient(boundary.n_variables()), u;
      const auto energy = [&](const isoquad::BoundaryPoints<2> &at,
                              std::vector<isoquad::IntegrandValue<2>> &g) {
        values.reinit(at.cell, Quadrature<2>(at.unit_points, at.JxW));
        const auto pieces = space.pieces_at(at.cell, at.unit_points);
        for (unsigned int q = 0; q < at.size(); ++q)
          if (pieces[q] != nullptr)
            {
              pieces[q]->get_dof_values(displacement, u);
              SymmetricTensor<2, 2> strain;
              for (const unsigned int i : values.dof_indices())
                strain += u(i) * values[FEValuesExtractors::Vector(0)].symmetric_gradient(i, q);
              g[q].value = -lambda * trace(strain) * trace(strain) - 2 * mu * strain * strain;
            }
      };
      boundary.add_volume_gradient(energy, gradient);
      return gradient;
    }

    isoquad::Space<2> space;
    Vector<double> displacement;

  private:
    /** Plane stress, with a modulus of 1 and Poisson's ratio 0.3. */
    static constexpr double lambda = 0.3 / 0.91, mu = 1 / 2.6;

    isoquad::PointValues<2> values;
  };
} // namespace examples

#endif
