#ifndef isoquad_sources_solid_solid_h
#define isoquad_sources_solid_solid_h

#include "region/motion.h"
#include "sources/solid/facet_tree.h"
#include "sources/solid/nesting.h"

#include <memory>

namespace isoquad::internal
{
  /** A bounded set with a flat-sided boundary. */
  struct Solid
  {
    bool
    contains(const Vector &x) const
    {
      return boundary.is_behind(x);
    }

    /** The signed distance from the boundary. */
    Jet
    distance(const Vector &x) const;

    /** Each facet has the inside behind it and the outside before it. There may be none. */
    FacetTree boundary;
    /** If not empty: why no result on it is certified. */
    std::string caveat;
  };

  /** The points that lie in more bodies than holes of some level of a mended surface. Throws an
   * InputError if there are none. */
  Solid
  wound_solid(SurfaceMesh mesh, const std::vector<ShellRole> &roles, Repairs &repairs);

  /** One operand of a Boolean of solids. */
  struct SolidPart
  {
    const Solid *solid;
    /** The tag of the operand's facets that have none. */
    Tag tag;
    /** Whether the result is the same all over it, whatever the other parts are. */
    bool decides = false;
  };

  /** The points where `holds` is true for the answers of the parts. It must be false outside of
   * them all. */
  Solid
  combine_solids(const std::vector<SolidPart> &parts,
                 const std::function<bool(const std::vector<std::uint32_t> &holding_parts)> &holds);

  Solid
  moved_solid(const Solid &solid, const Motion &motion);
} // namespace isoquad::internal

#endif
