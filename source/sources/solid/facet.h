#ifndef isoquad_sources_solid_facet_h
#define isoquad_sources_solid_facet_h

#include "arithmetic/clip.h"
#include "arithmetic/simplex.h"
#include "region/region.h"

namespace isoquad::internal
{
  /** The numbers of a facet's vertices. A segment repeats its second. */
  using VertexNumbers = std::array<std::uint32_t, 3>;

  /** A triangle, or in 2D a segment, which repeats its second corner. */
  struct Facet
  {
    Box
    box() const
    {
      return bounding_box(corners);
    }

    double
    height_of(const Vector &x) const
    {
      return dot(normal, difference(x, corners[0]));
    }

    /** Counterclockwise from outside. A segment has the inside on its left. */
    std::array<Vector, 3> corners;
    /** The unit normal, pointing out. */
    Vector normal;
    VertexNumbers vertices;
    /** Facets with the same number lie in one plane. */
    std::uint32_t plane;
    Tag tag;
    /** Bit i is set if the surface goes on in the same plane beyond the side from corner i. */
    std::uint8_t flat_sides;
    /** Set if it touches no facet but its neighbours, and those only in the vertices that their
     * numbers share. */
    bool is_intact;
  };

  /** Reverses the order of a facet's corners or vertices. */
  template <typename Item>
  void
  reverse_order(std::array<Item, 3> &items, const unsigned int dim)
  {
    items = {items[1], items[0], items[dim == 3 ? 2 : 0]};
  }

  /** Makes it face the other way. */
  inline void
  flip(Facet &facet, const unsigned int dim)
  {
    reverse_order(facet.corners, dim);
    reverse_order(facet.vertices, dim);
    facet.normal = moved({}, -1, facet.normal);
  }

  /** The outward normal, as long as the facet is large. It keeps its digits however thin that is.
   */
  Vector
  area_vector(const std::array<Vector, 3> &corners, unsigned int dim);

  /** A normal of a side, which lies in the facet's plane and points away from the facet. The sides
   * of a segment are its ends. */
  Vector
  away_from(const Facet &facet, unsigned int side, unsigned int dim);

  /** Narrows the range of t for which a + t (b - a) lies in a box. False once it is empty. */
  inline bool
  narrow_to(
    Interval &range, const Vector &a, const Vector &b, const Box &box, const unsigned int dim)
  {
    for (unsigned int i = 0; i < dim; ++i)
      if (!narrow_to(range, a[i] - box[i].hi, b[i] - box[i].hi) ||
          !narrow_to(range, box[i].lo - a[i], box[i].lo - b[i]))
        return false;
    return true;
  }

  inline bool
  segment_meets(const Vector &a, const Vector &b, const Box &box, const unsigned int dim)
  {
    Interval range = {0, 1};
    return narrow_to(range, a, b, box, dim);
  }

  /** False only if the facet stays clear of the box. */
  bool
  may_meet(const Facet &facet, const Box &box, unsigned int dim);

  /** Whether two facets come within `tolerance` of each other, apart from the vertices and the side
   * that they share. */
  bool
  are_in_contact(const Facet &a, const Facet &b, unsigned int dim, double tolerance);

  /** Where a ray meets a facet. */
  struct Hit
  {
    double distance;
    bool leaves;
    /** False if it passes so near a side that it might miss. Flat sides do not count. */
    bool is_clear;
  };

  /** Where a ray hits a facet. Its direction has length 1. */
  std::optional<Hit>
  hit_by(const Facet &facet,
         const Vector &origin,
         const Vector &direction,
         unsigned int dim,
         double tolerance);

  /** The point of a facet that is nearest to another. */
  struct NearestPoint
  {
    Vector x;
    /** The dimension of the part that the point lies in: 0 for a corner, 1 for a side, 2 for a
     * triangle. */
    unsigned int dim;
    /** The direction of that side. */
    Vector along;
  };

  NearestPoint
  nearest_point(const Facet &facet, const Vector &x, unsigned int dim);
} // namespace isoquad::internal

#endif
