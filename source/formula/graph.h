#ifndef isoquad_formula_graph_h
#define isoquad_formula_graph_h

#include "formula/operation.h"

#include <functional>
#include <optional>
#include <unordered_map>
#include <vector>

namespace isoquad::internal
{
  /** The most steps in one formula, derivatives aside. */
  constexpr std::size_t max_formula_steps = 200'000;

  /** A finished formula: its steps in order of evaluation, the result last. */
  using Formula = std::vector<Node>;

  /**
   * Builds formulas. It folds constants and stores equal subexpressions once, so two nodes with
   * the same id are the same function. Operands always precede their users.
   */
  class Graph
  {
  public:
    const Node &
    operator[](const NodeId id) const
    {
      return nodes[id];
    }

    NodeId
    size() const
    {
      return static_cast<NodeId>(nodes.size());
    }

    std::optional<double>
    constant_value(NodeId id) const;

    /** Whether constants are folded only where that rounds nothing, as enclosed derivatives need.
     */
    bool folds_exactly = false;

    /** The id of `node`, or of a simpler node with the same value. */
    NodeId
    make(const Node &node);

    NodeId
    constant(const double value)
    {
      // Adding zero turns -0 into +0, so that 1/0 has one sign however the zero came about.
      return make({Op::constant, 0, 0, 0, value + 0.});
    }

    NodeId
    coordinate(const unsigned int axis)
    {
      return make({Op::coordinate, 0, 0, 0, 1. * axis});
    }

    NodeId
    unary(const Op op, const NodeId a, const double k = 0)
    {
      return make({op, a, 0, 0, k});
    }

    NodeId
    binary(const Op op, const NodeId a, const NodeId b)
    {
      return make({op, a, b});
    }

    NodeId
    call(const Elementary function, const NodeId a)
    {
      return unary(Op::elementary, a, static_cast<unsigned int>(function));
    }

    NodeId
    select(const NodeId test, const NodeId if_negative, const NodeId otherwise)
    {
      return make({Op::select, test, if_negative, otherwise});
    }

    /** Gives the id that stands for step `index` of a formula, whose operands are already mapped.
     */
    using Rewrite = std::function<NodeId(NodeId index, const Node &)>;

    /** Copies a formula in, and returns its result. */
    NodeId
    import(const Formula &formula, const Rewrite &rewrite = {});

    /** Makes the nodes under `root` anew, each by `rewrite(its id, the node with the new
     * operands)`. Returns the new root. */
    NodeId
    rebuild(NodeId root, const Rewrite &rewrite);

    /** The node `root` with `replacement` wherever it refers to `part`. */
    NodeId
    substitute(NodeId root, NodeId part, NodeId replacement);

    /** The nodes that `roots` depend on, themselves included, in ascending order. */
    std::vector<NodeId>
    reachable(const std::vector<NodeId> &roots) const;

    /** The steps that `roots` need. Replaces each root by its position among them. */
    Formula
    extract(std::vector<NodeId> &roots) const;

    /** The formula of one node. Throws beyond `max_formula_steps`. */
    Formula
    formula(NodeId root) const;

  private:
    struct Identity
    {
      std::size_t
      operator()(const Node &node) const;
      bool
      operator()(const Node &left, const Node &right) const;
    };

    std::optional<NodeId>
    simplify(const Node &node);
    std::optional<NodeId>
    simplify_arithmetic(const Node &node);
    std::optional<NodeId>
    simplify_power(NodeId base, double exponent);
    NodeId
    unwrap_angles(NodeId id, double factor, unsigned int &steps_left);

    std::vector<Node> nodes;
    std::unordered_map<Node, NodeId, Identity, Identity> ids;
  };
} // namespace isoquad::internal

#endif
