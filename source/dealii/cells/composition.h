#ifndef isoquad_dealii_cells_composition_h
#define isoquad_dealii_cells_composition_h

#include <isoquad/parameters.h>

#include "dealii/cells/convert.h"
#include "sources/formula/formula_primitive.h"

namespace isoquad::internal
{
  /** What `join(models)` makes of some level sets, at the time of the first that depends on time.
   */
  template <int dim, typename Join>
  LevelSet<dim>
  join_at_one_time(const std::vector<LevelSet<dim>> &parts, const Join &join)
  {
    if (parts.empty())
      throw InputError("A union or an intersection needs at least one level set.");
    const auto timed = std::find_if(parts.begin(), parts.end(), [](const LevelSet<dim> &part) {
      return Access::model(part)->depends_on_time();
    });
    const double time = (timed != parts.end() ? *timed : parts[0]).get_time();
    std::vector<ModelPointer> models;
    models.reserve(parts.size());
    for (const LevelSet<dim> &part : parts)
      models.push_back(Access::model(part)->retimed(time, part.get_time() - time));
    return LevelSet<dim>(join(models), time);
  }

  /** What `build(graph, values)` makes of the values of some formulas. */
  template <int dim, typename Build>
  LevelSet<dim>
  combine(const std::vector<LevelSet<dim>> &parts, const Build &build)
  {
    return join_at_one_time(
      parts, [&](const std::vector<ModelPointer> &models) { return join_formulas(models, build); });
  }

  /** A formula at the point whose coordinates `coordinate(graph, axis)` gives. */
  template <int new_dim, int dim, typename Coordinate>
  LevelSet<new_dim>
  evaluate_at(const LevelSet<dim> &level_set, const Coordinate &coordinate)
  {
    return LevelSet<new_dim>(formula_of(Access::model(level_set))->substituted(coordinate),
                             level_set.get_time());
  }

  template <int dim>
  LevelSet<dim>
  driven_by(const LevelSet<dim> &level_set, const Drive &drive)
  {
    const Model &model = *Access::model(level_set);
    const double time = level_set.get_time();
    return LevelSet<dim>(
      drive.is_constant() ? model.moved_by(drive.at(time)) : model.driven_by(drive, time), time);
  }

  /** A quantity as a function that is the same everywhere, at the time of another. */
  template <int dim>
  LevelSet<dim>
  as_level_set(const Quantity &quantity, const LevelSet<dim> &model)
  {
    return LevelSet<dim>(quantity.formula(), model.get_time());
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
