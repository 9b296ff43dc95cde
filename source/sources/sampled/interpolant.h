#ifndef isoquad_sources_sampled_interpolant_h
#define isoquad_sources_sampled_interpolant_h

#include "region/polynomial_surface.h"

namespace isoquad::internal
{
  /** It takes the coordinates one by one. Loading them as a vector, just after they were stored
   * apart, would take longer than a simple function does. */
  using PointFunction = std::function<double(double, double, double)>;

  /** The polynomial of degree 4 through a function's values on a box, where it fits the function.
   */
  class Interpolant
  {
  public:
    static constexpr unsigned int degree = 4;

    /** False unless the polynomial's Chebyshev coefficients decay fast, and it fits at some further
     * points. The box needs two or three axes. */
    bool
    fit(const PointFunction &function, const Box &box);

    /** Widens an enclosure of the polynomial by the likely misfit. False if that is more than a
     * small part of it. */
    bool
    allow_for_misfit(Enclosure &enclosure) const;

    PolynomialSurface surface;
    /** The rounding error assumed of a value. */
    double noise = 0;
    /** How far the function and its derivatives are taken to be from the polynomial's. */
    double misfit = 0;
    Vector slope_misfit{};

  private:
    Batch batch;
  };
} // namespace isoquad::internal

#endif
