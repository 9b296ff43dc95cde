#ifndef isoquad_sources_solid_facet_rule_h
#define isoquad_sources_solid_facet_rule_h

#include "sources/solid/prisms.h"

namespace isoquad::internal
{
  /** The rules of a box or a simplex that only the facets of a solid cut. They are exact to
   * rounding for the total degree of the Gauss rule. */
  class FacetRule
  {
  public:
    void
    append(const ClippedFacets &facets, const LineRule &line, Rule &rule);

  private:
    void
    add_surface(const ClippedFacets &facets, const LineRule &line, Rule &rule);
    bool
    merge(const ClippedFacets &facets, const std::uint32_t *first, const std::uint32_t *last);
    void
    add_polygons(const ClippedFacets &facets, const LineRule &line, Rule &rule);
    void
    add_intervals(const ClippedFacets &facets, const LineRule &line, Rule &rule);

    Prisms prisms;
    PlanarCells cells;
    std::vector<std::uint32_t> order;
    std::vector<Vector> polygon, points;
  };
} // namespace isoquad::internal

#endif
