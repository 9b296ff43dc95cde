// Heat in a fork whose slit is a thousandth of a cell wide. One tip is hot and the other cold. The
// same terms are solved with the unknowns of a Space, and with those of a DoFHandler, which leak.
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>

#include "../common/poisson_solution.h"
#include "../common/program.h"

namespace examples
{
  /** The solution with the usual unknowns, as a vector of the space. */
  Vector<double>
  solve_as_usual(const isoquad::Space<2> &space,
                 const isoquad::RuleCache<2> &cache,
                 const PoissonProblem<2> &problem)
  {
    DoFHandler<2> dofs(space.get_triangulation());
    dofs.distribute_dofs(space.get_fe());
    AffineConstraints<double> constraints;
    isoquad::make_aggregation_constraints(dofs, cache, constraints);
    constraints.close();
    DynamicSparsityPattern couplings(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
    SparsityPattern pattern;
    pattern.copy_from(couplings);

    SparseMatrix<double> matrix(pattern);
    Vector<double> u(dofs.n_dofs()), result(space.n_dofs());
    const auto form = isoquad::make_form(space, problem.equation_on(space), problem.loads);
    std::vector<types::global_dof_index> indices(space.get_fe().n_dofs_per_cell());
    for (const auto &cell : dofs.active_cell_iterators())
      {
        FullMatrix<double> local(indices.size());
        Vector<double> rhs(indices.size());
        for (const isoquad::SpacePiece<2> &piece : space.pieces(cell))
          form.pieces(piece, local, rhs);
        cell->get_dof_indices(indices);
        constraints.distribute_local_to_global(local, rhs, indices, matrix, u);
      }
    SparseDirectUMFPACK().solve(matrix, u);
    constraints.distribute(u);

    for (const auto &cell : dofs.active_cell_iterators())
      {
        cell->get_dof_indices(indices);
        for (const isoquad::SpacePiece<2> &piece : space.pieces(cell))
          for (std::size_t i = 0; i < indices.size(); ++i)
            result(piece.dof_indices[i]) = u(indices[i]);
      }
    return result;
  }

  void
  solve()
  {
    const isoquad::Expression<2> fork(
      "max(min(x^2 + min(y + 0.5, 0)^2 - 0.09, max(abs(x) - 0.07, -y - 1.3)),"
      "    min(4e-5 - abs(x), y + 0.5), tag(y - 0.8, 1))");
    PoissonProblem<2> problem;
    problem.loads.dirichlet = [](const auto &at, unsigned int) { return at.x[0] < 0 ? 1. : 0.; };
    problem.is_dirichlet = [](const types::boundary_id tag) { return tag == 1; };
    Triangulation<2> mesh;
    GridGenerator::subdivided_hyper_rectangle(mesh, {9, 28}, {-0.36, -1.37}, {0.36, 0.87});
    const auto cache = make_cache(mesh, fork, 4);
    const PoissonSolution<2> u(mesh, cache, 2, problem);
    const Vector<double> usual = solve_as_usual(u.space, cache, problem);

    const auto flow = [&](const Vector<double> &solution) {
      return isoquad::integrate(u.space, solution,
                                [](const auto &at) { return at.gradients[0].norm_square(); });
    };
    std::printf("unknowns of a  heat flow\nDoFHandler     %.4f\nSpace          %.4f\n", flow(usual),
                flow(u.solution));

    isoquad::DataOut<2> out(u.space);
    out.add_solution(usual, "usual");
    out.add_solution(u.solution, "solution");
    out.build_patches(4);
    write_file("fork.vtu", [&](std::ostream &file) { out.write_vtu(file); });
    std::cout << "Wrote fork.vtu\n";
  }
} // namespace examples

int
main()
{
  return examples::run(examples::solve);
}
