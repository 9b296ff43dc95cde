#ifndef isoquad_driver_bezier_net_h
#define isoquad_driver_bezier_net_h

#include "driver/grid_quadrature.h"

namespace isoquad::internal
{
  /** The control points of the map through which one piece of a box is integrated. */
  struct BezierNet
  {
    enum class Kind : std::uint8_t
    {
      inside,
      outside,
      surface
    };

    /** The point with these parameters in the unit box. */
    Vector
    at(const Vector &t) const;

    Kind kind;
    /** The number of parameters. */
    unsigned int dim;
    unsigned int degree;
    Tag tag;
    /** The first index runs fastest. */
    std::vector<Vector> control;
  };

  /**
   * The Bézier cells of a leaf, of degree 9 at most. An unresolved leaf has none, and neither has a
   * speck at a tangency whose lines do not all cross the boundary alike.
   */
  std::vector<BezierNet>
  bezier_nets(GridQuadrature &generator, std::size_t leaf);
} // namespace isoquad::internal

#endif
