#ifndef isoquad_region_polynomial_surface_h
#define isoquad_region_polynomial_surface_h

#include "polynomial/bernstein.h"
#include "polynomial/small_polynomial.h"
#include "region/workspace.h"

namespace isoquad::internal
{
  /** A polynomial in Bernstein form on a patch. Enclosures cover the part of a box within it. */
  class PolynomialSurface : public Surface
  {
  public:
    /** Axes on which the patch is pinned must have degree 0. The default is the unit box. */
    void
    set_patch(const Box &patch);

    /** Call after each change of `polynomial`, or of the patch. It picks fast code for low degrees.
     * That takes values to be off by `error`, beyond its own rounding. */
    void
    update(double error = 0);

    Enclosure
    enclose(const Box &box, Workspace &workspace) const override;

    Enclosure
    enclose_on_face(const Box &box, unsigned int normal, Workspace &workspace) const override;

    double
    tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const override;

    TaylorModel
    model(const ModelPoint &x) const override;

    void
    corner_values(const Box &box, Lanes &values, Workspace &workspace) const override;

    bool
    find_roots(const RootSearch &search, Workspace &workspace) const override;
    LocalPolynomial
    polynomial_on(const Box &box, Workspace &workspace) const override;
    Interval
    range(const Box &box, Workspace &workspace) const override;
    void
    evaluate(Batch &batch, Workspace &workspace) const override;
    double
    precise_value(const Vector &x, Workspace &workspace) const override;
    bool
    stays_clear(const Box &box, const Box &reach, Workspace &workspace) const override;

    Bernstein polynomial;

  private:
    Box
    to_unit(const Box &box) const;

    /** A box in the patch's unit coordinates, without allowing for rounding. An end within rounding
     * of the patch's moves there. */
    Box
    snapped(const Box &box) const;

    bool
    is_whole(const Box &unit) const;

    /** Takes derivatives from the unit box to the patch. */
    Enclosure
    rescaled(Enclosure enclosure) const;

    /** Its patch holds for any degree, and the rest if `is_small`. */
    SmallPolynomial small;
    bool is_small = false;
  };

  /** Whether the polynomial is negative all along a face, next to it, given that it is zero on it.
   */
  bool
  is_inside_next_to(const Bernstein &polynomial, unsigned int axis, unsigned int side);
} // namespace isoquad::internal

#endif
