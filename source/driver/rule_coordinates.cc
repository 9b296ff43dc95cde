#include "driver/rule_coordinates.h"

namespace isoquad::internal
{
  namespace
  {
    /** `turn` takes a difference of two points to the new coordinates. */
    template <unsigned int dim, typename Turn>
    void
    write_points(const RuleCoordinates &frame,
                 const Turn turn,
                 const VolumePoints &rule,
                 double *__restrict points,
                 double *__restrict weights)
    {
      const double volume_scale = frame.volume_scale();
      const Vector zero = frame.origin;
      for (const Segment &segment : rule.segments)
        {
          const Vector start = turn(segment.start, zero), step = turn(segment.step, Vector{});
          const double weight = segment.weight * volume_scale;
          const double *const nodes = segment.rule->nodes.data(), *const shares =
                                                                    segment.rule->weights.data();
          const auto write = [&](const auto n) {
            for (unsigned int q = 0; q < n; ++q)
              {
                for (unsigned int i = 0; i != dim; ++i)
                  points[q * dim + i] = start[i] + nodes[q] * step[i];
                weights[q] = weight * shares[q];
              }
            points += n * dim;
            weights += n;
          };
          // The common sizes are unrolled.
          switch (const unsigned int n = segment.rule->size())
            {
              case 2: write(std::integral_constant<unsigned int, 2>()); break;
              case 3: write(std::integral_constant<unsigned int, 3>()); break;
              case 4: write(std::integral_constant<unsigned int, 4>()); break;
              default: write(n);
            }
        }
      for (const SimplexPiece &piece : rule.simplices)
        {
          const Vector origin = turn(piece.origin, zero), a = turn(piece.edges[0], Vector{}),
                       b = turn(piece.edges[1], Vector{}), c = turn(piece.edges[2], Vector{});
          const double weight = piece.weight * volume_scale;
          for (const auto &[t, share] : *piece.rule)
            {
              for (unsigned int i = 0; i != dim; ++i)
                *points++ = origin[i] + t[0] * a[i] + t[1] * b[i] + t[2] * c[i];
              *weights++ = weight * share;
            }
        }
    }

    template <unsigned int dim>
    void
    write_volume(const RuleCoordinates &frame,
                 const VolumePoints &rule,
                 double *const points,
                 double *const weights)
    {
      if (frame.to_simplex)
        write_points<dim>(
          frame,
          [matrix = *frame.to_simplex](const Vector &x, const Vector &origin) {
            return matrix * difference(x, origin);
          },
          rule, points, weights);
      else if (frame.axis[0] == 0 && frame.axis[1] == 1 && frame.axis[2] == 2)
        write_points<dim>(
          frame,
          [scale = frame.scale](const Vector &x, const Vector &origin) {
            return Vector{(x[0] - origin[0]) * scale[0], (x[1] - origin[1]) * scale[1],
                          (x[2] - origin[2]) * scale[2]};
          },
          rule, points, weights);
      else
        write_points<dim>(
          frame,
          [&](const Vector &x, const Vector &origin) {
            Vector y{};
            for (unsigned int i = 0; i != dim; ++i)
              y[i] = (x[frame.axis[i]] - origin[i]) * frame.scale[i];
            return y;
          },
          rule, points, weights);
    }
  } // namespace

  void
  RuleCoordinates::write(const VolumePoints &rule,
                         double *const points,
                         double *const weights) const
  {
    constexpr std::array writers = {write_volume<0>, write_volume<1>, write_volume<2>,
                                    write_volume<3>};
    writers[dim](*this, rule, points, weights);
  }

  void
  RuleCoordinates::write(const std::vector<SurfacePoint> &surface,
                         double *points,
                         double *weights,
                         double *normals) const
  {
    const double volume = volume_scale();
    // The normals of a cube stay as they are.
    if (dim == n_axes && !to_simplex && axis[0] == 0 && axis[1] == 1 && scale[0] == scale[1] &&
        scale[1] == scale[2])
      {
        for (const SurfacePoint &point : surface)
          {
            for (unsigned int i = 0; i < n_axes; ++i)
              {
                *points++ = (point.x[i] - origin[i]) * scale[0];
                *normals++ = point.normal[i];
              }
            *weights++ = point.weight * scale[0] * scale[0];
          }
        return;
      }
    for (const SurfacePoint &point : surface)
      {
        const Vector in_simplex = to_simplex ? *to_simplex * difference(point.x, origin) : Vector{};
        for (unsigned int i = 0; i < dim; ++i)
          *points++ = to_simplex ? in_simplex[i] : (point.x[axis[i]] - origin[i]) * scale[i];
        Vector normal = point.normal;
        double weight = point.weight;
        if (normal_map)
          {
            normal = *normal_map * normal;
            const double length = norm(normal), unit = 1 / length;
            // Nanson's formula, within the face if the rule is on one.
            Vector before{}, after{};
            for (unsigned int i = 0; i < dim && dim < space_dim; ++i)
              {
                before[i] = point.normal[axis[i]];
                after[i] = before[i] / scale[i];
              }
            weight *= volume * (dim == space_dim ? length : norm(after) / norm(before));
            normal = {unit * normal[0], unit * normal[1], unit * normal[2]};
          }
        *weights++ = weight;
        for (unsigned int i = 0; i < space_dim; ++i)
          *normals++ = normal[i];
      }
  }

  void
  RuleCoordinates::convert(Report &report) const
  {
    if (report.error_estimate == 0 && report.surface_error_estimate == 0 &&
        report.unresolved_volume == 0)
      return;
    report.unresolved_volume *= volume_scale();
    report.error_estimate *= volume_scale();
    if (report.surface_error_estimate > 0 && dim > 0)
      report.surface_error_estimate *= std::pow(volume_scale(), 1 - 1. / dim);
  }
} // namespace isoquad::internal
