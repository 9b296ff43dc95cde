// Poisson's equation on a gyroid lattice that is trimmed to a ball, on a distributed adaptive mesh,
// with Trilinos' algebraic multigrid. Usage: mpirun -np 2 gyroid [CELLS], for a mesh whose finest
// cells would number 8 * CELLS a side. The default is 6, and 28 gives a million unknowns.
#include <deal.II/base/conditional_ostream.h>

#include <deal.II/distributed/tria.h>

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

#include <chrono>
#include <iomanip>

#include "../common/output.h"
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
    solve(const unsigned int cells)
    {
      make_mesh(cells);
      phases.end("mesh", mesh.n_global_active_cells(), " cells");
      LevelSetDomain<3> domain(mesh, level_set, 2);
      balance(domain.cache);
      const isoquad::Report report =
        isoquad::merge_over_ranks(domain.cache.get_report(), MPI_COMM_WORLD);
      phases.end("rules", report.boundary_cells, " cut cells, ",
                 report.certified ? "certified" : report.message);

      CutLaplace<3> laplace(mesh, domain, 1);
      set_up(laplace);
      phases.end("unknowns", laplace.dofs.n_dofs(), " unknowns");
      laplace.assemble({[this](const Point<3> &x) { return -exact.laplacian(x); },
                        [this](const Point<3> &x) { return exact.value(x); }},
                       [this](const FullMatrix<double> &local, const Vector<double> &local_rhs,
                              const auto &indices) {
                         constraints.distribute_local_to_global(local, local_rhs, indices, matrix,
                                                                rhs);
                       });
      matrix.compress(VectorOperation::add);
      rhs.compress(VectorOperation::add);
      phases.end("assembly");
      const unsigned int n_steps = solve_system();
      phases.end("solver", n_steps, " steps");

      const double square = laplace.integrate(
        [this](const types::global_dof_index i) { return std::as_const(solution)(i); },
        [this](const Point<3> &x, const double u) { return std::pow(u - exact.value(x), 2); });
      phases.end("error", "L2 error ", std::sqrt(Utilities::MPI::sum(square, MPI_COMM_WORLD)));
      Output<3>(laplace, solution, level_set)
        .data.write_vtu_with_pvtu_record("./", "gyroid", 0, MPI_COMM_WORLD, 1);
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
            if (const LocationToLevelSet location = classifier.location_to_level_set(cell);
                cell->is_locally_owned() && (location == LocationToLevelSet::intersected ||
                                             (location == LocationToLevelSet::inside && step < 2)))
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

    void
    set_up(const CutLaplace<3> &laplace)
    {
      const IndexSet &owned = laplace.dofs.locally_owned_dofs();
      const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(laplace.dofs);
#if DEAL_II_VERSION_GTE(9, 6, 0)
      constraints.reinit(owned, relevant);
#else
      constraints.reinit(relevant);
#endif
      DoFTools::make_hanging_node_constraints(laplace.dofs, constraints);
      // The ghost penalty reaches hanging nodes of ghosts, whose constraints only their owners see.
      // deal.II 9.6 adds to this set. NOLINTNEXTLINE(performance-unnecessary-copy-initialization)
      IndexSet reached = relevant;
      constraints.make_consistent_in_parallel(owned, reached, MPI_COMM_WORLD);
      constraints.close();
      TrilinosWrappers::SparsityPattern pattern(owned, MPI_COMM_WORLD);
      laplace.for_each_coupling([&](const auto &indices) {
        constraints.add_entries_local_to_global(indices, pattern, false);
      });
      pattern.compress();
      matrix.reinit(pattern);
      rhs.reinit(owned, MPI_COMM_WORLD);
      solution.reinit(owned, relevant, MPI_COMM_WORLD);
    }

    unsigned int
    solve_system()
    {
      TrilinosWrappers::PreconditionAMG multigrid;
      multigrid.initialize(matrix);
      SolverControl control(1000, 1e-9 * rhs.l2_norm());
      TrilinosWrappers::MPI::Vector owned_part(rhs.locally_owned_elements(), MPI_COMM_WORLD);
      SolverCG<TrilinosWrappers::MPI::Vector>(control).solve(matrix, owned_part, rhs, multigrid);
      constraints.distribute(owned_part);
      solution = owned_part;
      return control.last_step();
    }

    const isoquad::Expression<3> level_set{
      "max(sin(k*x)*cos(k*y) + sin(k*y)*cos(k*z) + sin(k*z)*cos(k*x) - 0.1, x^2 + y^2 + z^2 - 0.9)",
      {{"k", 2 * numbers::PI}}};
    const isoquad::Expression<3> exact{"sin(2*x + y) * cos(3*z)"};
    Phases phases;
    parallel::distributed::Triangulation<3> mesh{MPI_COMM_WORLD};
    AffineConstraints<double> constraints;
    TrilinosWrappers::SparseMatrix matrix;
    TrilinosWrappers::MPI::Vector rhs, solution;
  };
} // namespace examples

int
main(int argc, char **argv)
{
  return examples::run([&] {
    const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    const std::string text = argc > 1 ? argv[1] : "6";
    if (argc > 2 || text.empty() || text.size() > 3 ||
        text.find_first_not_of("0123456789") != std::string::npos || std::stoi(text) == 0)
      throw std::runtime_error("Usage: gyroid [CELLS], with CELLS from 1 to 999.");
    examples::Lattice().solve(std::stoi(text));
  });
}
