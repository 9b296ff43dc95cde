#ifndef isoquad_dealii_cells_composition_h
#define isoquad_dealii_cells_composition_h

#include "dealii/cells/convert.h"
#include "shape/tree/formula_model.h"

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
  moved_by(const LevelSet<dim> &level_set, const Motion &motion)
  {
    return LevelSet<dim>(Access::model(level_set)->moved_by(motion), level_set.get_time());
  }
} // namespace isoquad::internal

#endif
