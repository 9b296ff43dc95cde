#ifndef isoquad_rule_compression_h
#define isoquad_rule_compression_h

#include "rule/rule.h"

#include <cstddef>
#include <functional>

namespace isoquad::internal
{
  /** The most polynomials that a compressed rule keeps exact. The work grows with their cube. */
  constexpr unsigned int max_moments = 512;

  /**
   * Shrinks a rule with positive weights to at most (degree + 1)^dim of its own points, whose new
   * weights are positive and integrate polynomials of that degree in each variable as before. The
   * points have `dim` coordinates each. It works in place, and returns the new size.
   */
  std::size_t
  compress(
    unsigned int dim, unsigned int degree, std::size_t size, double *points, double *weights);

  void
  compress(unsigned int dim, unsigned int degree, VolumePoints &rule);

  /** Shrinks a surface rule, tag by tag. It keeps the integrals of the polynomials times each
   * component of the normal, up to `normal_degree` if that is lower, and times `stretch(point)`:
   * the factor by which a map to real space enlarges the surface there. */
  void
  compress(unsigned int dim,
           unsigned int degree,
           std::optional<unsigned int> normal_degree,
           const std::function<double(const SurfacePoint &)> &stretch,
           std::vector<SurfacePoint> &surface);
} // namespace isoquad::internal

#endif
