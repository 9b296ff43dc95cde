#ifndef isoquad_bounds_simplex_clip_h
#define isoquad_bounds_simplex_clip_h

#include "region/polynomial_surface.h"

namespace isoquad::internal
{
  /** Cuts a region on the unit box down to the unit simplex, whose slanted side is one more
   * surface.
   */
  class SimplexClip
  {
  public:
    /** The tag of the slanted side. No user's tag has this value. */
    static constexpr Tag tag = std::numeric_limits<Tag>::max();

    explicit SimplexClip(const unsigned int dim)
    {
      slanted_side.depends_on = first_axes(dim);
      slanted_side.polynomial.degrees = {1, dim > 1 ? 1U : 0U, dim > 2 ? 1U : 0U};
      for (unsigned int index = 0; index < 1U << dim; ++index)
        slanted_side.polynomial.coefficients.push_back(count(index) - 1.);
    }

    /** Holds until the next call. */
    const Term &
    operator()(const Term &region, const bool complement)
    {
      // The region stands first, so that a boundary on the slanted side keeps its own tag.
      clipped.assign(1, {Term::Kind::all, false, region.size + 3});
      clipped.insert(clipped.end(), &region, region.end());
      clipped[1].negated = clipped[1].negated != complement;
      clipped.insert(clipped.end(),
                     {{Term::Kind::tagged, false, 2, tag}, member_term(slanted_side)});
      return clipped[0];
    }

  private:
    PolynomialSurface slanted_side;
    Region clipped;
  };
} // namespace isoquad::internal

#endif
