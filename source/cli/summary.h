#ifndef isoquad_cli_summary_h
#define isoquad_cli_summary_h

#include "cli/request.h"
#include "driver/grid_quadrature.h"

#include <iosfwd>

namespace isoquad::internal
{
  /**
   * Prints the totals and the report of a finished generator, or its topology, as a table or as
   * JSON. Returns what the user should be told besides, which may be nothing.
   */
  std::string
  print_summary(std::ostream &out,
                GridQuadrature &generator,
                const Request &request,
                const std::function<double()> &seconds);
} // namespace isoquad::internal

#endif
