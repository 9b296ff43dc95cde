#include "shape/solid/solid.h"

#include <isoquad/exceptions.h>

#include "shape/solid/boundary.h"

namespace isoquad::internal
{
  namespace
  {
    constexpr const char *gap_caveat = "Facets of a solid nearly coincide, and rounding has left a "
                                       "gap where they meet. Make them flush, or let them overlap.";
  }

  Jet
  Solid::distance(const Vector &x) const
  {
    if (boundary.facets.empty())
      return {largest, {}, {}};
    const auto [facet, nearest] = boundary.nearest(x);
    const Vector away = difference(x, nearest.x);
    if (nearest.dim + 1 == boundary.dim || norm(away) <= boundary.tolerance)
      return {facet->height_of(x), facet->normal, {}};
    Jet result = {contains(x) ? -norm(away) : norm(away), {}, {}};
    result.gradient = moved({}, 1 / result.value, away);
    for (unsigned int i = 0; i < boundary.dim; ++i)
      for (unsigned int j = 0; j < boundary.dim; ++j)
        result.hessian[i][j] = ((i == j ? 1 : 0) - result.gradient[i] * result.gradient[j] -
                                (nearest.dim == 1 ? nearest.along[i] * nearest.along[j] : 0)) /
                               result.value;
    return result;
  }

  Solid
  wound_solid(SurfaceMesh mesh, Repairs &repairs)
  {
    FacetTree candidates(mesh.facets(), mesh.dim, rounding_of(mesh.bounds()));
    mesh = {};
    const auto is_wound_round = [](const FacetTree &tree, const Vector &x) {
      long winding = 0;
      tree.for_each_crossing(x,
                             [&](const Facet &, const bool leaves) { winding += leaves ? 1 : -1; });
      return winding != 0;
    };
    Solid solid = {find_boundary(std::move(candidates), is_wound_round, repairs),
                   repairs.closed_holes > 0 ? "The surface of a solid had holes, and their closing "
                                              "is a guess. A proof needs a closed surface."
                                            : ""};
    solid.caveat = repairs.leaves_gap ? gap_caveat : solid.caveat;
    if (solid.boundary.facets.empty())
      throw InputError("Its facets enclose nothing.");
    return solid;
  }

  Solid
  combine_solids(const std::vector<std::pair<const Solid *, Tag>> &parts,
                 const std::function<bool(const std::vector<std::uint32_t> &)> &holds)
  {
    std::vector<Facet> facets;
    std::vector<Box> boxes;
    std::string caveat;
    double tolerance = 0;
    std::uint32_t n_vertices = 0;
    for (const auto &[solid, tag] : parts)
      {
        if (facets.size() + solid->boundary.facets.size() > max_facets)
          throw InputError("The solids of one Boolean may have " + std::to_string(max_facets) +
                           " facets in all.");
        const std::uint32_t first_vertex = n_vertices;
        for (Facet facet : solid->boundary.facets)
          {
            for (std::uint32_t &v : facet.vertices)
              n_vertices = std::max(n_vertices, (v += first_vertex) + 1);
            facet.plane = static_cast<std::uint32_t>(facets.size());
            facet.tag = facet.tag != 0 ? facet.tag : tag;
            facets.push_back(facet);
          }
        boxes.push_back(solid->boundary.facets.empty() ? Box{} : solid->boundary.bounds());
        tolerance = std::max(tolerance, solid->boundary.tolerance);
        caveat = caveat.empty() ? solid->caveat : caveat;
      }
    BoxTree tree;
    const std::vector<std::uint32_t> order = tree.build(boxes);
    std::vector<std::uint32_t> holding;
    const auto is_inside = [&](const FacetTree &, const Vector &x) {
      holding.clear();
      tree.search([&](const Box &box) { return overlap(box, box_at(x)); },
                  [&](const std::uint32_t i) {
                    if (parts[order[i]].first->contains(x))
                      holding.push_back(order[i]);
                    return true;
                  });
      return holds(holding);
    };
    Repairs found;
    FacetTree boundary = find_boundary(
      FacetTree(std::move(facets), parts[0].first->boundary.dim, tolerance), is_inside, found);
    return {std::move(boundary), found.leaves_gap ? gap_caveat : caveat};
  }

  Solid
  moved_solid(const Solid &solid, const Motion &motion)
  {
    const unsigned int dim = solid.boundary.dim;
    std::vector<Facet> facets;
    Box bounds{};
    for (Facet facet : solid.boundary.facets)
      {
        std::transform(facet.corners.begin(), facet.corners.end(), facet.corners.begin(),
                       [&](const Vector &x) { return motion.image(x); });
        if (determinant(motion.rotation) < 0)
          flip(facet, dim);
        bounds = hull(bounds, facet.box());
        if (const Vector area = area_vector(facet.corners, dim); norm(area) > 0)
          {
            facet.normal = normalized(area);
            facets.push_back(facet);
          }
      }
    if (!(magnitude(bounds) <= 1e50))
      throw InputError("A solid is moved beyond coordinates of 1e50.");
    // The rounding of the old place stays in the corners.
    const double tolerance =
      std::max(rounding_of(bounds),
               solid.boundary.tolerance *
                 *std::max_element(motion.factors.begin(), motion.factors.begin() + dim));
    number_planes(facets, dim, tolerance);
    Solid result = {FacetTree(std::move(facets), dim, tolerance), solid.caveat};
    result.boundary.is_intact = solid.boundary.is_intact;
    return result;
  }
} // namespace isoquad::internal
