#include "driver/rule_coordinates.h"
#include "arithmetic/pack.h"

#include <cstring>

namespace isoquad::internal
{
  namespace
  {
    /** A change of coordinates, which works on four numbers at once. */
    struct Turn
    {
      ISOQUAD_INLINE explicit Turn(const Matrix &matrix)
      {
        for (unsigned int j = 0; j < n_axes; ++j)
          columns[j] = Quad{matrix[0][j], matrix[1][j], matrix[2][j], 0};
      }

      ISOQUAD_INLINE Quad
      operator()(const Vector &x) const
      {
        return columns[0] * x[0] + columns[1] * x[1] + columns[2] * x[2];
      }

      std::array<Quad, n_axes> columns;
    };

    /** The next point overwrites what is too much. */
    ISOQUAD_INLINE void
    put(double *&target, const Quad &values, const std::size_t n)
    {
      std::memcpy(target, &values, sizeof(Quad));
      target += n;
    }

    ISOQUAD_KERNEL void
    write_volume(const RuleCoordinates &frame,
                 const VolumePoints &rule,
                 double *points,
                 double *__restrict weights)
    {
      const Turn turn(frame.matrix);
      const Vector origin = frame.origin;
      const double scale = frame.volume_scale;
      const std::size_t dim = frame.dim;
      for (const Segment &segment : rule.segments)
        {
          const Quad start = turn(difference(segment.start, origin)), step = turn(segment.step);
          const double weight = segment.weight * scale, *const nodes = segment.rule->nodes.data(),
                       *const shares = segment.rule->weights.data();
          const std::size_t n = segment.rule->nodes.size();
#pragma GCC unroll 1
          for (std::size_t q = 0; q < n; ++q)
            {
              put(points, start + nodes[q] * step, dim);
              *weights++ = weight * shares[q];
            }
        }
      for (const SimplexPiece &piece : rule.simplices)
        {
          const Quad start = turn(difference(piece.origin, origin)), a = turn(piece.edges[0]),
                     b = turn(piece.edges[1]), c = turn(piece.edges[2]);
          const double weight = piece.weight * scale;
          for (const auto &[t, share] : *piece.rule)
            {
              put(points, start + t[0] * a + t[1] * b + t[2] * c, dim);
              *weights++ = weight * share;
            }
        }
    }

    ISOQUAD_KERNEL void
    write_surface(const RuleCoordinates &frame,
                  const std::vector<SurfacePoint> &surface,
                  double *points,
                  double *__restrict weights,
                  double *normals)
    {
      const Turn turn(frame.matrix), turn_normal(frame.normal_map.value_or(Matrix{}));
      for (const SurfacePoint &point : surface)
        {
          put(points, turn(difference(point.x, frame.origin)), frame.dim);
          Quad normal = {point.normal[0], point.normal[1], point.normal[2], 0};
          double weight = point.weight * frame.area_scale;
          if (frame.normal_map)
            {
              // Nanson's formula, within the face if the rule is on one.
              normal = turn_normal(point.normal);
              const double length = norm({normal[0], normal[1], normal[2]});
              weight =
                point.weight * frame.volume_scale *
                (frame.dim == frame.space_dim ? length : frame.stretch_on_face(point.normal));
              normal *= 1 / length;
            }
          *weights++ = weight;
          put(normals, normal, frame.space_dim);
        }
    }
  } // namespace

  void
  RuleCoordinates::set_axis(const unsigned int i,
                            const unsigned int axis,
                            const double start,
                            const double scale)
  {
    matrix[i] = {};
    matrix[i][axis] = scale;
    origin[axis] = start;
    volume_scale *= std::abs(scale);
  }

  double
  RuleCoordinates::stretch_on_face(const Vector &normal) const
  {
    Vector before{}, after{};
    for (unsigned int i = 0; i < dim; ++i)
      {
        const double scale = matrix[i][0] + matrix[i][1] + matrix[i][2];
        before[i] = dot(matrix[i], normal) / scale;
        after[i] = before[i] / scale;
      }
    return norm(after) / norm(before);
  }

  void
  RuleCoordinates::write(const VolumePoints &rule,
                         double *const points,
                         double *const weights) const
  {
    write_volume(*this, rule, points, weights);
  }

  void
  RuleCoordinates::write(const std::vector<SurfacePoint> &surface,
                         double *const points,
                         double *const weights,
                         double *const normals) const
  {
    write_surface(*this, surface, points, weights, normals);
  }

  void
  RuleCoordinates::convert(Report &report) const
  {
    if (report.error_estimate == 0 && report.surface_error_estimate == 0 &&
        report.unresolved_volume == 0)
      return;
    report.unresolved_volume *= volume_scale;
    report.error_estimate *= volume_scale;
    if (report.surface_error_estimate > 0 && dim > 0)
      report.surface_error_estimate *= std::pow(volume_scale, 1 - 1. / dim);
  }
} // namespace isoquad::internal
