#ifndef isoquad_formula_builtins_h
#define isoquad_formula_builtins_h

#include "formula/graph.h"

#include <map>
#include <string>

// The functions and operators that formulas and traced lambdas can call, in terms of graph nodes.
namespace isoquad::internal
{
  using Arguments = std::vector<NodeId>;

  struct Builtin
  {
    /** The number of arguments; 0 for any number from one up. */
    unsigned int arity;
    /** Throws an InputError, without position, on arguments it cannot take. */
    std::function<NodeId(Graph &, const Arguments &)> build;
    /** Set if FunctionParser lacks it, so that a variable or a constant may have its name. */
    bool is_extension = false;
  };

  /** The functions of the formula syntax by name, and its binary operators by symbol. */
  const std::map<std::string, Builtin, std::less<>> &
  builtins();

  /** `if_true` where the condition is not zero, else `if_false`. */
  NodeId
  choose_by_nonzero(Graph &graph, NodeId condition, NodeId if_true, NodeId if_false);

  /** Joins one or more operands in a balanced tree, which keeps long lists shallow. */
  NodeId
  reduce(Graph &graph, Op op, Arguments operands);
} // namespace isoquad::internal

#endif
