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

    /** Points at even steps of the parameters, with unit normals on a surface. The first index runs
     * fastest, and in the direction that makes a volume positive or a surface face outward. */
    std::vector<std::pair<Vector, Vector>>
    grid(const Degrees &steps) const;

    /** How far it strays from the multilinear map of its corners, at most. */
    double
    bulge() const;

    Kind kind;
    /** The number of parameters. */
    unsigned int dim;
    unsigned int degree;
    Tag tag;
    /** The first index runs fastest. */
    std::vector<Vector> control;
    /** The control points of the normal, if the net is a surface. */
    std::vector<Vector> normals = {};
  };

  /** The parallelepiped with these edges. A simplex is one with some corners in one place. */
  BezierNet
  straight_net(BezierNet::Kind kind,
               unsigned int dim,
               const Vector &origin,
               const Matrix &edges,
               bool is_simplex);

  /**
   * The Bézier cells of a leaf, of degree 9 at most. An unresolved leaf has none, and neither has a
   * speck at a tangency whose lines do not all cross the boundary alike.
   */
  std::vector<BezierNet>
  bezier_nets(GridQuadrature &generator, std::size_t leaf);
  /** The Bézier nets that draw a leaf in a picture. Where there are none, a brick stands in for
   * each line of the rule, and a tile for each surface point, of the size of its weight. Of a
   * region of materials, one is the inside. */
  std::vector<BezierNet>
  drawn_nets(GridQuadrature &generator,
             std::size_t leaf,
             const Regions &regions,
             Label material = 0);

} // namespace isoquad::internal

#endif
