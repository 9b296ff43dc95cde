// Laplace's equation on a disc that lacks a quarter, without a matrix. The solution is singular at
// the inner corner, so the mesh is refined where the estimated error is large.
#include <deal.II/fe/fe_q.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_refinement.h>

#include <deal.II/lac/solver_cg.h>

#include "../common/cache.h"
#include "../common/program.h"

namespace examples
{
  void
  solve(const unsigned int n_meshes)
  {
    const isoquad::Expression<2> shape("max(x^2 + y^2 - 0.8, -x - abs(y))"),
      exact("(x^2 + y^2)^(1/3) * cos(2/3 * atan2(y, x))");
    isoquad::Equation<2> equation;
    equation.diffusion = 1;
    equation.dirichlet_tags = {0};
    isoquad::Loads<2> loads;
    loads.dirichlet = [&](const auto &at, unsigned int) { return exact.value(at.x); };

    Triangulation<2> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, 8, -1.03, 1.01);
    std::printf("From 8 cells a side, degree 2\n%10s %6s %12s %12s\n", "unknowns", "steps",
                "H1 error", "estimate");
    for (unsigned int number = 1;; ++number)
      {
        const auto cache = make_cache(mesh, shape, 4);
        const isoquad::Space<2> space(mesh, FE_Q<2>(2), cache);
        const isoquad::Assembler<2> assembler(space);
        const isoquad::Operator<2> matrix(assembler, equation);
        Vector<double> rhs(space.n_dofs()), u(rhs);
        matrix.compute_rhs(loads, rhs);
        SolverControl control(100, 1e-10 * rhs.l2_norm());
        SolverCG<>(control).solve(matrix, u, rhs, isoquad::Multigrid<2>(matrix));
        assembler.get_constraints().distribute(u);

        const Vector<float> errors = isoquad::estimate_error(assembler, equation, loads, u);
        std::printf("%10zu %6u %12.3e %12.3e\n", std::size_t{space.n_dofs()}, control.last_step(),
                    isoquad::integrate_difference(space, u, exact, VectorTools::H1_seminorm),
                    errors.l2_norm());
        if (number == n_meshes)
          {
            isoquad::DataOut<2> out(space);
            out.add_solution(u, "solution");
            out.build_patches();
            write_file("matrix_free.vtu", [&](std::ostream &file) { out.write_vtu(file); });
            std::printf("\nWrote matrix_free.vtu\n");
            return;
          }
        GridRefinement::refine_and_coarsen_fixed_fraction(mesh, errors, 0.5, 0);
        mesh.execute_coarsening_and_refinement();
      }
  }
} // namespace examples

int
main()
{
  return examples::run([] { examples::solve(16); });
}
