#include "adapt/integrals.h"

#include <isoquad/exceptions.h>

namespace isoquad::internal
{
  namespace
  {
    class MomentSum
    {
    public:
      explicit MomentSum(const Box &box)
        : middle(center(box))
      {
        for (unsigned int i = 0; i < n_axes; ++i)
          scale[i] = box[i].width() > 0 ? 2 / box[i].width() : 0;
      }

      void
      add(const Vector &x, const double term)
      {
        total += term;
        size += std::abs(term);
        for (unsigned int i = 0; i < n_axes; ++i)
          moments.values[i + 1] += term * (x[i] - middle[i]) * scale[i];
      }

      Moments
      result(const double further_rounding)
      {
        moments.values[0] = total.value();
        moments.rounding = 2 * epsilon * size + further_rounding;
        return moments;
      }

    private:
      Vector middle;
      Vector scale{};
      CompensatedSum total;
      double size = 0;
      Moments moments;
    };

    double
    rounding_along(const Vector &x, const Vector &direction)
    {
      return 0.5 * epsilon *
             (std::abs(x[0] * direction[0]) + std::abs(x[1] * direction[1]) +
              std::abs(x[2] * direction[2]));
    }
  } // namespace

  double
  Moments::distance_to(const Moments &other) const
  {
    double distance = 0;
    for (unsigned int i = 0; i <= n_axes; ++i)
      distance = std::max(distance, (i == 0 ? 1 : 0.25) * std::abs(values[i] - other.values[i]));
    return distance;
  }

  Moments
  volume_moments(const VolumePoints &points,
                 const Box &box,
                 const Integrand *const integrand,
                 const unsigned int dim,
                 Workspace &workspace)
  {
    MomentSum sum(box);
    if (integrand == nullptr)
      {
        points.for_each_middle([&](const Vector &x, const double weight) { sum.add(x, weight); });
        return sum.result(0);
      }

    Batch batch;
    Lanes weights{};
    double rounding = 0, largest_value = 0;
    const auto flush = [&] {
      integrand->evaluate(batch, workspace);
      for (unsigned int l = 0; l < batch.size; ++l)
        {
          if (!std::isfinite(batch.value[l]))
            throw InputError(
              "The integrand is " +
              std::string(std::isnan(batch.value[l]) ? "undefined (NaN)" : "infinite") +
              " at the point " + to_text(integrand->real_point(batch.point(l)), dim) +
              ", inside the domain.");
          sum.add(batch.point(l), weights[l] * batch.value[l]);
          largest_value = std::max(largest_value, std::abs(batch.value[l]));
          const double moved =
            weights[l] * rounding_along(batch.point(l), batch.sample(l).gradient);
          rounding += std::isfinite(moved) ? moved : 0;
        }
      batch.size = 0;
    };
    points.for_each_point([&](const Vector &x, const double weight) {
      batch.set_point(batch.size, x);
      weights[batch.size] = weight;
      if (++batch.size == n_lanes)
        flush();
    });
    flush();
    // Cancellation within the integrand is seen at one point, which stands for the box.
    if (!points.empty())
      {
        Vector anywhere{};
        double volume = 0;
        points.for_each_middle([&](const Vector &x, const double weight) {
          anywhere = volume == 0 ? x : anywhere;
          volume += weight;
        });
        const Interval value = integrand->range(box_at(anywhere), workspace);
        rounding +=
          value.is_bounded()
            ? std::max(0., value.width() - 256 * epsilon * value.magnitude()) * volume / 16
            : 0;
      }
    Moments moments = sum.result(rounding);
    moments.largest_value = largest_value;
    return moments;
  }

  Moments
  surface_moments(const std::vector<SurfacePoint> &surface, const Box &box)
  {
    MomentSum sum(box);
    for (const SurfacePoint &point : surface)
      sum.add(point.x, point.weight);
    // The rim of the surface in the box is known to the rounding of its coordinates.
    double rim = 0;
    const Axes axes = free_axes(box);
    for (unsigned int i = 0; i < n_axes && !surface.empty(); ++i)
      rim += has(axes, i)
               ? 0.25 * epsilon * box[i].magnitude() * boundary_measure(box, without(axes, i))
               : 0;
    return sum.result(rim);
  }

  double
  swept_by_rounding(const std::vector<SurfacePoint> &surface,
                    const double distance,
                    const Integrand *const integrand,
                    const double fallback,
                    Workspace &workspace)
  {
    double change = 0;
    Batch batch;
    batch.value.lane.fill(1);
    for (std::size_t first = 0; first < surface.size(); first += n_lanes)
      {
        for (batch.size = 0; batch.size < n_lanes && first + batch.size < surface.size();
             ++batch.size)
          batch.set_point(batch.size, surface[first + batch.size].x);
        if (integrand != nullptr)
          integrand->evaluate_values(batch, workspace);
        for (unsigned int l = 0; l < batch.size; ++l)
          {
            const SurfacePoint &point = surface[first + l];
            change += point.weight * (distance + rounding_along(point.x, point.normal)) *
                      (std::isfinite(batch.value[l]) ? std::abs(batch.value[l]) : fallback);
          }
      }
    return change;
  }
} // namespace isoquad::internal
