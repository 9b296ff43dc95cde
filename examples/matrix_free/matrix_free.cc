// u - Laplace u = f on a disc, with Neumann data and without a matrix. Each product feeds the
// cached rules, compressed to nine points a cell, to dealii::FEPointEvaluation.
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/lac/diagonal_matrix.h>
#include <deal.II/lac/solver_cg.h>

#include <deal.II/matrix_free/fe_point_evaluation.h>

#include "../common/program.h"
#include "../common/unknowns.h"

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
      dofs.reinit(mesh);
      for (const Cell &cell : dofs.active_cell_iterators())
        if (cache.get_rules(cell).inside.size() > 0)
          used.push_back(cell);
        else
          cell->set_active_fe_index(1);
      dofs.distribute_dofs(hp::FECollection<2>(element, FE_Nothing<2>()));
    }

    void
    vmult(Vector<double> &result, const Vector<double> &u) const
    {
      const auto both = EvaluationFlags::values | EvaluationFlags::gradients;
      Vector<double> local(element.n_dofs_per_cell());
      result = 0;
      for (const Cell &cell : used)
        {
          const Quadrature<2> &rule = cache.get_rules(cell).inside;
          cell->get_dof_values(u, local);
          evaluator.reinit(cell, rule.get_points());
          evaluator.evaluate(make_array_view(local), both);
          for (unsigned int q = 0; q < rule.size(); ++q)
            {
              const double weight = rule.weight(q) * cell->measure();
              evaluator.submit_value(evaluator.get_value(q) * weight, q);
              evaluator.submit_gradient(evaluator.get_gradient(q) * weight, q);
            }
          test_and_sum(evaluator, make_array_view(local), both);
          cell->distribute_local_to_global(local, result);
        }
    }

    void
    solve(Vector<double> &solution) const
    {
      // Scaling by the diagonal makes up for the basis functions that barely reach the domain.
      Vector<double> rhs(dofs.n_dofs()), diagonal(dofs.n_dofs());
      isoquad::PointValues<2> values(element, update_values | update_gradients);
      std::vector<types::global_dof_index> indices(values.dofs_per_cell);
      for (const Cell &cell : used)
        {
          cell->get_dof_indices(indices);
          values.reinit(cell, cache.get_rules(cell).inside);
          for (const unsigned int q : values.quadrature_point_indices())
            for (const unsigned int i : values.dof_indices())
              {
                const Point<2> x = values.quadrature_point(q);
                rhs(indices[i]) +=
                  (exact.value(x) - exact.laplacian(x)) * values.shape_value(i, q) * values.JxW(q);
                diagonal(indices[i]) += values.shape_grad(i, q).norm_square() * values.JxW(q);
              }
          values.reinit(cell, cache.get_rules(cell).surface);
          for (const unsigned int q : values.quadrature_point_indices())
            for (const unsigned int i : values.dof_indices())
              rhs(indices[i]) += exact.gradient(values.quadrature_point(q)) *
                                 values.normal_vector(q) * values.shape_value(i, q) * values.JxW(q);
        }
      for (double &entry : diagonal)
        entry = 1 / entry;
      SolverControl control(2000, 1e-9 * rhs.l2_norm());
      solution.reinit(rhs);
      SolverCG<Vector<double>>(control).solve(*this, solution, rhs,
                                              DiagonalMatrix<Vector<double>>(diagonal));
    }

    /** With rules of its own, since the compressed ones are exact only for the operator. */
    double
    l2_error(const Vector<double> &solution) const
    {
      isoquad::QuadratureGenerator<2> generator(QGauss<1>(4));
      Vector<double> local(element.n_dofs_per_cell());
      double sum = 0;
      for (const Cell &cell : used)
        {
          generator.generate(level_set, cell);
          const Quadrature<2> &rule = generator.get_inside_quadrature();
          cell->get_dof_values(solution, local);
          evaluator.reinit(cell, rule.get_points());
          evaluator.evaluate(make_array_view(local), EvaluationFlags::values);
          for (unsigned int q = 0; q < rule.size(); ++q)
            sum += std::pow(evaluator.get_value(q) -
                              exact.value(cell->bounding_box().unit_to_real(rule.point(q))),
                            2) *
                   rule.weight(q) * cell->measure();
        }
      return std::sqrt(sum);
    }

    void
    write_vtu(const Vector<double> &solution, const std::string &path) const
    {
      isoquad::DataOut<2> out(cache);
      out.add_data_vector(dofs, solution, "solution");
      out.build_patches();
      write_file(path, [&](std::ostream &file) { out.write_vtu(file); });
    }

  private:
    using Cell = DoFHandler<2>::active_cell_iterator;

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
    DoFHandler<2> dofs;
    isoquad::RuleCache<2> cache;
    std::vector<Cell> used;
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
