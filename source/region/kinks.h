#ifndef isoquad_region_kinks_h
#define isoquad_region_kinks_h

#include "region/surface.h"

namespace isoquad::internal
{
  /**
   * For a rough branch that is continuous on the box: its negative set in simpler terms, if one of
   * its kinks shows on the boundary there. Otherwise null, and the branch can stand for itself. A
   * search decides that, and either answer is sound.
   */
  const Term *
  unfold_sharp_kinks(const Branch &branch, const Box &box, Workspace &workspace);
} // namespace isoquad::internal

#endif
