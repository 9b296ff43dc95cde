#ifndef isoquad_shape_formula_branch_pool_h
#define isoquad_shape_formula_branch_pool_h

#include "shape/branch.h"

#include <map>

namespace isoquad::internal
{
  /** A constant that came from a formula's constants, with the rounding error it may carry. */
  struct Level
  {
    double value = 0;
    double slack = 0;

    /** The level after a monotone function. */
    template <typename Function>
    Level
    through(const Function &f) const
    {
      const double image = f(value);
      const double moved = std::abs(f(value + slack + 2 * epsilon * std::abs(value)) - image);
      return {image, (std::isfinite(moved) ? moved : 0) + 2 * epsilon * std::abs(image)};
    }
  };

  /**
   * Makes the branches of a shape. Two that agree within the rounding of their constants become
   * one, as when solids are flush: planes in any form, and other formulas that are written alike.
   */
  class BranchPool
  {
  public:
    BranchPool(const Graph &graph, Shape &shape)
      : graph(graph)
      , shape(shape)
    {
    }

    /** The term for node < level, where the node is smooth. */
    Term
    smooth(NodeId node, Level level);

    /** The same for any node. */
    Term
    rough(NodeId node, double level);

  private:
    /** normal . x - level */
    struct Plane
    {
      Vector normal{};
      Level level;
      const Branch *branch = nullptr;
    };

    struct Core
    {
      std::shared_ptr<const Tape> tape;
      std::vector<std::pair<Level, const Branch *>> branches;
    };

    const std::optional<Plane> &
    affine_form(NodeId node);
    std::optional<Plane>
    affine_step(const Node &node) const;
    const Branch &
    branch(NodeId node, Level level, bool smooth);
    Term
    plane(NodeId node, Level level, Plane form);

    const Graph &graph;
    Shape &shape;
    std::vector<std::optional<Plane>> forms;
    std::unordered_map<NodeId, Core> cores;
    /** By distance from the origin. */
    std::multimap<double, Plane> planes;
    double largest_slack = 0;
  };
} // namespace isoquad::internal

#endif
