#ifndef isoquad_driver_rule_coordinates_h
#define isoquad_driver_rule_coordinates_h

#include <isoquad/report.h>

#include "polynomial/polynomial_map.h"
#include "sweep/rule.h"

namespace isoquad::internal
{
  /**
   * The coordinates in which a rule is handed out: coordinate i of a point x of the box is
   * (x[axis[i]] - origin[i]) * scale[i], for i below `dim`. For a simplex in real space, the point
   * is `to_simplex` (x - origin) instead.
   */
  struct RuleCoordinates
  {
    /** Makes it leave the first coordinates as they are. */
    void
    reset(const unsigned int new_dim, const unsigned int new_space_dim)
    {
      dim = new_dim;
      space_dim = new_space_dim;
      axis = {0, 1, 2};
      origin = {};
      scale = {1, 1, 1};
      normal_map.reset();
      to_simplex.reset();
    }

    /** What weights of volume are multiplied by. */
    double
    volume_scale() const
    {
      return std::abs(to_simplex ? determinant(*to_simplex) : scale[0] * scale[1] * scale[2]);
    }

    /** Writes `dim` coordinates and one weight for each point. */
    void
    write(const VolumePoints &rule, double *points, double *weights) const;

    /** The same, and `space_dim` components of each normal. */
    void
    write(const std::vector<SurfacePoint> &surface,
          double *points,
          double *weights,
          double *normals) const;

    void
    convert(Report &report) const;

    unsigned int dim = 0;
    unsigned int space_dim = 0;
    std::array<unsigned int, n_axes> axis = {0, 1, 2};
    Vector origin{};
    Vector scale = {1, 1, 1};
    /** Takes normals to the reference cell, up to their length. Nothing if they stay as they are.
     */
    std::optional<Matrix> normal_map = std::nullopt;
    std::optional<Matrix> to_simplex = std::nullopt;
  };
} // namespace isoquad::internal

#endif
