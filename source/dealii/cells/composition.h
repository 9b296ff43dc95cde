// The two ways in which new level sets are made from old ones.

#ifndef isoquad_dealii_cells_composition_h
#define isoquad_dealii_cells_composition_h

#include "dealii/cells/convert.h"
#include "formula/builtins.h"

namespace isoquad::internal
{
  /** What `build(graph, values)` makes of the values of some level sets, at the time of the first
   * that depends on time. */
  template <int dim, typename Build>
  LevelSet<dim>
  combine(const std::vector<LevelSet<dim>> &parts, const Build &build)
  {
    if (parts.empty())
      throw InputError("A union or an intersection needs at least one level set.");
    const auto timed = std::find_if(parts.begin(), parts.end(), [](const LevelSet<dim> &part) {
      return Access::compiled(part)->depends_on_time();
    });
    const double time = (timed != parts.end() ? *timed : parts[0]).get_time();
    Graph graph;
    Arguments values;
    for (const LevelSet<dim> &part : parts)
      values.push_back(
        graph.import(*Access::compiled(part)->formula, [&](NodeId, const Node &node) {
          return graph.unary(Op::shift, graph.make(node),
                             node.op == Op::time ? part.get_time() - time : 0);
        }));
    const NodeId root = build(graph, values);
    return LevelSet<dim>(std::make_shared<const Formula>(graph.formula(root)), time);
  }

  /** The level set at the point whose coordinates `coordinate(graph, axis)` gives. */
  template <int new_dim, int dim, typename Coordinate>
  LevelSet<new_dim>
  evaluate_at(const LevelSet<dim> &level_set, const Coordinate &coordinate)
  {
    Graph graph;
    const NodeId root =
      graph.import(*Access::compiled(level_set)->formula, [&](NodeId, const Node &node) {
        return node.op == Op::coordinate ? coordinate(graph, static_cast<unsigned int>(node.k))
                                         : graph.make(node);
      });
    return LevelSet<new_dim>(std::make_shared<const Formula>(graph.formula(root)),
                             level_set.get_time());
  }
} // namespace isoquad::internal

#endif
