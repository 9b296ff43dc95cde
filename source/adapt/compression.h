#ifndef isoquad_adapt_compression_h
#define isoquad_adapt_compression_h

#include <cstddef>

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
} // namespace isoquad::internal

#endif
