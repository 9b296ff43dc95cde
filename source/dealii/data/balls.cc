#include <isoquad/balls.h>
#include <isoquad/exceptions.h>

#include "dealii/level_sets/convert.h"
#include "io/balls/ball_file.h"
#include "sources/balls/balls.h"

namespace isoquad
{
  template <int dim>
  LevelSet<dim>
  make_balls(const std::vector<dealii::Point<dim>> &centres,
             const std::vector<double> &radii,
             const std::vector<dealii::types::boundary_id> &tags)
  {
    if (radii.size() != centres.size() || (!tags.empty() && tags.size() != centres.size()))
      throw InputError("make_balls() has " + std::to_string(centres.size()) + " centres, " +
                       std::to_string(radii.size()) + " radii and " + std::to_string(tags.size()) +
                       " tags. It needs a radius for each centre, and a tag for each or none.");
    std::vector<internal::Ball> balls(centres.size());
    for (std::size_t i = 0; i < balls.size(); ++i)
      balls[i] = {internal::to_vector(centres[i]), radii[i], tags.empty() ? 0 : tags[i]};
    return LevelSet<dim>(internal::balls_tree(std::move(balls), dim));
  }

  template <int dim>
  Balls<dim>
  read_balls(const std::string &path,
             const std::string &columns,
             const std::optional<std::size_t> layer)
  {
    Balls<dim> result;
    for (const internal::Ball &ball : internal::read_balls(path, {dim, columns, layer}).balls)
      {
        result.centres.push_back(internal::to_point<dim>(ball.center));
        result.radii.push_back(ball.radius);
        result.tags.push_back(ball.tag);
      }
    return result;
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template LevelSet<dim> make_balls(const std::vector<dealii::Point<(dim)>> &,                     \
                                    const std::vector<double> &,                                   \
                                    const std::vector<dealii::types::boundary_id> &);              \
  template Balls<dim> read_balls<dim>(const std::string &, const std::string &,                    \
                                      std::optional<std::size_t>);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
