#include "sources/solid/solid.h"

#include <isoquad/exceptions.h>

#include "sources/solid/boundary.h"
#include "sources/solid/winding.h"

#include <set>

namespace isoquad::internal
{
  namespace
  {
    class WoundInterior : public Interior
    {
    public:
      WoundInterior(const SurfaceMesh &mesh, const std::vector<ShellRole> &roles)
        : roles(roles)
        , walker(mesh)
        , sums(roles.size())
        , is_clear(roles.size(), true)
      {
        Box holes = empty_box;
        std::vector<Box> boxes(roles.size(), empty_box);
        for (std::size_t i = 0; i < mesh.faces.size() && roles.size() > 1; ++i)
          {
            Box &box = roles[mesh.faces[i].shell].is_hole ? holes : boxes[mesh.faces[i].shell];
            box = hull(box, bounding_box(mesh.corners_of(mesh.faces[i])));
          }
        for (std::size_t shell = 0; shell < roles.size(); ++shell)
          is_clear[shell] = !roles[shell].is_hole && !overlap(boxes[shell], holes);
      }

      bool
      contains(const FacetTree &tree, const Vector &x) override
      {
        walker.move_to(tree, x, [this](const std::uint32_t shell, const bool holds) {
          long &sum = sums[roles[shell].level];
          n_filled -= sum > 0 ? 1 : 0;
          sum += holds != roles[shell].is_hole ? 1 : -1;
          n_filled += sum > 0 ? 1 : 0;
          if (is_clear[shell])
            holds ? void(deciding.insert(shell)) : void(deciding.erase(shell));
        });
        return n_filled > 0;
      }

      std::uint32_t
      part_of(const Facet &facet) const override
      {
        return walker.shell_of(facet);
      }

    private:
      const std::vector<ShellRole> &roles;
      ShellWalker walker;
      /** For each level, the bodies less the holes round the last point; and how many of those sums
       * are positive. */
      std::vector<long> sums;
      long n_filled = 0;
      /** The bodies that no hole comes near. */
      std::vector<bool> is_clear;
    };

    class CombinedInterior : public Interior
    {
    public:
      using Rule = std::function<bool(const std::vector<std::uint32_t> &)>;

      CombinedInterior(const std::vector<SolidPart> &parts, const Rule &holds)
        : parts(parts)
        , holds(holds)
      {
        std::vector<Box> boxes;
        for (const SolidPart &part : parts)
          {
            boxes.push_back(part.solid->boundary.facets.empty() ? Box{}
                                                                : part.solid->boundary.bounds());
            ends.push_back((ends.empty() ? 0 : ends.back()) + part.solid->boundary.facets.size());
          }
        order = tree.build(boxes);
      }

      bool
      contains(const FacetTree &, const Vector &x) override
      {
        holding.clear();
        deciding.clear();
        tree.search([&](const Box &box) { return overlap(box, box_at(x)); },
                    [&](const std::uint32_t i) {
                      if (parts[order[i]].solid->contains(x))
                        {
                          holding.push_back(order[i]);
                          if (parts[order[i]].decides)
                            deciding.insert(order[i]);
                        }
                      return true;
                    });
        return holds(holding);
      }

      /** The facets are numbered part by part. */
      std::uint32_t
      part_of(const Facet &facet) const override
      {
        return std::upper_bound(ends.begin(), ends.end(), facet.plane) - ends.begin();
      }

    private:
      const std::vector<SolidPart> &parts;
      const Rule &holds;
      BoxTree tree;
      std::vector<std::uint32_t> order, holding;
      std::vector<std::size_t> ends;
    };
  } // namespace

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
  wound_solid(SurfaceMesh mesh, const std::vector<ShellRole> &roles, Repairs &repairs)
  {
    FacetTree candidates(mesh.facets(), mesh.dim, rounding_of(mesh.bounds()));
    WoundInterior interior(mesh, roles);
    mesh = {};
    Solid solid = {find_boundary(std::move(candidates), interior, repairs), repairs.caveat()};
    if (solid.boundary.facets.empty())
      throw InputError("Its facets enclose nothing.");
    return solid;
  }

  Solid
  combine_solids(const std::vector<SolidPart> &parts,
                 const std::function<bool(const std::vector<std::uint32_t> &)> &holds)
  {
    std::vector<Facet> facets;
    std::string caveat;
    double tolerance = 0;
    std::uint32_t n_vertices = 0;
    for (const auto &[solid, tag, decides] : parts)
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

        tolerance = std::max(tolerance, solid->boundary.tolerance);
        caveat = caveat.empty() ? solid->caveat : caveat;
      }
    CombinedInterior interior(parts, holds);
    Repairs found;
    FacetTree boundary = find_boundary(
      FacetTree(std::move(facets), parts[0].solid->boundary.dim, tolerance), interior, found);
    return {std::move(boundary), found.leaves_gap ? found.caveat() : caveat};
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
