#ifndef isoquad_sources_solid_mending_h
#define isoquad_sources_solid_mending_h

#include "sources/solid/precision.h"

namespace isoquad::internal
{
  /** What was wrong with a surface, and is mended. */
  struct Repairs
  {
    /** The repairs, in sentences. Empty for a surface without flaws. */
    std::string
    describe() const;

    /** Why they keep results from being certified. Empty if they cannot have changed the counts or
     * the volume. */
    std::string
    caveat() const;

    std::size_t joined_vertices = 0;
    /** The farthest that one of those moved. */
    double widest_crack = 0;
    /** Holes no wider than a crack, as where a vertex lies on the edge of another facet. */
    std::size_t closed_slits = 0;
    std::size_t flat_facets = 0;
    std::size_t doubled_facets = 0;
    std::size_t flipped_facets = 0;
    std::size_t inverted_shells = 0;
    std::size_t closed_holes = 0;
    /** The numbers of facets that cross or touch others, and that are left out for lying within the
     * solid. */
    std::size_t touching_facets = 0, buried_facets = 0;
    /** Vertices that were moved to make the faces of two shells flush. */
    std::size_t flush_vertices = 0;
    /** Shells that face inward, and stick out of the body that they overlap. */
    std::size_t protruding_holes = 0;
    /** Set if a crack was wider than the digits explain, or its closing has joined two sheets. */
    bool has_guessed_crack = false;
    /** Set if faces of two bodies that look at each other were made flush. */
    bool has_joined_bodies = false;
    /** Set if the trimmed facets do not close. */
    bool leaves_gap = false;
  };

  /** Makes the surface closed, with the facets of each shell facing one way. Throws an InputError
   * if it has holes and may not close them, or has no two sides. */
  Repairs
  mend(SurfaceMesh &mesh, const Precision &precision, bool close_holes);

  /** Throws an InputError unless its numbers are usable. */
  void
  check_mesh(const SurfaceMesh &mesh);
} // namespace isoquad::internal

#endif
