#ifndef isoquad_tests_performance_scale_h
#define isoquad_tests_performance_scale_h

#include <deal.II/distributed/tria.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

#include "operators.h"

// Large runs from the shape to the solution. They need MPI to be initialized.
namespace benchmark
{
  /** Refines each cell that meets the domain three times. */
  inline void
  make_ball_mesh(Triangulation<3> &mesh,
                 const isoquad::LevelSet<3> &ball,
                 const unsigned int n_cells)
  {
    GridGenerator::subdivided_hyper_cube(mesh, n_cells, -1.05, 1.05);
    isoquad::MeshClassifier<3> classifier(mesh, ball);
    for (unsigned int step = 0; step < 3; ++step)
      {
        classifier.reclassify();
        for (const auto &cell : mesh.active_cell_iterators())
          if (cell->is_locally_owned() &&
              classifier.location_to_level_set(cell) != isoquad::LocationToLevelSet::outside)
            cell->set_refine_flag();
        mesh.execute_coarsening_and_refinement();
      }
  }

#if defined(DEAL_II_WITH_TRILINOS) && defined(DEAL_II_WITH_P4EST)
  inline unsigned int
  solve_with_trilinos(HeldBody &body)
  {
    const auto form = isoquad::make_form(body.space, body.equation, body.loads);
    const IndexSet &owned = body.space.locally_owned_dofs();
    TrilinosWrappers::SparsityPattern pattern(owned, MPI_COMM_SELF);
    body.assembler.add_to_sparsity_pattern(form, pattern);
    pattern.compress();
    TrilinosWrappers::SparseMatrix matrix(pattern);
    TrilinosWrappers::MPI::Vector rhs(owned, MPI_COMM_SELF), u(rhs);
    body.assembler.assemble(form, matrix, rhs);
    TrilinosWrappers::PreconditionAMG::AdditionalData data;
    data.higher_order_elements = true;
    data.aggregation_threshold = 0.02;
    TrilinosWrappers::PreconditionAMG multigrid;
    multigrid.initialize(matrix, data);
    SolverControl control(1000, 1e-8 * rhs.l2_norm());
    SolverCG<decltype(u)>(control).solve(matrix, u, rhs, multigrid);
    body.work = rhs * u;
    return control.last_step();
  }

  /** Each row needs a process of its own, to tell its peak memory. */
  inline void
  print_large_run(const std::string &way, const unsigned int millions)
  {
    // These give a little over one and ten million unknowns.
    const auto [n_cells, square] = millions == 1 ? std::pair(8U, 0.965) : std::pair(18U, 0.922);
    const isoquad::Expression<3> ball("tag(x^2 + y^2 + z^2 - s, 1)", {{"s", square}});
    Triangulation<3> mesh;
    std::optional<HeldBody> body;
    unsigned int steps = 0;
    const double seconds = seconds_of([&, n_cells = n_cells] {
      make_ball_mesh(mesh, ball, n_cells);
      body.emplace(mesh, ball, 2, false, way == "assembled" ? 3 : 1);
      steps = way == "assembled" ? solve_with_trilinos(*body) : body->solve(QGauss<1>(3));
    });
    Utilities::System::MemoryStats memory{};
    Utilities::System::get_memory_stats(memory);
    // The solution is (r² - |x|²) / 6.
    const double exact = 4 * numbers::PI * std::pow(square, 2.5) / 45;
    std::printf("| %s | %zu | %u | %.1f | %.0f | %.0e |\n", way.c_str(),
                std::size_t{body->space.n_dofs()}, steps, seconds,
                1.024e-3 * static_cast<double>(memory.VmHWM), std::abs(body->work / exact - 1));
  }

  inline void
  print_large_runs(const std::string &program)
  {
    std::printf("\n| way | unknowns | steps | s | peak MB | error of the integral "
                "|\n|---|---|---|---|---|---|\n");
    std::fflush(stdout);
    for (const char *const row : {"assembled 1", "matrix-free 1", "matrix-free 10"})
      if (std::system(("'" + program + "' large_run " + row).c_str()) != 0)
        std::printf("| %s million failed |\n", row);
  }

  /** A row for the ranks that run it: the unknowns of each level, and its largest message in kB. */
  inline void
  print_messages()
  {
    const isoquad::LevelSet<3> ball = held_ball();
    parallel::distributed::Triangulation<3> mesh(MPI_COMM_WORLD);
    make_ball_mesh(mesh, ball, 8);
    HeldBody body(mesh, ball, 2, false);
    const unsigned int steps = body.solve();
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) > 0)
      return;
    std::printf("| %u | %u | %zu |", Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD), steps,
                body.levels[0].n_neighbors);
    for (const isoquad::MultigridLevel &level : body.levels)
      std::printf(" %zu: %.1f |", std::size_t{level.n_dofs},
                  1e-3 * static_cast<double>(level.message_bytes));
    std::printf("\n");
  }
#endif
} // namespace benchmark

#endif
