// The program of docs/tutorial.md, which explains each step.
#include <isoquad/isoquad.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include <fstream>
#include <iostream>

using namespace dealii;

constexpr types::boundary_id hot = 1, cold = 2;

template <int dim>
void
solve(const isoquad::LevelSet<dim> &body,
      const BoundingBox<dim> &box,
      const double cell_size,
      const std::string &name)
{
  std::vector<unsigned int> counts(dim);
  for (unsigned int i = 0; i < dim; ++i)
    counts[i] = static_cast<unsigned int>(std::ceil(box.side_length(i) / cell_size));
  Triangulation<dim> grid;
  GridGenerator::subdivided_hyper_rectangle(grid, counts, box.get_boundary_points().first,
                                            box.get_boundary_points().second);

  isoquad::RuleCache<dim> cache(grid, body, QGauss<1>(3));
  cache.refresh();
  if (!cache.get_report().certified)
    std::cout << cache.get_report().message << '\n';

  DoFHandler<dim> dofs(grid);
  dofs.distribute_dofs(FE_Q<dim>(1));
  AffineConstraints<double> constraints;
  isoquad::make_outside_constraints(dofs, cache, constraints);
  constraints.close();

  const isoquad::GhostPenalty<dim> ghost(dofs, cache);
  DynamicSparsityPattern couplings(dofs.n_dofs());
  DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
  ghost.add_to_sparsity_pattern(couplings, constraints);
  SparsityPattern pattern;
  pattern.copy_from(couplings);
  SparseMatrix<double> matrix(pattern);
  const auto strength = [](const double h) { return 0.5 / (h * h); };
  ghost.add_to_matrix(matrix, strength, constraints);

  isoquad::PointValues<dim> values(dofs.get_fe(), update_values | update_gradients);
  std::vector<types::global_dof_index> indices(values.dofs_per_cell);
  Vector<double> u(dofs.n_dofs());
  const double penalty = 40 / cell_size;
  for (const auto &cell : dofs.active_cell_iterators())
    {
      const isoquad::CellRules<dim> &rules = cache.get_rules(cell);
      FullMatrix<double> local(indices.size());
      Vector<double> rhs(indices.size());
      values.reinit(cell, rules.inside);
      values.add_laplace_matrix(local);

      values.reinit(cell, rules.surface);
      std::vector<double> is_held(rules.surface.size());
      for (const unsigned int q : values.quadrature_point_indices())
        {
          is_held[q] = rules.surface_tags[q] == hot || rules.surface_tags[q] == cold ? 1 : 0;
          if (rules.surface_tags[q] == hot)
            for (const unsigned int i : values.dof_indices())
              rhs(i) += (penalty * values.shape_value(i, q) -
                         values.normal_vector(q) * values.shape_grad(i, q)) *
                        values.JxW(q);
        }
      values.add_nitsche_matrix(local, penalty, is_held);
      cell->get_dof_indices(indices);
      constraints.distribute_local_to_global(local, rhs, indices, matrix, u);
    }
  SparseDirectUMFPACK().solve(matrix, u);

  double flow = 0;
  for (const auto &cell : dofs.active_cell_iterators())
    {
      FullMatrix<double> local(indices.size());
      Vector<double> local_u(indices.size());
      values.reinit(cell, cache.get_rules(cell).inside);
      values.add_laplace_matrix(local);
      cell->get_dof_values(u, local_u);
      flow += local.matrix_norm_square(local_u);
    }
  std::cout << "heat flow in the " << name << ' ' << flow << '\n';

  isoquad::DataOut<dim> out(cache);
  out.add_data_vector(dofs, u, "temperature");
  out.build_patches();
  std::ofstream file(name + ".vtu");
  out.write_vtu(file);
}

int
main()
{
  const auto jacket = isoquad::tag(isoquad::shapes::ball<2>({0, 0}, 1), cold);
  const auto pipe = isoquad::tag(isoquad::shapes::ball<2>({0.4, 0}, 0.3), hot);
  solve<2>(isoquad::subtract(jacket, pipe), BoundingBox<2>({{-1.1, -1.1}, {1.1, 1.1}}), 0.03,
           "jacket");

  isoquad::SolidOptions<3> options;
  options.group_tags = {{"bore", hot}, {"foot", cold}};
  isoquad::SolidSummary<3> summary;
  const auto bearing =
    isoquad::read_solid<3>(EXAMPLES_DIRECTORY "/poisson/bearing.stl", options, &summary);
  solve<3>(bearing, summary.bounding_box, 2.5, "bearing");
}
