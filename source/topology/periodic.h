#ifndef isoquad_topology_periodic_h
#define isoquad_topology_periodic_h

#include "topology/piece_tree.h"

#include <functional>
#include <vector>

namespace isoquad::internal
{
  /** A face of the box of a PieceTree. */
  struct TreeFace
  {
    PieceTree &tree;
    Box box;
  };

  /**
   * The pairs of pieces that are on the same side of the boundary at some point of two identified
   * faces. `across` takes a point of the first face to the second, and the corners of a box to
   * points whose hull holds its image. The level set need not be periodic. Where a pair is neither
   * proved to meet nor to stay apart, the first tree gets an unresolved box. Both trees were built
   * with these shifts, which are the same afterwards.
   */
  std::vector<Link>
  join_faces(const TreeFace &first,
             const TreeFace &second,
             const std::function<Vector(const Vector &)> &across,
             Shifts &shifts);

  /** What to say if the trees hold a rigid part and were built with a shift. */
  constexpr const char *flush_rigid_caveat =
    "A facet of a solid lies in a face of the box or of a cell, so the joins across periodic faces "
    "are not proved. Let the solid reach beyond those faces, and move the mesh off its facets.";
} // namespace isoquad::internal

#endif
