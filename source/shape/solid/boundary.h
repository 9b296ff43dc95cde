#ifndef isoquad_shape_solid_boundary_h
#define isoquad_shape_solid_boundary_h

#include "shape/solid/facet_tree.h"
#include "shape/solid/mending.h"

namespace isoquad::internal
{
  /**
   * The boundary of a set, from facets that hold it but may cross, touch or lie within the set.
   * Facets are cut where they meet, and a piece stays if `is_inside` differs on its two sides. Of
   * pieces that coincide, that of the facet with the lowest plane number stays. Neighbours in one
   * plane then get the same number.
   */
  FacetTree
  find_boundary(FacetTree candidates,
                const std::function<bool(const FacetTree &, const Vector &)> &is_inside,
                Repairs &repairs);

  /** Sets `plane` and `flat_sides`. Each plane is that of its largest facet, and spreads from there
   * to the intact neighbours that lie in it. */
  void
  number_planes(std::vector<Facet> &facets, unsigned int dim, double tolerance);
} // namespace isoquad::internal

#endif
