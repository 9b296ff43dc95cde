#ifndef isoquad_adapt_integrals_h
#define isoquad_adapt_integrals_h

#include "region/workspace.h"
#include "rule/rule.h"

namespace isoquad::internal
{
  /**
   * An integral, and the same with each coordinate of the box, scaled to [-1, 1], as a factor. Two
   * rules that agree on one of these by chance will not agree on all.
   */
  struct Moments
  {
    std::array<double, n_axes + 1> values{};
    /** How far rounding can move them. */
    double rounding = 0;
    /** The largest value of the integrand at the points, in size. */
    double largest_value = 1;

    double
    distance_to(const Moments &other) const;
  };

  /** The moments of the integrand, or of 1 if that is null. Throws where the integrand is not
   * finite. */
  Moments
  volume_moments(const VolumePoints &points,
                 const Box &box,
                 const Integrand *integrand,
                 unsigned int dim,
                 Workspace &workspace);

  Moments
  surface_moments(const std::vector<SurfacePoint> &surface, const Box &box);

  /** How much the integral changes if the surface moves by `distance` and by the rounding of its
   * coordinates. `fallback` stands for an integrand that is not finite there. */
  double
  swept_by_rounding(const std::vector<SurfacePoint> &surface,
                    double distance,
                    const Integrand *integrand,
                    double fallback,
                    Workspace &workspace);
} // namespace isoquad::internal

#endif
