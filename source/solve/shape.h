#ifndef isoquad_solve_shape_h
#define isoquad_solve_shape_h

#include <isoquad/image.h>

#include "solve/console.h"
#include "solve/values.h"

namespace isoquad::solve
{
  /** The dimension that the box gives, or else the shape. */
  unsigned int
  dimension_of(const Entries &entries);

  /** Whether the axes of a scan are not those of space. */
  template <int dim>
  bool
  is_oblique(const ImageGrid<dim> &scan)
  {
    return std::any_of(scan.steps.begin(), scan.steps.end(),
                       [](const dealii::Tensor<1, dim> &step) {
                         return std::count(&step[0], &step[0] + dim, 0.) != dim - 1;
                       });
  }

  /** The domain that the entries name, and what is known of its place. */
  template <int dim>
  struct Shape
  {
    Shape(const Entries &entries, Console &console);

    LevelSet<dim> level_set = Expression<dim>("-1");
    std::optional<dealii::BoundingBox<dim>> given_box;
    /** Those of the parts that it has. */
    std::optional<LevelSet<dim>> formula;
    std::optional<ImageGrid<dim>> scan;
    /** The least boxes round the solid or else the balls, and round the centres of the balls. */
    std::optional<dealii::BoundingBox<dim>> bounds, centres;

    /** As in the SolidSummary. */
    double volume_error = 0;

  private:
    LevelSet<dim>
    read_part(const Entries &entries, Console &console);

    LevelSet<dim>
    read_pack(const Entries &entries);

    LevelSet<dim>
    read_scan(const Entries &entries, Console &console);
  };
} // namespace isoquad::solve

#endif
