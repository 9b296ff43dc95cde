#ifndef isoquad_formula_sums_h
#define isoquad_formula_sums_h

#include "formula/graph.h"

#include <optional>
#include <vector>

namespace isoquad::internal
{
  /** A node as the sum of some others, which are no sums, and of some constants. */
  struct Sum
  {
    std::vector<NodeId> terms;
    std::vector<double> constants;
  };

  /** Only the first few levels of a very long sum are taken apart. */
  Sum
  as_sum(Graph &graph, NodeId root);

  /** a^3 + b^3 * c, which has the sign of a + b * cbrt(c). Where a and b both vanish, only the
   * first form is singular. */
  struct SumOfCubes
  {
    NodeId a, b, c;
  };

  /** A positive multiple of the sum of these terms in that form, if there is one. */
  std::optional<SumOfCubes>
  as_sum_of_cubes(Graph &graph, const std::vector<NodeId> &terms);
} // namespace isoquad::internal

#endif
