#ifndef isoquad_tensor_grid_moments_h
#define isoquad_tensor_grid_moments_h

#include "arithmetic/batch.h"

#include <vector>

namespace isoquad::internal
{
  /** The Lagrange polynomials of some nodes on a line. */
  class LagrangeBasis
  {
  public:
    explicit LagrangeBasis(std::vector<double> nodes);

    double
    value(unsigned int i, double x) const;

    double
    slope(unsigned int i, double x) const;

    std::vector<double> nodes;
    /** For each, 1 over the product of its distances from the others. */
    std::vector<double> scales;
  };

  /**
   * Moves the weights of any points onto a tensor grid. The *moment* of a point of the grid is the
   * weighted sum of its Lagrange polynomial. So the grid gives the same sum as the points for each
   * polynomial that it can interpolate.
   */
  class GridMoments
  {
  public:
    GridMoments(unsigned int dim, std::vector<double> nodes);

    /** The number of points of the grid. The first coordinate runs fastest. */
    std::size_t
    size() const
    {
      return sums.size();
    }

    /** Adds the moments of `n` points with `dim` coordinates each to `moments[0]`,
     * `moments[stride]` and so on. */
    void
    add(std::size_t n,
        const double *points,
        const double *weights,
        double *moments,
        std::size_t stride);

  private:
    unsigned int dim;
    LagrangeBasis basis;
    std::vector<Lanes> sums, factors;
  };
} // namespace isoquad::internal

#endif
