#ifndef isoquad_partition_plane_bundle_h
#define isoquad_partition_plane_bundle_h

#include "partition/cut.h"

namespace isoquad::internal
{
  /**
   * Fills the planes of a cut from the open branches of its box, if those are many planes in
   * general position: none lies within rounding of another, or of a face.
   */
  bool
  find_plane_bundle(Cut &cut, const Region &region, const std::vector<OpenBranch> &open);
} // namespace isoquad::internal

#endif
