#ifndef isoquad_shape_solid_solid_h
#define isoquad_shape_solid_solid_h

#include "shape/solid/facet_tree.h"
#include "shape/solid/mending.h"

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

    /** The signed distance from the boundary, and its first and second derivatives. */
    struct Distance
    {
      double value;
      Vector gradient;
      std::array<Vector, n_axes> hessian;
    };

    Distance
    distance(const Vector &x) const;

    /** Each facet has the inside behind it and the outside before it. There may be none. */
    FacetTree boundary;
    /** If not empty: why no result on it is certified. */
    std::string caveat;
  };

  /** The points round which a surface winds, once that is mended. Throws an InputError if it cannot
   * be, or encloses nothing. */
  Solid
  make_solid(SurfaceMesh mesh, bool close_holes, Repairs &repairs);

  /** The points where `holds` is true for the answers of the parts. It must be false outside of
   * them all. Facets without a tag get their part's. */
  Solid
  combine_solids(const std::vector<std::pair<const Solid *, Tag>> &parts,
                 const std::function<bool(const std::vector<std::uint32_t> &holding_parts)> &holds);

  /** The solid under a map that keeps distances. */
  Solid
  moved_solid(const Solid &solid,
              const std::function<Vector(const Vector &)> &image,
              bool is_mirrored);
} // namespace isoquad::internal

#endif
