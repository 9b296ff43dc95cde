#ifndef isoquad_sources_solid_precision_h
#define isoquad_sources_solid_precision_h

#include "sources/solid/surface_mesh.h"

namespace isoquad::internal
{
  /** What the digits of a surface's coordinates can explain. */
  struct Precision
  {
    explicit Precision(const SurfaceMesh &mesh);

    /** The widest crack that rounding to the file's digits can have left. */
    double explained_crack;
    /** The widest crack that is closed. Beyond the explained one, it is what single precision or
     * six printed digits may have left before the file was written, and closing it is a guess. */
    double widest_crack;
    /** How far rounding can have parted two closed shells. A crack shows that numbers were rounded,
     * and a gap does not, so numbers of few digits are taken as they stand here. */
    double vertex_error;
    /** Whether the coordinates are floats, whose sums may differ in their last bits. Text that
     * rounds one number twice gives it the same digits. */
    bool is_single;
  };
} // namespace isoquad::internal

#endif
