#ifndef isoquad_bounds_integral_h
#define isoquad_bounds_integral_h

#include "arithmetic/interval_sum.h"
#include "polynomial/polynomial_map.h"
#include "region/shape_in_cell.h"

namespace isoquad::internal
{
  /** An integral in real space, over the inside or the surface of a shape in a cell. */
  struct Integral
  {
    /** Holds the integrand on a part of the problem's box. */
    Enclosure
    integrand_on(const Box &box, Workspace &workspace) const;

    /** Holds the factors by which the map stretches volumes, and the surface with a normal in this
     * range, on such a part. */
    Interval
    volume_factor(const Box &box) const;

    Interval
    area_factor(const Box &box, const Slopes &normal) const;

    /** The shape and the cell. The integrand that this holds does not count. */
    ShapeInCell problem;
    /** The map from the problem's box to real space. Null if the box lies there. */
    const PolynomialMap *map = nullptr;
    /** Null for 1. */
    const Integrand *integrand = nullptr;
    /** Whether that takes real coordinates, and not those of the box. */
    bool integrand_is_real = true;
    bool on_surface = false;
  };

  struct IntegralEnclosure
  {
    /** It has infinite ends where nothing can be said. */
    Interval value;
    /** False if a function was only sampled, or may be undefined. */
    bool is_proved;
    /** Why it is not proved or not finite. */
    std::string message;
    /** What to say if the value is wider than was asked for. */
    std::string shortfall;

    /** The message, or the shortfall if that applies. A tolerance of 0 asks for nothing. */
    std::string
    message_for(const double tolerance) const
    {
      return message.empty() && tolerance > 0 && value.width() > 2 * tolerance ? shortfall
                                                                               : message;
    }
  };

  /**
   * Holds an integral, rounding included. The box that leaves the widest bounds is split, until the
   * enclosure is at most twice `tolerance` wide, or agrees to 12 digits, or `max_boxes` are spent.
   */
  IntegralEnclosure
  enclose_integral(const Integral &integral, double tolerance, std::size_t max_boxes);
} // namespace isoquad::internal

#endif
