#include "rule/rule_coordinates.h"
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
        x = Quad{matrix[0][0], matrix[1][0], matrix[2][0], 0};
        y = Quad{matrix[0][1], matrix[1][1], matrix[2][1], 0};
        z = Quad{matrix[0][2], matrix[1][2], matrix[2][2], 0};
      }

      ISOQUAD_INLINE Quad
      operator()(const Vector &v) const
      {
        return x * v[0] + y * v[1] + z * v[2];
      }

      /** The images of the axes. */
      Quad x, y, z;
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
      const Strip::Line *line = rule.lines.data();
      for (const Strip &strip : rule.strips)
        {
          const Quad corner = turn(difference(strip.origin, origin)),
                     sideways = turn(strip.sideways), up = turn(strip.up);
          const double *const nodes = strip.rule->nodes.data(), *const shares =
                                                                  strip.rule->weights.data();
          const auto write = [&](const auto n) __attribute__((always_inline))
          {
            for (const Strip::Line *const end = rule.lines.data() + strip.end; line != end;
                 ++line, weights += n)
              {
                const Quad start = corner + line->offset * sideways + line->start * up,
                           step = line->length * up;
                const double weight = line->weight * scale;
                for (std::size_t q = 0; q < n; ++q)
                  {
                    put(points, start + nodes[q] * step, dim);
                    weights[q] = weight * shares[q];
                  }
              }
          };
          // The common sizes are unrolled.
          switch (const std::size_t n = strip.rule->nodes.size())
            {
              case 2: write(std::integral_constant<std::size_t, 2>()); break;
              case 3: write(std::integral_constant<std::size_t, 3>()); break;
              case 4: write(std::integral_constant<std::size_t, 4>()); break;
              default: write(n);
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
      const Turn turn(frame.matrix),
        turn_normal(frame.normal_map ? *frame.normal_map : frame.matrix);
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
