#ifndef isoquad_arithmetic_gauss_h
#define isoquad_arithmetic_gauss_h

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
} // namespace isoquad::internal

#endif
