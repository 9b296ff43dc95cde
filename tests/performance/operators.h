#ifndef isoquad_tests_performance_operators_h
#define isoquad_tests_performance_operators_h

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>

#include "scans.h"

// The products of an Operator against a sparse matrix, and the steps under a Multigrid.
namespace benchmark
{
  /** Laplace's equation or elasticity under a constant load, held on the tag 1. */
  struct HeldBody
  {
    HeldBody(const Triangulation<3> &mesh,
             const isoquad::LevelSet<3> &shape,
             const unsigned int degree,
             const bool is_elastic,
             const unsigned int n_points = 0)
      : cache(mesh, shape, QGauss<1>(n_points > 0 ? n_points : degree + 1), inside_and_surface())
      , space(mesh, FESystem<3>(FE_Q<3>(degree), is_elastic ? 3 : 1), (cache.refresh(), cache))
      , assembler(space)
    {
      (is_elastic ? equation.mu : equation.diffusion) = 1;
      equation.lambda = is_elastic ? 1.5 : 0;
      equation.dirichlet_tags = {1};
    }

    /** Finds eight digits, and returns the number of steps. */
    unsigned int
    solve(const std::optional<Quadrature<1>> &line = {})
    {
      isoquad::Operator<3> matrix(assembler, equation, line);
      LinearAlgebra::distributed::Vector<double> rhs, u;
      matrix.initialize_dof_vector(rhs);
      matrix.compute_rhs(loads, rhs);
      const isoquad::Multigrid<3> multigrid(matrix);
      levels = multigrid.get_levels();
      matrix.initialize_dof_vector(u);
      SolverControl control(1000, 1e-8 * rhs.l2_norm());
      SolverCG<decltype(u)>(control).solve(matrix, u, rhs, multigrid);
      work = rhs * u;
      return control.last_step();
    }

    isoquad::RuleCache<3> cache;
    const isoquad::Space<3> space;
    const isoquad::Assembler<3> assembler;
    isoquad::Equation<3> equation;
    isoquad::Loads<3> loads{[](const Point<3> &, unsigned int) { return 1; }};
    std::vector<isoquad::MultigridLevel> levels;
    /** The product of the right-hand side and the solution. */
    double work = 0;
  };

  inline isoquad::Expression<3>
  held_ball()
  {
    return isoquad::Expression<3>("tag(x^2 + y^2 + z^2 - 0.93, 1)");
  }

  inline void
  print_product_row(const char *const name,
                    const unsigned int degree,
                    const bool is_elastic,
                    const unsigned int n_cells,
                    const double distortion = 0)
  {
    Triangulation<3> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, n_cells, -1, 1);
    if (distortion > 0)
      GridTools::distort_random(distortion, mesh);
    const isoquad::LevelSet<3> ball = held_ball();
    const HeldBody body(mesh, ball, degree, is_elastic);
    const auto form = isoquad::make_form(body.space, body.equation, body.loads);
    SparsityPattern pattern;
    body.assembler.make_sparsity_pattern(form, pattern);
    SparseMatrix<double> sparse(pattern);
    Vector<double> u(sparse.m()), theirs(u), ours(u);
    body.assembler.assemble(form, sparse, u);
    const isoquad::Operator<3> matrix(body.assembler, body.equation);
    for (unsigned int i = 0; i < u.size(); ++i)
      u[i] = std::sin(i);
    const std::array<double, 2> seconds =
      race([&] { sparse.vmult(theirs, u); }, [&] { matrix.vmult(ours, u); });
    const double n = matrix.m();
    std::printf("| %s, Q%u | %.0f | %.0f | %.0f | %.1f | %.0f | %.0f | %.0e |\n", name, degree, n,
                1e-6 * n / seconds[0], 1e-6 * n / seconds[1], seconds[0] / seconds[1],
                static_cast<double>(sparse.memory_consumption() + pattern.memory_consumption()) / n,
                static_cast<double>(matrix.memory_consumption()) / n,
                (ours -= theirs).l2_norm() / theirs.l2_norm());
    std::fflush(stdout);
  }

  inline void
  print_products()
  {
    std::printf("\n| product | unknowns | sparse | operator | ratio | bytes: sparse | operator | "
                "difference |\n|---|---|---|---|---|---|---|---|\n");
    print_product_row("diffusion", 1, false, 64);
    print_product_row("diffusion", 2, false, 32);
    print_product_row("diffusion", 3, false, 24);
    print_product_row("elasticity", 1, true, 48);
    print_product_row("elasticity", 2, true, 32);
    print_product_row("diffusion on distorted cells", 2, false, 32, 0.15);
  }

  /** On 48 and 96 nodes a side, or 24 and 48 for elasticity. */
  inline void
  print_step_row(const char *const name, const isoquad::LevelSet<3> &shape)
  {
    std::printf("| %s |", name);
    for (const bool is_elastic : {false, true})
      for (unsigned int degree = 1; degree <= 3; ++degree)
        for (const unsigned int nodes : {24, 48})
          {
            Triangulation<3> mesh;
            GridGenerator::subdivided_hyper_cube(mesh, (is_elastic ? 1 : 2) * nodes / degree, -1,
                                                 1);
            std::printf(nodes == 24 ? " %u," : " %u |",
                        HeldBody(mesh, shape, degree, is_elastic).solve());
            std::fflush(stdout);
          }
    std::printf("\n");
  }

  inline void
  print_steps()
  {
    using isoquad::Expression;
    std::printf("\n| steps | diffusion: Q1 | Q2 | Q3 | elasticity: Q1 | Q2 | Q3 "
                "|\n|---|---|---|---|---|---|---|\n");
    const std::string capped = "x^2 + y^2 + z^2 - 0.93, tag(-0.7 - x, 1)";
    print_step_row("ball, held all over", held_ball());
    print_step_row("ball, held on a cap", Expression<3>("max(" + capped + ")"));
    print_step_row(
      "the same with a slit of 2e-9",
      Expression<3>("max(" + capped + ", min(1e-9 - abs(y - 0.3*x + 0.2*z), x + 0.4))"));
    print_step_row(
      "cube with slivers of 1e-10, held on a face",
      Expression<3>("max(max(x, abs(y), abs(z)) - 0.5 - 1e-10, tag(-0.5 - 1e-10 - x, 1))"));
    const Expression<3> sample("tag(max(abs(x), abs(y), abs(z)) - 0.9, 1)");
    print_step_row(
      "gyroid sheet, held on its box",
      isoquad::intersect(
        sample,
        Expression<3>("abs(sin(6*x)*cos(6*y) + sin(6*y)*cos(6*z) + sin(6*z)*cos(6*x)) - 0.3")));
    const tests::Scratch scratch;
    write_foam(scratch.path + "/foam.raw", 25);
    isoquad::ImageOptions<3> options;
    options.raw_shape = {25, 25, 25};
    options.spacing = {{1. / 12, 1. / 12, 1. / 12}};
    print_step_row("scan, held on its box",
                   isoquad::intersect(
                     sample, isoquad::translate(isoquad::read_image<3>(scratch.path + "/foam.raw",
                                                                       112.5, 1, options),
                                                Tensor<1, 3>({-1, -1, -1}))));
  }
} // namespace benchmark

#endif
