#ifndef isoquad_sources_solid_tagging_h
#define isoquad_sources_solid_tagging_h

#include "sources/solid/solid.h"

#include <map>

namespace isoquad::internal
{
  /** Some facets of a solid's surface, in any triangulation, which get one tag. */
  struct SurfacePatch
  {
    /** The name that messages use. */
    std::string name;
    SurfaceMesh mesh;
    Tag tag;
  };

  /** How a surface becomes a solid. Later sources of tags overrule earlier ones. */
  struct SolidRecipe
  {
    bool close_holes = false;
    /** If not empty: the names of the columns of a table of corners, between commas. */
    std::string columns;
    std::map<std::string, Tag> group_tags;
    std::vector<SurfacePatch> patches;

    /** Gives a tag from a facet's center and its outward normal. A result of 0 leaves the tag as it
     * is. */
    std::function<Tag(const Vector &, const Vector &)> facet_tags;
  };

  struct BuiltSolid
  {
    std::shared_ptr<const Solid> solid;

    /** See Repairs::describe(). */
    std::string repairs;

    /** The names in the file, in the order of the alphabet. */
    std::vector<std::string> groups;
    /** These are as in the SurfaceMesh. */
    std::string description;
    std::vector<ListedFace> listed_faces;
    Faceting faceting;
  };

  /** Mends a surface, tags it, and finds the set that it winds round. Throws an InputError if it
   * cannot. */
  BuiltSolid
  build_solid(SurfaceMesh mesh, const SolidRecipe &recipe);
} // namespace isoquad::internal

#endif
