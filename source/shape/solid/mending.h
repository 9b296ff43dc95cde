#ifndef isoquad_shape_solid_mending_h
#define isoquad_shape_solid_mending_h

#include "shape/solid/surface_mesh.h"

namespace isoquad::internal
{
  /** What was wrong with a surface, and is mended. */
  struct Repairs
  {
    /** In sentences. Empty for a surface without flaws. */
    std::string
    describe() const;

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
    /** Those that cross or touch others, and those that are left out for lying within the solid. */
    std::size_t touching_facets = 0, buried_facets = 0;
    /** Vertices that were moved to make the faces of two shells flush. */
    std::size_t flush_vertices = 0;
    /** Set if the trimmed facets do not close. */
    bool leaves_gap = false;
  };

  /** The widest gap in a surface with this bounding box that counts as rounding, which may be that
   * of single precision or of six printed digits. */
  inline double
  crack_width(const Box &bounds)
  {
    return std::max(rounding_of(bounds),
                    std::min(4e-6 * magnitude(bounds), 1e-4 * longest_side(bounds)));
  }

  /** Makes the surface closed, with all facets facing out. Throws an InputError if it has holes and
   * may not close them, or has no two sides. */
  Repairs
  mend(SurfaceMesh &mesh, bool close_holes);
} // namespace isoquad::internal

#endif
