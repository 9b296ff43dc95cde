#ifndef isoquad_balls_h
#define isoquad_balls_h

#include <isoquad/level_set.h>

#include <optional>

#include <string>
#include <vector>

namespace isoquad
{
  /**
   * The union of up to 10 million balls, of which each cell sees only those near it. Its value is
   * the least signed distance from their spheres.
   *
   * @param centres They must be finite.
   * @param radii One for each, and positive.
   * @param tags None, or the tag() of each.
   */
  template <int dim>
  LevelSet<dim>
  make_balls(const std::vector<dealii::Point<dim>> &centres,
             const std::vector<double> &radii,
             const std::vector<dealii::types::boundary_id> &tags = {});

  /** The arguments of make_balls(). */
  template <int dim>
  struct Balls
  {
    std::vector<dealii::Point<dim>> centres; ///< One for each ball.
    std::vector<double> radii;               ///< The radius of each ball.
    std::vector<dealii::types::boundary_id>
      tags; ///< The tag of each ball; 0 where the file has none.
  };

  /**
   * Reads a table or a LAMMPS dump with a row for each ball: the centre, the radius and perhaps a
   * tag. A bad or ambiguous file gets an InputError with the cause.
   *
   * @param path The file, which may end in ".gz".
   * @param columns If not empty, the names of all columns, such as "id,x,y,z,diameter". They
   * replace the header.
   * @param layer Which time step of a dump that has several, from 0.
   */
  template <int dim>
  Balls<dim>
  read_balls(const std::string &path,
             const std::string &columns = "",
             std::optional<std::size_t> layer = std::nullopt);

  /** The balls with those of their copies, whole sides of the box away, that reach into it. A copy
   * that is listed already does not stand twice. */
  template <int dim>
  Balls<dim>
  repeat_periodically(const Balls<dim> &balls, const dealii::BoundingBox<dim> &box);
} // namespace isoquad

#endif
