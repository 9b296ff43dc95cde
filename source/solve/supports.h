#ifndef isoquad_solve_supports_h
#define isoquad_solve_supports_h

#include "solve/level.h"

namespace isoquad::solve
{
  /** A connected part of the domain whose solution the boundary conditions leave open. */
  struct LoosePart
  {
    unsigned int component;
    /** Where it is and what it is free to do, as a sentence. */
    std::string description;
  };

  /** Collective. */
  template <int dim>
  std::vector<LoosePart>
  find_loose_parts(const Level<dim> &level);
} // namespace isoquad::solve

#endif
