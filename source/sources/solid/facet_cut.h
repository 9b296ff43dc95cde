#ifndef isoquad_sources_solid_facet_cut_h
#define isoquad_sources_solid_facet_cut_h

#include "sources/solid/facet_rule.h"

namespace isoquad::internal
{
  /** A box that only the facets of one solid cut. It declines where the map of the cell bends them.
   */
  class FacetCut : public OwnCut
  {
  public:
    Judgement
    judge(const Place &place, const Surface &surface, bool only_locates, Workspace &) override;

    void
    append_rule(const LineRule &line, Workspace &, Rule &rule) override
    {
      rules.append(facets, line, rule);
    }

    std::optional<Vector>
    error_of_exact_rules(const Surface &surface, const Box &box) const override;

    std::size_t
    n_flat_pieces() const override
    {
      return facets.pieces.size();
    }

    Topology
    find_pieces(const Term &region,
                const Box &box,
                bool is_collapsed,
                ShiftedRegion &shifted) override;
    bool
    list_sides(const Surface &surface,
               const Box &box,
               double slack,
               std::vector<Side> &sides) const override;
    bool
    add_normals(const Surface &surface,
                const Box &box,
                const Workspace &workspace,
                std::vector<Slopes> &normals) const override;

  private:
    ClippedFacets facets;
    FacetRule rules;
  };
} // namespace isoquad::internal

#endif
