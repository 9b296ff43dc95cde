#ifndef isoquad_arithmetic_gauss_h
#define isoquad_arithmetic_gauss_h

#include <array>
#include <utility>
#include <vector>

namespace isoquad::internal
{
  /** The most points a side. */
  constexpr unsigned int max_order = 64;

  /** A quadrature rule on [0, 1]. */
  struct LineRule
  {
    std::vector<double> nodes;
    std::vector<double> weights;

    unsigned int
    size() const
    {
      return static_cast<unsigned int>(nodes.size());
    }
  };

  /** The Gauss-Legendre rule of n points. Error estimates may ask for up to twice `max_order`. */
  const LineRule &
  gauss_rule(unsigned int n);

  /** Points in the unit simplex, with weights that add up to 1. */
  using SimplexRule = std::vector<std::pair<std::array<double, 3>, double>>;

  /** The rule that stands for n Gauss points. It is exact for a total degree of 2n - 1, and on a
   * triangle for 2n + 1. */
  const SimplexRule &
  simplex_rule(unsigned int dim, unsigned int n);

  /** A rule on the triangle that is exact for a total degree of 2n - 1 only, and has fewer points.
   */
  const SimplexRule &
  triangle_rule(unsigned int n);
} // namespace isoquad::internal

#endif
