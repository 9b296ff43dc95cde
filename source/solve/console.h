#ifndef isoquad_solve_console_h
#define isoquad_solve_console_h

#include <deal.II/base/mpi.h>

#include <chrono>
#include <string>
#include <vector>

namespace isoquad::solve
{
  /** What a run tells while it works. Only the first rank prints. */
  class Console
  {
  public:
    /** Lines go to the first stream. The second gets notes, and if it is a terminal the progress.
     */
    Console(std::ostream &out, std::ostream &errors, bool is_terminal);

    Console(const Console &) = delete;
    Console &
    operator=(const Console &) = delete;
    ~Console();

    void
    line(const std::string &text);

    /** Prints it once, however often it comes. */
    void
    note(const std::string &text);

    /** Shows it until the next call. */
    void
    progress(const std::string &text);

    double
    seconds() const;

    std::vector<std::string> notes;

  private:
    using Clock = std::chrono::steady_clock;

    void
    wipe();

    std::ostream &out, &errors;
    const bool is_first, is_terminal;
    bool is_shown = false;
    const Clock::time_point start = Clock::now();
  };

  inline unsigned int
  n_ranks()
  {
    return dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
  }

  inline bool
  is_first_rank()
  {
    return dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
  }

  inline void
  sum_over_ranks(std::vector<double> &values)
  {
    dealii::Utilities::MPI::sum(std::vector(values), MPI_COMM_WORLD, values);
  }
} // namespace isoquad::solve

#endif
