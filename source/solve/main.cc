// The program isoquad-solve. It uses the library as any other program would.
#include "solve/printing.h"
#include "solve/study.h"

#include <CLI/CLI.hpp>

#include <unistd.h>

#include <iostream>
#include <thread>

namespace isoquad::solve
{
  namespace
  {
    constexpr int bad_input = 2, not_reached = 3;

    /** Prints an error once. If other ranks have none, they would wait for ever, so it ends them.
     */
    int
    fail(const std::string &message, const int status, const MPI_Comm failed_ranks)
    {
      MPI_Request request = MPI_REQUEST_NULL;
      MPI_Ibarrier(failed_ranks, &request);
      int has_all = 0;
      for (int round = 0;
           round < 1000 && (MPI_Test(&request, &has_all, MPI_STATUS_IGNORE), has_all == 0); ++round)
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
      if (has_all == 0 || is_first_rank())
        std::cerr << "isoquad-solve: " << message << std::endl;
      if (has_all == 0)
        MPI_Abort(MPI_COMM_WORLD, status);
      return status;
    }

    int
    solve_file(const std::string &path, const bool json, const MPI_Comm failed_ranks)
    {
      try
        {
          Console console(json ? std::cerr : std::cout, std::cerr, isatty(STDERR_FILENO) != 0);
          Entries entries;
          entries.read(path);
          const Outcome outcome = run_study(entries, console);
          if (json && is_first_rank())
            std::cout << json_of(outcome.results, console) << std::endl;
          if (!std::cout)
            throw InputError("Cannot write to standard output.");
          if (!outcome.shortfall.empty())
            throw NotReached(outcome.shortfall);
          return 0;
        }
      catch (const InputError &error)
        {
          return fail(error.what(), bad_input, failed_ranks);
        }
      catch (const std::bad_alloc &)
        {
          return fail("The memory has run out. Lower 'Cells a side' or 'Refinements'.", not_reached,
                      failed_ranks);
        }
      catch (const std::exception &error)
        {
          return fail(error.what(), not_reached, failed_ranks);
        }
    }
  } // namespace
} // namespace isoquad::solve

int
main(int argc, char **argv)
{
  using namespace isoquad::solve;
  CLI::App app("Solves for heat, elasticity or Stokes flow on a shape that needs no mesh.",
               "isoquad-solve");
  std::string path;
  bool json = false;
  app.add_option("FILE", path, "A parameter file")->required();
  app.add_flag("--json", json, "Print the results as JSON, and all else to standard error");
  app.set_version_flag("--version", "isoquad-solve " ISOQUAD_VERSION);
  app.footer([] {
    std::ostringstream text;
    Entries().describe(text);
    return text.str();
  });
  try
    {
      app.parse(argc, argv);
    }
  catch (const CLI::ParseError &error)
    {
      return app.exit(error) == 0 ? 0 : bad_input;
    }

  // PETSc would take the flags for its own, and complain on standard output.
  argc = 1;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  MPI_Comm failed_ranks = dealii::Utilities::MPI::duplicate_communicator(MPI_COMM_WORLD);
  const int status = solve_file(path, json, failed_ranks);
  dealii::Utilities::MPI::free_communicator(failed_ranks);
  return status;
}
