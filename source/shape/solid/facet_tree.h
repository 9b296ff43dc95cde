#ifndef isoquad_shape_solid_facet_tree_h
#define isoquad_shape_solid_facet_tree_h

#include "arithmetic/box_tree.h"
#include "shape/branch.h"
#include "shape/solid/facet.h"
#include <functional>

namespace isoquad::internal
{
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
        [&](const Box &own) { return overlap(own, box); },
        [&](const std::uint32_t i) { return !overlap(facets[i].box(), box) || visit(facets[i]); });
    }

    /** Calls `visit(facet, leaves)` for each facet on a ray from x that passes clear of all sides.
     * For a closed surface, those that it leaves through less those that it enters through are the
     * winding number. */
    void
    for_each_crossing(const Vector &x, const std::function<void(const Facet &, bool)> &visit) const;

    /** Whether x is behind the surface, which must have inside and outside on its two sides
     * everywhere. Within the tolerance of it, either answer may come. */
    bool
    is_behind(const Vector &x) const;

    /** Those on the segment from a to b, the nearest first, with distances as shares of its length.
     */
    std::vector<std::pair<const Facet *, Hit>>
    hits_between(const Vector &a, const Vector &b) const;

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
    std::uint64_t identity = Workspace::new_identity();

  private:
    /** Calls `visit(facet, hit)` for the hits before `limit`, which the visitor may lower. */
    template <typename Visit>
    void
    cast(const Vector &x, const Vector &direction, const double &limit, const Visit &visit) const;

    BoxTree tree;
  };
} // namespace isoquad::internal

#endif
