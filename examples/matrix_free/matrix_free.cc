// u - Laplace u = f on a disc, with Neumann data and without a matrix. Each product feeds the
// cached rules, compressed to nine points a cell, to dealii::FEPointEvaluation.
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/lac/diagonal_matrix.h>
#include <deal.II/lac/solver_cg.h>

#include <deal.II/matrix_free/fe_point_evaluation.h>

#include "../common/cache.h"
#include "../common/program.h"

namespace examples
{
  class MatrixFreeDisc
  {
  public:
    explicit MatrixFreeDisc(const unsigned int cells)
      : cache(mesh, level_set, QGauss<1>(3), compressed())
      , evaluator(mapping, element, update_values | update_gradients)
    {
      GridGenerator::subdivided_hyper_cube(mesh, cells, -1, 1);
      cache.refresh();
      space.emplace(mesh, element, cache);
    }

    void
    vmult(Vector<double> &result, const Vector<double> &u) const
    {
      const auto both = EvaluationFlags::values | EvaluationFlags::gradients;
      Vector<double> local(element.n_dofs_per_cell());
      result = 0;
      for (const isoquad::SpacePiece<2> &piece : space->pieces())
        {
          const Quadrature<2> &rule = piece.inside;
          piece.get_dof_values(u, local);
          evaluator.reinit(piece.cell, rule.get_points());
          evaluator.evaluate(make_array_view(local), both);
          for (unsigned int q = 0; q < rule.size(); ++q)
            {
              const double weight = rule.weight(q) * piece.cell->measure();
              evaluator.submit_value(evaluator.get_value(q) * weight, q);
              evaluator.submit_gradient(evaluator.get_gradient(q) * weight, q);
            }
#if DEAL_II_VERSION_GTE(9, 5, 0)
          evaluator.test_and_sum(make_array_view(local), both);
#else
          evaluator.integrate(make_array_view(local), both);
#endif
          result.add(piece.dof_indices, local);
        }
    }

    void
    solve(Vector<double> &solution) const
    {
      // Scaling by the diagonal makes up for the basis functions that barely reach the domain.
      Vector<double> rhs(space->n_dofs()), diagonal(space->n_dofs());
      isoquad::PointValues<2> values(element, update_values | update_gradients);
      const auto x = [&](const unsigned int q) { return values.quadrature_point(q); };
      for (const isoquad::SpacePiece<2> &piece : space->pieces())
        {
          Vector<double> local(values.dofs_per_cell);
          values.reinit(piece.cell, piece.inside);
          values.add_rhs(local, values.at_points([&](const auto q) {
            return exact.value(x(q)) - exact.laplacian(x(q));
          }));
          for (const unsigned int q : values.quadrature_point_indices())
            for (const unsigned int i : values.dof_indices())
              diagonal(piece.dof_indices[i]) +=
                values.shape_grad(i, q).norm_square() * values.JxW(q);
          values.reinit(piece.cell, piece.surface);
          values.add_rhs(local, values.at_points([&](const auto q) {
            return exact.gradient(x(q)) * values.normal_vector(q);
          }));
          rhs.add(piece.dof_indices, local);
        }
      for (double &entry : diagonal)
        entry = 1 / entry;
      SolverControl control(2000, 1e-9 * rhs.l2_norm());
      solution.reinit(rhs);
      SolverCG<Vector<double>>(control).solve(*this, solution, rhs,
                                              DiagonalMatrix<Vector<double>>(diagonal));
    }

    /** With rules of its own, since the compressed ones are exact only for the operator. Both have
     * the same pieces, and so the same unknowns. */
    double
    l2_error(const Vector<double> &solution) const
    {
      const auto finer = make_cache(mesh, level_set, 4);
      return isoquad::integrate_difference(isoquad::Space<2>(mesh, element, finer), solution,
                                           exact);
    }

    void
    write_vtu(const Vector<double> &solution, const std::string &path) const
    {
      isoquad::DataOut<2> out(*space);
      out.add_solution(solution, "solution");
      out.build_patches();
      write_file(path, [&](std::ostream &file) { out.write_vtu(file); });
    }

  private:
    static isoquad::AdditionalQGeneratorData
    compressed()
    {
      isoquad::AdditionalQGeneratorData data;
      data.regions.outside = false;
      data.compression_degree = 2;
      return data;
    }

    const isoquad::Expression<2> level_set{"(x - 0.03)^2 + y^2 - 0.6"}, exact{"exp(x) * sin(2*y)"};
    const MappingQ<2> mapping{1};
    const FE_Q<2> element{1};
    Triangulation<2> mesh;
    isoquad::RuleCache<2> cache;
    std::optional<isoquad::Space<2>> space;
    mutable FEPointEvaluation<1, 2> evaluator;
  };
} // namespace examples

int
main()
{
  return examples::run([] {
    examples::RateTable table("Degree 1");
    for (const unsigned int cells : {8, 16, 32, 64})
      {
        const examples::MatrixFreeDisc problem(cells);
        dealii::Vector<double> solution;
        problem.solve(solution);
        table.add(cells, solution.size(), problem.l2_error(solution));
        if (cells == 64)
          problem.write_vtu(solution, "matrix_free.vtu");
      }
    std::printf("\nWrote matrix_free.vtu\n");
  });
}
