#include "sources/solid/facet_cut.h"

#include "sources/solid/local_planes.h"
#include "sources/solid/sheets.h"
#include "sources/solid/solid_source.h"

namespace isoquad::internal
{
  OwnCut::Judgement
  FacetCut::judge(const Place &place, const Surface &surface, const bool only_locates, Workspace &)
  {
    if (!facets.start(place, solid_of(surface), surface.view.map))
      return {};
    if (facets.gather(only_locates))
      return {Location::cut, {}, true};
    if (facets.pieces.empty())
      return {facets.is_all_inside() ? Location::inside : Location::outside};
    if (const std::optional<Seam> seam = facets.thinning_split())
      return {{}, seam};
    // Facets that lie in the walls may leave one side empty.
    return {Location::cut};
  }

  std::optional<Vector>
  FacetCut::error_of_exact_rules(const Surface &surface, const Box &box) const
  {
    const AffineView view(surface.view.map, box);
    const FacetTree &boundary = solid_of(surface).boundary;
    Vector error{};
    for (unsigned int i = 0; i < boundary.dim; ++i)
      error[i] = view.deviation[i] + view.scale(i) * boundary.tolerance;
    return view.is_exact ? std::optional(error) : std::nullopt;
  }

  OwnCut::Topology
  FacetCut::find_pieces(const Term &region,
                        const Box &box,
                        const bool is_collapsed,
                        ShiftedRegion &shifted)
  {
    const Surface *const surface = sole_surface(region);
    return {surface != nullptr ? Sheets::prove(region, *surface, box, is_collapsed, shifted)
                               : nullptr};
  }

  bool
  FacetCut::list_sides(const Surface &surface,
                       const Box &box,
                       const double slack,
                       std::vector<Side> &sides) const
  {
    const AffineView view(surface.view.map, box);
    if (!view.is_exact)
      return false;
    const FacetTree &boundary = solid_of(surface).boundary;
    const unsigned int dim = boundary.dim;
    const Box near = view.to_real(padded(box, 2 * slack, dim));

    // Between facets in one plane there is no edge, unless their tags differ or one is a sliver.
    bool skips_flat_sides = boundary.is_intact;
    boundary.for_each_near(near, [&](const Facet &facet) {
      return skips_flat_sides = skips_flat_sides && facet.tag == 0;
    });

    boundary.for_each_near(near, [&](const Facet &facet) {
      const std::array corners = {view.to_local(facet.corners[0]), view.to_local(facet.corners[1]),
                                  view.to_local(facet.corners[2])};
      if (norm(area_vector(corners, dim)) >
          slack * (dim == 2 ? 1 : longest_side(bounding_box(corners))))
        for (unsigned int side = 0; side < dim; ++side)
          if (!skips_flat_sides || !has(facet.flat_sides, side))
            sides.push_back({{corners[side], corners[dim == 2 ? side : (side + 1) % 3]},
                             view.normal_to_local(facet.normal),
                             view.normal_to_local(normalized(away_from(facet, side, dim)))});
      return true;
    });
    return true;
  }

  bool
  FacetCut::add_normals(const Surface &surface,
                        const Box &box,
                        const Workspace &workspace,
                        std::vector<Slopes> &normals) const
  {
    const Solid &solid = solid_of(surface);
    const FacetTree &boundary = solid.boundary;
    const Box near = padded(
      box, 8 * boundary.tolerance + rounding_of(box) + workspace.rigid_shift * shift_length(solid),
      boundary.dim);
    boundary.for_each_near(near, [&](const Facet &facet) {
      if (may_meet(facet, near, boundary.dim))
        normals.push_back(padded(box_at(facet.normal), 16 * epsilon, boundary.dim));
      return true;
    });
    return true;
  }
} // namespace isoquad::internal
