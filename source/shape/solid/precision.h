#ifndef isoquad_shape_solid_precision_h
#define isoquad_shape_solid_precision_h

#include "shape/solid/surface_mesh.h"

namespace isoquad::internal
{
  /** What the digits of a surface's coordinates can explain. */
  struct Precision
  {
    explicit Precision(const SurfaceMesh &mesh);

    /** The most that rounding in the file can part two points that should be one. */
    double blur;
    /** The widest crack that is closed. Beyond the blur, it is what single precision or six printed
     * digits may have left before the file was written, and closing it is a guess. */
    double widest_crack;
    /** Whether the coordinates are floats, whose sums may differ in their last bits. Text that
     * rounds one number twice gives it the same digits. */
    bool is_single;
  };
} // namespace isoquad::internal

#endif
