#include "driver/rule_coordinates.h"

namespace isoquad::internal
{
  namespace
  {
    template <unsigned int dim>
    void
    write_segments(const RuleCoordinates &frame,
                   const std::vector<Segment> &segments,
                   double *points,
                   double *weights)
    {
      const double volume_scale = frame.volume_scale();
      for (const Segment &segment : segments)
        {
          std::array<double, dim> start, step;
          for (unsigned int i = 0; i != dim; ++i)
            {
              start[i] = (segment.start[frame.axis[i]] - frame.origin[i]) * frame.scale[i];
              step[i] = frame.axis[i] == segment.axis ? segment.length * frame.scale[i] : 0;
            }
          const double weight = segment.base_weight * segment.length * volume_scale;
          const double *const nodes = segment.rule->nodes.data(), *const shares =
                                                                    segment.rule->weights.data();
          for (unsigned int q = 0, n = segment.rule->size(); q < n; ++q)
            {
              for (unsigned int i = 0; i != dim; ++i)
                *points++ = start[i] + nodes[q] * step[i];
              *weights++ = weight * shares[q];
            }
        }
    }
  } // namespace

  void
  RuleCoordinates::write(const std::vector<Segment> &segments,
                         double *const points,
                         double *const weights) const
  {
    constexpr std::array writers = {write_segments<0>, write_segments<1>, write_segments<2>,
                                    write_segments<3>};
    writers[dim](*this, segments, points, weights);
  }

  void
  RuleCoordinates::write(const std::vector<SurfacePoint> &surface,
                         double *points,
                         double *weights,
                         double *normals) const
  {
    for (const SurfacePoint &point : surface)
      {
        for (unsigned int i = 0; i < dim; ++i)
          *points++ = (point.x[axis[i]] - origin[i]) * scale[i];
        Vector normal = point.normal;
        double weight = point.weight;
        if (normal_map)
          {
            // Nanson's formula, within the face if the rule is on one.
            Vector before{}, after{};
            for (unsigned int i = 0; i < dim; ++i)
              {
                before[i] = normal[axis[i]];
                after[i] = before[i] / scale[i];
              }
            weight *= volume_scale() * norm(after) / (dim == space_dim ? 1 : norm(before));
            normal = *normal_map * normal;
            const double unit = 1 / norm(normal);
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
    report.unresolved_volume *= volume_scale();
    report.error_estimate *= volume_scale();
    if (report.surface_error_estimate > 0 && dim > 0)
      report.surface_error_estimate *= std::pow(volume_scale(), 1 - 1. / dim);
  }
} // namespace isoquad::internal
