#ifndef isoquad_cli_command_h
#define isoquad_cli_command_h

#include <iosfwd>

namespace isoquad::internal
{
  /** Runs the isoquad command, and returns its exit status. */
  int run_command(int argc, const char *const *argv, std::ostream &out, std::ostream &err);
} // namespace isoquad::internal

#endif
