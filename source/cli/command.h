#ifndef isoquad_cli_command_h
#define isoquad_cli_command_h

#include <chrono>
#include <iosfwd>
#include <optional>

namespace isoquad::internal
{
  /** Runs the isoquad command, and returns its exit status. After the delay, if there is one, `err`
   * shows progress. */
  int
  run_command(int argc,
              const char *const *argv,
              std::ostream &out,
              std::ostream &err,
              std::optional<std::chrono::milliseconds> progress_delay);
} // namespace isoquad::internal

#endif
