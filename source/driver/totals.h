#ifndef isoquad_driver_totals_h
#define isoquad_driver_totals_h

#include "driver/grid_quadrature.h"

#include <map>

namespace isoquad::internal
{
  /** What the rules of all leaves add up to. */
  struct Totals
  {
    double volume;
    double surface;
    /** The integral of the requested integrand over the inside. */
    double integral;
    std::size_t points;
    std::size_t surface_points;
    /** The measure of the surface, for each tag that has any. */
    std::map<Tag, double> tagged_surfaces{};
  };

  /** Adds up the rules of a finished generator. What compression changes in the integral is added
   * to its error estimate. */
  Totals
  add_up(GridQuadrature &generator);
} // namespace isoquad::internal

#endif
