#ifndef isoquad_solve_study_h
#define isoquad_solve_study_h

#include "solve/entries.h"
#include "solve/results.h"

namespace isoquad::solve
{
  /** The last results of a run. */
  struct Outcome
  {
    Results results;
    /** Why they are not what was asked. Otherwise empty. */
    std::string shortfall;
  };

  /** Collective. Solves for each degree on finer and finer meshes, prints what it finds, and writes
   * the output. */
  Outcome
  run_study(const Entries &entries, Console &console);
} // namespace isoquad::solve

#endif
