#ifndef isoquad_cli_summary_h
#define isoquad_cli_summary_h

#include "rules/generator.h"

#include <iosfwd>

namespace isoquad::internal
{
  /** Prints the totals and the report of a finished generator, as a table or as JSON. */
  void print_integrals(std::ostream &out, Generator &generator, bool json, const std::function<double()> &seconds);
} // namespace isoquad::internal

#endif
