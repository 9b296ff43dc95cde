#ifndef isoquad_rule_rule_coordinates_h
#define isoquad_rule_rule_coordinates_h

#include <isoquad/report.h>

#include "polynomial/polynomial_map.h"
#include "rule/rule.h"

namespace isoquad::internal
{
  /** The coordinates in which a rule is handed out: a point x of the box becomes the first `dim`
   * entries of matrix * (x - origin). */
  struct RuleCoordinates
  {
    /** Makes it leave the first coordinates as they are. */
    void
    reset(const unsigned int new_dim, const unsigned int new_space_dim)
    {
      dim = new_dim;
      space_dim = new_space_dim;
      matrix = unit_vectors;
      keeps_axes = true;
      origin = {};
      volume_scale = area_scale = 1;
      normal_map.reset();
    }

    /** After reset(): makes coordinate i count along an axis of the box, from `start`. */
    void
    set_axis(unsigned int i, unsigned int axis, double start, double scale);

    /** On a face: how much more the surface with this normal grows than the volume. */
    double
    stretch_on_face(const Vector &normal) const;

    /** Writes `dim` coordinates and one weight for each point. */
    void
    write(const VolumePoints &rule, double *points, double *weights) const;

    /** Writes `dim` coordinates, one weight and `space_dim` components of the normal for each
     * point. */
    void
    write(const std::vector<SurfacePoint> &surface,
          double *points,
          double *weights,
          double *normals) const;

    void
    convert(Report &report) const;

    unsigned int dim = 0;
    unsigned int space_dim = 0;
    Matrix matrix{};
    /** Set only if that is diagonal. */
    bool keeps_axes = false;
    Vector origin{};
    /** What weights are multiplied by. That for the surface holds unless there is a `normal_map`.
     */
    double volume_scale = 1, area_scale = 1;
    /** Takes normals to the reference cell, up to their length. Nothing if they stay as they are.
     */
    std::optional<Matrix> normal_map = std::nullopt;
  };
} // namespace isoquad::internal

#endif
