#ifndef isoquad_solve_memory_h
#define isoquad_solve_memory_h

#include "solve/level.h"

namespace isoquad::solve
{
  /** Tells in advance whether a level fits into the memory. */
  class MemoryBudget
  {
  public:
    /** Collective. It takes the entry 'Memory', or else what the machines have free. */
    explicit MemoryBudget(const Entries &entries);

    /** Empty if it fits, and otherwise a sentence with the sizes. It looks at a few hundred of the
     * level's cells. */
    template <int dim>
    std::string
    objection(const Problem<dim> &problem, const Counts &counts, unsigned int degree) const;

  private:
    double bytes = 0;
  };
} // namespace isoquad::solve

#endif
