#include <isoquad/balls.h>
#include <isoquad/exceptions.h>

#include "dealii/level_sets/convert.h"
#include "io/balls/ball_file.h"
#include "region/cell.h"
#include "sources/balls/balls.h"

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      template <int dim>
      std::vector<Ball>
      to_list(const std::vector<dealii::Point<dim>> &centres,
              const std::vector<double> &radii,
              const std::vector<dealii::types::boundary_id> &tags)
      {
        if (radii.size() != centres.size() || (!tags.empty() && tags.size() != centres.size()))
          throw InputError("The pack has " + std::to_string(centres.size()) + " centres, " +
                           std::to_string(radii.size()) + " radii and " +
                           std::to_string(tags.size()) +
                           " tags. It needs a radius for each centre, and a tag for each or none.");
        std::vector<Ball> balls(centres.size());
        for (std::size_t i = 0; i < balls.size(); ++i)
          balls[i] = {to_vector(centres[i]), radii[i], tags.empty() ? 0 : tags[i]};
        return balls;
      }

      template <int dim>
      Balls<dim>
      from_list(const std::vector<Ball> &balls)
      {
        Balls<dim> result;
        for (const Ball &ball : balls)
          {
            result.centres.push_back(to_point<dim>(ball.center));
            result.radii.push_back(ball.radius);
            result.tags.push_back(ball.tag);
          }
        return result;
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  LevelSet<dim>
  make_balls(const std::vector<dealii::Point<dim>> &centres,
             const std::vector<double> &radii,
             const std::vector<dealii::types::boundary_id> &tags)
  {
    return LevelSet<dim>(internal::balls_tree(internal::to_list(centres, radii, tags), dim));
  }

  template <int dim>
  Balls<dim>
  read_balls(const std::string &path,
             const std::string &columns,
             const std::optional<std::size_t> layer)
  {
    return internal::from_list<dim>(internal::read_balls(path, {dim, columns, layer}).balls);
  }

  template <int dim>
  Balls<dim>
  repeat_periodically(const Balls<dim> &balls, const dealii::BoundingBox<dim> &box)
  {
    std::vector<internal::Ball> list = internal::to_list(balls.centres, balls.radii, balls.tags);
    internal::check_box(internal::to_box(box), internal::first_axes(dim));
    internal::add_periodic_images(list, internal::to_box(box), internal::first_axes(dim), {});
    return internal::from_list<dim>(list);
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template LevelSet<dim> make_balls(const std::vector<dealii::Point<(dim)>> &,                     \
                                    const std::vector<double> &,                                   \
                                    const std::vector<dealii::types::boundary_id> &);              \
  template Balls<dim> repeat_periodically(const Balls<dim> &, const dealii::BoundingBox<dim> &);   \
  template Balls<dim> read_balls<dim>(const std::string &, const std::string &,                    \
                                      std::optional<std::size_t>);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad
