#ifndef isoquad_solve_printing_h
#define isoquad_solve_printing_h

#include "solve/results.h"

namespace isoquad::solve
{
  /** The head of a table with a row for each mesh. */
  std::string
  table_head(const Results &first);

  /** The rate of the error is since the results before, if any. */
  std::string
  table_row(const Results &results, const Results *before, double seconds);

  /** A line or more for each figure. */
  std::string
  summary_of(const Results &results);

  std::string
  json_of(const Results &results, const Console &console);
} // namespace isoquad::solve

#endif
