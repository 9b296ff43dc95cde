// Poisson's equation on a gyroid lattice that is trimmed to a ball, on a distributed adaptive mesh,
// without a matrix. Usage: mpirun -np 2 gyroid [CELLS [DEGREE]], for a mesh whose finest cells
// would number 8 * CELLS a side. The defaults are 6 and 1, and 28 gives a million unknowns.
#include <deal.II/base/conditional_ostream.h>

#include <deal.II/distributed/tria.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/solver_cg.h>

#include <chrono>
#include <iomanip>

#include "../common/cache.h"
#include "../common/program.h"

namespace examples
{
  /** Prints a line as each phase ends, with its time and the peak memory so far over all ranks. */
  class Phases
  {
  public:
    Phases()
    {
      out << "phase             seconds   peak MB\n";
    }

    template <typename... Remarks>
    void
    end(const char *const name, const Remarks &...remarks)
    {
      Utilities::System::MemoryStats memory{};
      Utilities::System::get_memory_stats(memory);
      const auto megabytes = Utilities::MPI::sum(memory.VmHWM / 1024, MPI_COMM_WORLD);
      const Clock::time_point now = Clock::now();
      std::ostringstream line;
      line << std::left << std::setw(16) << name << std::right << std::fixed << std::setprecision(1)
           << std::setw(9) << std::chrono::duration<double>(now - std::exchange(start, now)).count()
           << std::setw(10) << megabytes << "   " << std::defaultfloat << std::setprecision(4);
      ((line << remarks), ...);
      out << line.str() << std::endl;
    }

  private:
    using Clock = std::chrono::steady_clock;

    ConditionalOStream out{std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0};
    Clock::time_point start = Clock::now();
  };

  class Lattice
  {
  public:
    void
    solve(const unsigned int cells, const unsigned int degree)
    {
      make_mesh(cells);
      phases.end("mesh", mesh.n_global_active_cells(), " cells");
      isoquad::RuleCache<3> cache = make_cache(mesh, level_set, degree + 1);
      balance(cache);
      const isoquad::Report report = isoquad::merge_over_ranks(cache.get_report(), MPI_COMM_WORLD);
      phases.end("rules", report.boundary_cells, " cut cells, ",
                 report.certified ? "certified" : report.message);

      const isoquad::Space<3> space(mesh, FE_Q<3>(degree), cache);
      phases.end("unknowns", space.n_dofs(), " unknowns",
                 space.get_report().certified ? "" : ". " + space.get_report().message);

      isoquad::Equation<3> equation;
      equation.diffusion = 1;
      equation.dirichlet_tags = {0};
      const isoquad::Loads<3> loads = {
        [this](const Point<3> &x, unsigned int) { return -exact.laplacian(x); },
        [this](const auto &at, unsigned int) { return exact.value(at.x); }};
      const isoquad::Assembler<3> assembler(space);
      const isoquad::Operator<3> matrix(assembler, equation);
      LinearAlgebra::distributed::Vector<double> u, rhs;
      matrix.initialize_dof_vector(u);
      matrix.initialize_dof_vector(rhs);
      matrix.compute_rhs(loads, rhs);
      SolverControl control(1000, 1e-9 * rhs.l2_norm());
      SolverCG<decltype(u)>(control).solve(matrix, u, rhs, isoquad::Multigrid<3>(matrix));
      assembler.get_constraints().distribute(u);
      u.update_ghost_values();
      phases.end("solver", control.last_step(), " steps");

      phases.end("error", "L2 error ", isoquad::integrate_difference(space, u, exact));
      isoquad::DataOutSurface<3> out(space);
      out.add_solution(u, "solution");
      DataOutBase::VtkFlags flags;
      flags.compression_level = decltype(flags.compression_level)::best_speed;
      out.set_flags(flags);
      out.build_patches();
      out.write_vtu_with_pvtu_record("./", "gyroid", 0, MPI_COMM_WORLD, 1, 1);
      phases.end("output", "gyroid_0.pvtu");
    }

  private:
    /** Refines the domain twice, and its boundary a third time. */
    void
    make_mesh(const unsigned int cells)
    {
      GridGenerator::subdivided_hyper_cube(mesh, cells, -1, 1);
      isoquad::MeshClassifier<3> classifier(mesh, level_set);
      for (unsigned int step = 0; step < 3; ++step)
        {
          classifier.reclassify();
          for (const auto &cell : mesh.active_cell_iterators())
            if (const auto location = classifier.location_to_level_set(cell);
                cell->is_locally_owned() &&
                (location == isoquad::LocationToLevelSet::intersected ||
                 (location == isoquad::LocationToLevelSet::inside && step < 2)))
              cell->set_refine_flag();
          mesh.execute_coarsening_and_refinement();
        }
    }

    /** Gives each rank as many points as the others. */
    void
    balance(isoquad::RuleCache<3> &cache)
    {
      if (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) == 1)
        return;
      const boost::signals2::scoped_connection weights = mesh.signals.weight.connect(
        [&](const auto &cell, auto) { return 1 + cache.cell_weight(cell); });
      mesh.repartition();
      cache.refresh();
    }

    const isoquad::Expression<3> level_set{
      "max(sin(k*x)*cos(k*y) + sin(k*y)*cos(k*z) + sin(k*z)*cos(k*x) - 0.1, x^2 + y^2 + z^2 - 0.9)",
      {{"k", 2 * numbers::PI}}};
    const isoquad::Expression<3> exact{"sin(2*x + y) * cos(3*z)"};
    Phases phases;
    parallel::distributed::Triangulation<3> mesh{MPI_COMM_WORLD};
  };
} // namespace examples

int
main(int argc, char **argv)
{
  return examples::run([&] {
    const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    if (argc > 3)
      throw std::runtime_error("Usage: gyroid [CELLS [DEGREE]]");
    examples::Lattice().solve(argc > 1 ? examples::read_count("CELLS", argv[1]) : 6,
                              argc > 2 ? examples::read_count("DEGREE", argv[2]) : 1);
  });
}
