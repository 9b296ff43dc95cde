#include "sources/solid/tagging.h"

#include <isoquad/exceptions.h>

#include "sources/solid/welding.h"

#include <set>

namespace isoquad::internal
{
  namespace
  {
    /** Replaces the numbers of groups by tags, and returns the names. */
    std::vector<std::string>
    tag_groups(SurfaceMesh &mesh, const std::map<std::string, Tag> &group_tags)
    {
      std::set<std::string> names;
      std::vector<Tag> tags = {0};
      for (const std::vector<std::string> &group : mesh.groups)
        {
          Tag &tag = tags.emplace_back(0);
          for (const std::string &name : group)
            {
              names.insert(name);
              tag = group_tags.count(name) > 0 ? group_tags.at(name) : tag;
            }
        }
      names.erase("");
      for (const auto &entry : group_tags)
        if (names.count(entry.first) == 0)
          {
            std::string list;
            for (auto name = names.begin(); name != names.end() && list.size() < 300; ++name)
              list += (list.empty() ? "'" : ", '") + name->substr(0, 60) + "'";
            throw InputError(
              "It has no group called '" + entry.first + "'. " +
              (names.empty() ? "It names none." : "Among its names are " + list + "."));
          }
      for (SurfaceMesh::Face &face : mesh.faces)
        face.tag = mesh.groups.empty() ? face.tag : tags[face.tag];
      return {names.begin(), names.end()};
    }

    Vector
    center_of(const std::array<Vector, 3> &corners, const unsigned int dim)
    {
      return dim == 3 ? centroid(corners)
                      : moved(corners[0], 0.5, difference(corners[1], corners[0]));
    }

    void
    tag_patch(SurfaceMesh &mesh, const SurfacePatch &patch, const Precision &precision)
    {
      // However coarse the digits are, no more of a patch may be missing.
      constexpr double most_missing_share = 0.01;
      const double width = 2 * precision.widest_crack;
      const FacetTree tree(patch.mesh.dim == mesh.dim ? patch.mesh.facets() : std::vector<Facet>(),
                           mesh.dim, width);
      double wanted = 0, found = 0, slack = 0;
      for (const Facet &facet : tree.facets)
        {
          wanted += norm(area_vector(facet.corners, mesh.dim));
          slack += width * (mesh.dim == 3 ? longest_side(facet.box()) : 1);
        }
      const auto is_on_patch = [&](const Vector &x) {
        return overlap(box_at(x), tree.bounds()) &&
               norm(difference(tree.nearest(x).second.x, x)) <= width;
      };
      for (SurfaceMesh::Face &face : mesh.faces)
        if (const std::array<Vector, 3> corners = mesh.corners_of(face);
            is_on_patch(center_of(corners, mesh.dim)) &&
            std::all_of(corners.begin(), corners.end(), is_on_patch))
          {
            face.tag = patch.tag;
            found += norm(area_vector(corners, mesh.dim));
          }
      if (found == 0 || found < wanted - std::min(4 * slack, most_missing_share * wanted))
        throw InputError("The patch " + patch.name +
                         " must be made of whole facets of the surface, but those cover only " +
                         to_text(found) + " of its " + to_text(wanted) + ".");
    }
  } // namespace

  BuiltSolid
  build_solid(SurfaceMesh mesh, const SolidRecipe &recipe)
  {
    std::vector<std::string> groups = tag_groups(mesh, recipe.group_tags);
    std::string description = mesh.description;
    std::vector<ListedFace> listed_faces = std::move(mesh.listed_faces);
    const Faceting faceting = mesh.faceting;
    check_mesh(mesh);
    const Precision precision(mesh);
    Repairs repairs = mend(mesh, precision, recipe.close_holes);
    const std::vector<ShellRole> roles = nest_shells(mesh, precision, repairs);
    remove_slivers(mesh, repairs);
    for (const SurfacePatch &patch : recipe.patches)
      tag_patch(mesh, patch, precision);
    for (std::size_t i = 0; i < mesh.faces.size() && recipe.facet_tags; ++i)
      {
        const std::array<Vector, 3> corners = mesh.corners_of(mesh.faces[i]);
        const Tag tag = recipe.facet_tags(center_of(corners, mesh.dim),
                                          normalized(area_vector(corners, mesh.dim)));
        mesh.faces[i].tag = tag != 0 ? tag : mesh.faces[i].tag;
      }
    const auto solid = std::make_shared<Solid>(wound_solid(std::move(mesh), roles, repairs));
    if (solid->caveat.empty() && faceting.distance > 0)
      solid->caveat =
        "Facets stand in for the curved faces of a CAD part, at a distance of about " +
        to_rough_text(faceting.distance) + ". What is thinner than that may be lost.";
    return {solid,
            repairs.describe(),
            std::move(groups),
            std::move(description),
            std::move(listed_faces),
            faceting};
  }
} // namespace isoquad::internal
