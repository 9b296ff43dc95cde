#ifndef isoquad_sources_solid_nesting_h
#define isoquad_sources_solid_nesting_h

#include "sources/solid/mending.h"

namespace isoquad::internal
{
  /** What a closed shell stands for. */
  struct ShellRole
  {
    bool is_hole = false;
    /** The number of cavities that its body lies in. A hole takes material from the bodies of its
     * own level only, so an island stays whatever overlaps round it. */
    std::uint32_t level = 0;
  };

  /** Tells bodies from holes, and turns the shells that face the wrong way for that. */
  std::vector<ShellRole>
  nest_shells(SurfaceMesh &mesh, const Precision &precision, Repairs &repairs);
} // namespace isoquad::internal

#endif
