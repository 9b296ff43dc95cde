#ifndef isoquad_formula_cubes_h
#define isoquad_formula_cubes_h

#include "formula/graph.h"

namespace isoquad::internal
{
  /** a^3 + b^3 * c, which has the sign of a + b * cbrt(c). Where a and b both vanish, only the
   * first form is singular. */
  struct SumOfCubes
  {
    NodeId a, b, c;
  };

  /** A positive multiple of `node - level` in that form, however it is spelled, if there is one. */
  std::optional<SumOfCubes>
  as_sum_of_cubes(Graph &graph, NodeId node, double level);
} // namespace isoquad::internal

#endif
