#ifndef isoquad_balls_h
#define isoquad_balls_h

#include <isoquad/level_set.h>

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
    std::vector<dealii::Point<dim>> centres;      ///< One for each ball.
    std::vector<double> radii;                    ///< The same.
    std::vector<dealii::types::boundary_id> tags; ///< The same; 0 where the file has none.
  };

  /** From a CSV file with a row for each ball: the centre, the radius and perhaps a tag. A bad file
   * gets an InputError with the line. */
  template <int dim>
  Balls<dim>
  read_balls(const std::string &path);
} // namespace isoquad

#endif
