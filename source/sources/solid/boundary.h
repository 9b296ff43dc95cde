#ifndef isoquad_sources_solid_boundary_h
#define isoquad_sources_solid_boundary_h

#include "arithmetic/disjoint_sets.h"
#include "sources/solid/facet_tree.h"
#include "sources/solid/mending.h"

#include <set>

namespace isoquad::internal
{
  /** A set that is made of parts, each of which some of the facets bound. */
  class Interior
  {
  public:
    virtual ~Interior() = default;

    /** The tree has those facets. It also sets `deciding`. */
    virtual bool
    contains(const FacetTree &tree, const Vector &x) = 0;

    virtual std::uint32_t
    part_of(const Facet &facet) const = 0;

    /** The parts round the last point in which the set has no boundary. */
    std::set<std::uint32_t> deciding;
  };

  /** The pairs of facets in contact, in both orders and sorted. */
  std::vector<Link>
  find_contacts(const FacetTree &tree);

  /**
   * The boundary of a set, from facets that hold it but may cross, touch or lie within the set.
   * Facets are cut where they meet, and a piece stays if the set is on one side of it only. Of
   * pieces that coincide, one with a tag stays, or else that of the facet with the lowest plane
   * number. Neighbours in one plane then get the same number.
   */
  FacetTree
  find_boundary(FacetTree candidates, Interior &interior, Repairs &repairs);

  /** Sets `plane` and `flat_sides`. Each plane is that of its largest facet, and spreads from there
   * to the intact neighbours that lie in it. */
  void
  number_planes(std::vector<Facet> &facets, unsigned int dim, double tolerance);
} // namespace isoquad::internal

#endif
