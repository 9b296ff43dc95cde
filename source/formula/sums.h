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

  /** base^exponent, with an exponent below 1. Its slope has no bound where the base vanishes. */
  struct Root
  {
    NodeId base;
    /** The switch that the base is a positive multiple of. */
    NodeId vanishing;
    double exponent;
  };

  /** The node in that form, if its base is an `abs` or a `max` with 0. */
  std::optional<Root>
  as_root_of_switch(const Graph &graph, NodeId term);

  /** The constant c for which root = c * part + a function without `part`. Nothing unless only sums
   * and constant factors lead to `part`. */
  std::optional<double>
  weight_in(const Graph &graph, NodeId root, NodeId part);

} // namespace isoquad::internal

#endif
