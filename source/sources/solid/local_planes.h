#ifndef isoquad_sources_solid_local_planes_h
#define isoquad_sources_solid_local_planes_h

#include "region/surface.h"
#include "sources/solid/solid.h"

namespace isoquad::internal
{
  /** The solid within a box, as a Boolean of the planes of its facets there. Null if a smaller box
   * would have fewer, or if they are too many. */
  const Term *
  local_planes(const Solid &solid, const Box &box, Workspace &workspace);

  /** A proof of topology moves a solid off coincidences by a small share of this vector, whose
   * direction follows no symmetry. */
  Vector
  whole_shift_of(const Solid &solid);

  /** A bound on the length of whole_shift_of(). */
  inline double
  shift_length(const Solid &solid)
  {

    return solid.boundary.facets.empty()
             ? 0
             : rigid_shift_share * longest_side(solid.boundary.bounds());
  }
} // namespace isoquad::internal

#endif
