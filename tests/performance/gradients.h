#ifndef isoquad_tests_performance_gradients_h
#define isoquad_tests_performance_gradients_h

#include <isoquad/isoquad.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/matrix_free/fe_point_evaluation.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include "race.h"

namespace benchmark
{
  /** The time of the gradient of the integral of u^2 by all coefficients of a field, over that of
   * the integral: with its rules, and from cached ones. */
  template <int dim>
  void
  print_gradients_of(const unsigned int degree)
  {
    using namespace dealii;
    Triangulation<dim> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, dim == 2 ? 128 : 24, -1, 1);
    DoFHandler<dim> dofs(mesh);
    dofs.distribute_dofs(FE_Q<dim>(degree));
    Vector<double> level_set(dofs.n_dofs()), u = level_set, gradient = level_set,
                                             local(dofs.get_fe().n_dofs_per_cell());
    VectorTools::interpolate(dofs, isoquad::shapes::ball(0.013 * Point<dim>::unit_vector(0), 0.7),
                             level_set);
    VectorTools::interpolate(dofs, isoquad::Expression<dim>("sin(x + 2*y)"), u);
    isoquad::RuleCache<dim> cache(dofs, level_set, QGauss<1>(degree + 1));
    isoquad::MovingBoundary<dim> boundary(cache);
    const MappingQ<dim> mapping(1);
    FEPointEvaluation<1, dim> solution(mapping, dofs.get_fe(), update_values | update_gradients);
    const auto evaluate = [&](const auto &cell, const std::vector<Point<dim>> &points,
                              const bool with_gradients) {
      typename DoFHandler<dim>::active_cell_iterator(&mesh, cell->level(), cell->index(), &dofs)
        ->get_dof_values(u, local);
      solution.reinit(cell, points);
      solution.evaluate(make_array_view(local),
                        with_gradients ? EvaluationFlags::values | EvaluationFlags::gradients
                                       : EvaluationFlags::values);
    };
    std::printf("| %dD, Q%u", dim, degree);
    for (const bool on_surface : {false, true})
      for (const bool with_rules : {true, false})
        {
          double sum = 0;
          const auto integral = [&] {
            if (with_rules)
              cache.clear();
            cache.refresh();
            for (const auto &cell : mesh.active_cell_iterators())
              if (const Quadrature<dim> &rule =
                    on_surface ? cache.get_rules(cell).surface : cache.get_rules(cell).inside;
                  rule.size() > 0)
                {
                  evaluate(cell, rule.get_points(), false);
                  for (unsigned int q = 0; q < rule.size(); ++q)
                    sum += rule.weight(q) * solution.get_value(q) * solution.get_value(q);
                }
          };
          const auto integrand = [&](const isoquad::BoundaryPoints<dim> &at,
                                     std::vector<isoquad::IntegrandValue<dim>> &g) {
            const bool with_gradients = on_surface && at.conormals.empty();
            evaluate(at.cell, at.unit_points, with_gradients);
            for (unsigned int q = 0; q < at.size(); ++q)
              g[q] = {solution.get_value(q) * solution.get_value(q),
                      with_gradients ? 2 * solution.get_value(q) * solution.get_gradient(q)
                                     : Tensor<1, dim>(),
                      {}};
          };
          const std::array<double, 2> seconds = race(integral, [&] {
            on_surface ? boundary.add_surface_gradient(integrand, gradient)
                       : boundary.add_volume_gradient(integrand, gradient);
          });
          std::printf(" | %.2f", sum > 0 ? seconds[1] / seconds[0] : 0);
        }
    std::printf(" |\n");
  }

  inline void
  print_gradients()
  {
    std::printf(
      "\n| field | volume | volume, cached | surface | surface, cached |\n|---|---|---|---|---|\n");
    for (const unsigned int degree : {1, 2, 3})
      print_gradients_of<2>(degree);
    for (const unsigned int degree : {1, 2, 3})
      print_gradients_of<3>(degree);
  }
} // namespace benchmark

#endif
