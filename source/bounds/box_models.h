#ifndef isoquad_bounds_box_models_h
#define isoquad_bounds_box_models_h

#include "bounds/contacts.h"
#include "bounds/integral.h"
#include "bounds/signed_integral.h"
#include "region/shifted_region.h"

namespace isoquad::internal
{
  /** Bounds of high order on one box, from Taylor models of all that varies in it. Their variables
   * run from -1 to 1 across the box. */
  class BoxModels
  {
  public:
    /** The most surfaces that a region may have. */
    static constexpr std::size_t most_surfaces = 7;

    /** A boundary within this many rounding errors of a face, or of another boundary, lies on it.
     * Within 16 times as many, that is left open. */
    static constexpr double flush_reach = 16;

    BoxModels(const Integral &integral, const Box &box);

    /** Encloses the integral over a region of smooth surfaces. Only the part of the box below the
     * slanted side of a simplex counts if `is_clipped`. */
    SignedIntegral
    enclose(const Region &region, bool is_clipped, const Shifts &shifts, Contacts &contacts) const;

    /** Whether the integrand and the map have models. */
    bool
    is_usable() const
    {
      return integrand.remainder < largest;
    }

    /** The integrand in the variables of the box. For a volume it includes the Jacobian of the map.
     */
    Series integrand;
    /** Holds the volume of a unit of those variables, before the map. */
    Interval unit_volume = exactly(1);

  private:
    using Row = std::vector<Series>;

    /** A surface's polynomial is scaled to a slope of about 1. */
    struct Member
    {
      Series value;

      const Surface *surface;
    };

    Series
    slanted_side() const;

    /** The size of the surface over a unit of the base. */
    Series
    area_element(const Member &member, unsigned int axis, const Series &height) const;

    /** `members` and `weights` lose the twins of the one in hand. */
    void
    add_surface_of(std::size_t i,
                   std::vector<Member> &members,
                   SignWeights &weights,
                   bool is_clipped,
                   Contacts &contacts,
                   SignedIntegral &sum) const;

    const Integral &integral;
    const unsigned int dim;
    const Box box;
    ModelPoint x;
    Vector half_widths{};
    /** The distance along each axis within which a boundary is flush, in the box's variables. */
    Vector flush{};
    /** The cofactors of the map's Jacobian by the variables of the box, each over its half width.
     * Empty without a map. */
    std::vector<Row> cofactors;
  };
} // namespace isoquad::internal

#endif
