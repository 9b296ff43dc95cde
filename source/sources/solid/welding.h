#ifndef isoquad_sources_solid_welding_h
#define isoquad_sources_solid_welding_h

#include "arithmetic/disjoint_sets.h"
#include "sources/solid/mending.h"

namespace isoquad::internal
{
  /** Replaces each vertex by the first that it is linked to. Facets that this collapses go. Returns
   * how many vertices went, and the farthest move. */
  std::pair<std::size_t, double>
  join(SurfaceMesh &mesh, const std::vector<Link> &links, Repairs &repairs);

  void
  join_equal_vertices(SurfaceMesh &mesh, Repairs &repairs);

  /** The pairs of vertices within `width` of each other that lie on open ridges. Nothing if no
   * ridge is open. */
  std::optional<std::vector<Link>>
  across_cracks(const SurfaceMesh &mesh, double width);

  /** Joins the ends of each side that is no longer than rounding. */
  void
  collapse_needles(SurfaceMesh &mesh, Repairs &repairs);

  /** Takes out each triangle whose corners lie on a line, by splitting its neighbour at the middle
   * one. */
  void
  remove_slivers(SurfaceMesh &mesh, Repairs &repairs);
} // namespace isoquad::internal

#endif
