#ifndef isoquad_sources_solid_facet_tree_h
#define isoquad_sources_solid_facet_tree_h

#include "arithmetic/box_tree.h"
#include "arithmetic/orientation.h"
#include "region/workspace.h"
#include "sources/solid/facet.h"
#include <functional>

namespace isoquad::internal
{
  /** A point outside a box, in a direction that follows no symmetry. */
  inline Vector
  point_beyond(const Box &box, const unsigned int dim)
  {
    return moved(corner(box, 7), longest_side(box),
                 {0.0618033988749895, 0.0414213562373095, dim == 3 ? 0.0302775637731995 : 0});
  }

  /** Facets, with the searches that need only those near a place. */
  class FacetTree
  {
  public:
    /** It puts the facets into an order of its own. */
    FacetTree(std::vector<Facet> facets, unsigned int dim, double tolerance);

    const Box &
    bounds() const
    {
      return tree.bounds();
    }

    /** Calls `visit(facet)` for those whose bounding boxes meet the box, until it returns false. */
    template <typename Visit>
    void
    for_each_near(const Box &box, const Visit &visit) const
    {
      tree.search(
        [&](const Box &own, const std::size_t node) {
          return overlap(own, box) &&
                 (strips.empty() || meets_strip(intersection(own, box), strips[node]));
        },
        [&](const std::uint32_t i) { return !overlap(facets[i].box(), box) || visit(facets[i]); });
    }

    /** Does that for those that may come within `distance` of a facet. */
    template <typename Visit>
    void
    for_each_near(const Facet &facet, const double distance, const Visit &visit) const
    {
      const Box box = padded(facet.box(), distance);
      tree.search(
        [&](const Box &own, const std::size_t node) {
          return overlap(own, box) &&
                 (dim == 3 || may_reach({facet.corners[0], facet.corners[1]}, distance, own, node));
        },
        [&](const std::uint32_t i) { return !overlap(facets[i].box(), box) || visit(facets[i]); });
    }

    /** Calls `visit(facet, sign)` for each facet whose crossing_sign() is not 0. */
    void
    for_each_crossing(const Arrow &path,
                      const std::function<void(const Facet &, int)> &visit) const;

    /** Whether x is behind the surface, which must have inside and outside on its two sides
     * everywhere. Within the tolerance of it, either answer may come. */
    bool
    is_behind(const Vector &x) const;

    /** The same for a point in a box that no facet meets. */
    bool
    is_behind(const Vector &x, const Box &clear) const;

    /** The facets on the segment from a to b, the nearest first, with distances as shares of its
     * length. */
    std::vector<std::pair<const Facet *, Hit>>
    hits_between(const Vector &a, const Vector &b) const;

    /** The first of those that `counts` accepts, and whether the segment leaves through it. Null if
     * there is none. */
    std::pair<const Facet *, bool>
    first_between(const Vector &a,
                  const Vector &b,
                  const std::function<bool(const Facet &)> &counts) const;

    /** There must be facets. */
    std::pair<const Facet *, NearestPoint>
    nearest(const Vector &x) const;

    std::size_t
    index_of(const Facet &facet) const
    {
      return &facet - facets.data();
    }

    std::vector<Facet> facets;
    unsigned int dim;
    /** Points closer than this are one. */
    double tolerance;
    /** Set if all facets are intact. Otherwise rounding may have left slits or double layers. */
    bool is_intact = false;
    /** No other tree has or had this number. */
    std::uint64_t identity = new_identity();

  private:
    /** A strip that holds the segments under a node. Long slanted ones fill little of their boxes.
     */
    struct Strip
    {
      Vector normal;
      Interval heights;
    };

    static bool
    meets_strip(const Box &box, const Strip &strip);

    /** False only if the path stays further than `distance` from the facets under a node. */
    bool
    may_reach(const Arrow &path, double distance, const Box &box, std::size_t node) const;

    /** Calls `visit(facet, hit)` for the hits before `limit`, which the visitor may lower. */
    template <typename Visit>
    void
    cast(const Vector &x, const Vector &direction, const double &limit, const Visit &visit) const;

    BoxTree tree;
    /** The strip of each node, in 2D only. */
    std::vector<Strip> strips;
  };
} // namespace isoquad::internal

#endif
