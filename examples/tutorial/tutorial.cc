// The program of docs/tutorial.md, which explains each step.
#include <isoquad/isoquad.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/grid/grid_generator.h>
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
  const isoquad::Space<dim> space(grid, FE_Q<dim>(1), cache);
  if (!space.get_report().certified)
    std::cout << space.get_report().message << '\n';

  isoquad::PointValues<dim> values(space.get_fe(), update_values | update_gradients);
  typename isoquad::Assembler<dim>::Form form;
  form.pieces = [&](const auto &piece, FullMatrix<double> &local, Vector<double> &rhs) {
    values.reinit(piece.cell, piece.inside);
    values.add_laplace_matrix(local);

    values.reinit(piece.cell, piece.surface);
    const auto &tags = piece.surface_tags;
    const auto is_hot = values.at_points([&](const auto q) { return tags[q] == hot; });
    const auto is_held =
      values.at_points([&](const auto q) { return tags[q] == hot || tags[q] == cold; });
    values.add_nitsche_matrix(local, space.nitsche_penalty(piece), is_held);
    values.add_nitsche_rhs(rhs, space.nitsche_penalty(piece), is_hot);
  };

  const isoquad::Assembler<dim> assembler(space);
  SparsityPattern pattern;
  assembler.make_sparsity_pattern(form, pattern);
  SparseMatrix<double> matrix(pattern);
  Vector<double> u(space.n_dofs());
  assembler.assemble(form, matrix, u);
  assembler.hold(space.get_loose_components({hot, cold}), matrix, u);
  SparseDirectUMFPACK().solve(matrix, u);

  const double flow =
    isoquad::integrate(space, u, [](const auto &at) { return at.gradients[0].norm_square(); });
  std::cout << "heat flow in the " << name << ' ' << flow << '\n';

  isoquad::DataOut<dim> out(space);
  out.add_solution(u, "temperature");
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
