#ifndef isoquad_sources_formula_formula_primitive_h
#define isoquad_sources_formula_formula_primitive_h

#include "formula/builtins.h"
#include "tree/shape_tree.h"

namespace isoquad::internal
{
  /** Throws an InputError if a demand of the formula is not met. */
  TreePointer
  formula_tree(std::shared_ptr<const Formula> formula, double time = 0);

  /** What `build(graph, values)` makes of the values of some trees. Those that depend on time must
   * be at the same one. Throws an InputError if one has other sources than formulas. */
  TreePointer
  join_formulas(const std::vector<TreePointer> &parts,
                const std::function<NodeId(Graph &, const Arguments &)> &build);

  /** A tree of formulas as one. It throws as join_formulas() does. */
  Formula
  formula_of(const TreePointer &tree);

  /** A tree of formulas at the point whose coordinates `coordinate(graph, axis)` gives. It throws
   * as join_formulas() does. */
  TreePointer
  substituted(const TreePointer &tree,
              const std::function<NodeId(Graph &, unsigned int)> &coordinate);
} // namespace isoquad::internal

#endif
