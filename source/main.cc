#include "cli/command.h"

#include <unistd.h>

#include <iostream>

int
main(int argc, char **argv)
{
  const auto progress_delay =
    isatty(STDERR_FILENO) != 0 ? std::optional(std::chrono::milliseconds(1000)) : std::nullopt;
  return isoquad::internal::run_command(argc, argv, std::cout, std::cerr, progress_delay);
}
