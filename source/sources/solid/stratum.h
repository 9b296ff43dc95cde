#ifndef isoquad_sources_solid_stratum_h
#define isoquad_sources_solid_stratum_h

#include "polynomial/affine_view.h"
#include "sources/solid/facet.h"

#include <functional>
#include <vector>

namespace isoquad::internal
{
  /** A box or the unit simplex, or a face, an edge or a corner of one. */
  class Stratum
  {
  public:
    explicit Stratum(const Box &box = {})
      : box(box)
    {
    }

    /** A stratum of the unit simplex. Bit 0 of `vertices` is the origin, and bit i + 1 the end of
     * axis i. */
    explicit Stratum(unsigned int vertices);

    unsigned int
    dimension() const
    {
      return vertices == 0 ? count(free_axes(box)) : count(vertices >> 1U) + (vertices & 1U) - 1;
    }

    /** Calls `visit` with each of its faces, edges and corners. */
    void
    for_each_part(const std::function<void(const Stratum &)> &visit) const;

    /** A sequence of inner points that follows no symmetry. */
    Vector
    sample(unsigned int index) const;

    /** The part of the line through two of its points that lies in it, as shares of the way from a
     * to b. */
    Interval
    chord(const Vector &a, const Vector &b) const;

    /** The corners of the part of a convex polygon, a segment or a point that lies within `margin`
     * of it. */
    std::vector<Vector>
    clip(std::vector<Vector> corners, const Vector &margin) const;

    /** Whether that part exists. */
    bool
    meets(const Facet &facet, const Vector &margin, unsigned int dim) const;
    bool
    meets(const Vector &a, const Vector &b, const Vector &margin) const;

    /**
     * Whether a facet meets its parts in the same way however those move by `margin`, and bend from
     * the view to the cell's own map. For that no vertex may come near a face, no side near an
     * edge, and the facet near no corner.
     */
    bool
    is_in_general_position(const Facet &facet,
                           const Vector &margin,
                           const AffineView &view,
                           unsigned int dim) const;

    /** The least that holds it. */
    Box box{};
    /** 0 for a box. */
    unsigned int vertices = 0;

  private:
    bool
    crosses_cleanly(const Facet &facet,
                    const Vector &margin,
                    const AffineView &view,
                    unsigned int dim) const;

    /** The range of x + y + z. */
    Interval slant = whole_line;
  };
} // namespace isoquad::internal

#endif
