#ifndef isoquad_dealii_level_sets_composition_h
#define isoquad_dealii_level_sets_composition_h

#include <isoquad/parameters.h>

#include "dealii/level_sets/convert.h"
#include "sources/formula/formula_primitive.h"

namespace isoquad::internal
{
  /** What `join(trees)` makes of some level sets, at the time of the first that depends on time.
   */
  template <int dim, typename Join>
  LevelSet<dim>
  join_at_one_time(const std::vector<LevelSet<dim>> &parts, const Join &join)
  {
    if (parts.empty())
      throw InputError("A union or an intersection needs at least one level set.");
    const auto timed = std::find_if(parts.begin(), parts.end(), [](const LevelSet<dim> &part) {
      return Access::tree(part)->depends_on_time;
    });
    const double time = (timed != parts.end() ? *timed : parts[0]).get_time();
    std::vector<TreePointer> trees;
    trees.reserve(parts.size());
    for (const LevelSet<dim> &part : parts)
      trees.push_back(changed_tree(Access::tree(part), {{}, time, part.get_time() - time}));
    return LevelSet<dim>(join(trees), time);
  }

  /** What `build(graph, values)` makes of the values of some formulas. */
  template <int dim, typename Build>
  LevelSet<dim>
  combine(const std::vector<LevelSet<dim>> &parts, const Build &build)
  {
    return join_at_one_time(
      parts, [&](const std::vector<TreePointer> &trees) { return join_formulas(trees, build); });
  }

  /** A formula at the point whose coordinates `coordinate(graph, axis)` gives. */
  template <int new_dim, int dim, typename Coordinate>
  LevelSet<new_dim>
  evaluate_at(const LevelSet<dim> &level_set, const Coordinate &coordinate)
  {
    return LevelSet<new_dim>(substituted(Access::tree(level_set), coordinate),
                             level_set.get_time());
  }

  template <int dim>
  LevelSet<dim>
  after_motion(const LevelSet<dim> &level_set, const VaryingMotion &motion)
  {
    const TreePointer &tree = Access::tree(level_set);
    const double time = level_set.get_time();
    return LevelSet<dim>(motion.is_constant() ? moved_tree(tree, motion.at(time))
                                              : moved_tree(tree, motion, time),
                         time);
  }

  /** A quantity as a function that is the same everywhere, at the time of another. */
  template <int dim>
  LevelSet<dim>
  as_level_set(const Quantity &quantity, const LevelSet<dim> &other)
  {
    return LevelSet<dim>(quantity.formula(), other.get_time());
  }

  /** `value`, with the demand that `size` has this sign, now and after each change. */
  inline Quantity
  demanding(const Quantity &value,
            const Quantity &size,
            const Sign sign,
            const std::string &message)
  {
    Graph graph;
    const NodeId own = value.node_in(graph),
                 root = demand(graph, own, size.node_in(graph), sign, message);
    return root == own ? value : Quantity(std::make_shared<const Formula>(graph.formula(root)));
  }

  inline Quantity
  finite(const Quantity &value, const std::string &message)
  {
    return demanding(value, abs(value), Sign::not_negative, message);
  }

  /** The length of a vector of any size. */
  template <int dim>
  Quantity
  length_of(const Quantities<dim> &vector)
  {
    double largest_entry = 0;
    for (unsigned int i = 0; i < dim; ++i)
      largest_entry = std::max(largest_entry, std::abs(vector[i].value_at(0)));
    const double unit = std::isnormal(largest_entry) ? std::exp2(std::ilogb(largest_entry)) : 1;
    return (vector / unit).norm() * unit;
  }
} // namespace isoquad::internal

#endif
