#ifndef isoquad_derivatives_edge_finder_h
#define isoquad_derivatives_edge_finder_h

#include "arithmetic/clip.h"
#include "derivatives/crossing_curve.h"
#include "region/shape_in_cell.h"
#include "rule/rule.h"

namespace isoquad::internal
{

  /** A point of a rule on a line in the boundary. In 2D that is a point, with the weight 1. */
  struct EdgePoint
  {
    /** Takes the tangent, the weight and the sides to real space. It leaves `x` as it is. */
    EdgePoint
    mapped(const Matrix &jacobian) const;

    Vector x, tangent;
    double weight;
    /** The two faces that meet here. On a wall of the cell, the first lies in the cell. */
    Wedge sides;
    /** Set if the line is where the first side meets this wall, and no kink between the two. */
    std::optional<unsigned int> wall;
    /** Points out of the cell. */
    Vector wall_normal;
  };

  /**
   * Finds the lines on which the surface rule of a cell ends. The walls of a box have the numbers
   * 2 * axis + side, and those of a simplex that of the opposite corner.
   */
  class EdgeFinder
  {
  public:
    /**
     * The kinks of the boundary, and the lines where its tag changes. Of the cells that share one
     * in a wall, just one gets it.
     *
     * @param map To real space, unless the cell lies there.
     * @param ends The walls that are the end of the mesh, as bits.
     */
    void
    find_kinks(const ShapeInCell &problem,
               const PolynomialMap *map,
               unsigned int ends,
               const LineRule &line);

    /** Takes the edges on a wall from the surface rule of that face. With `skips_kinks`, it leaves
     * out the points that find_kinks() gives. */
    void
    find_on_face(const ShapeInCell &problem,
                 const std::vector<SurfacePoint> &surface,
                 unsigned int wall,
                 bool skips_kinks);

    std::vector<EdgePoint> points;
    /** Set if a kink lies in the end of the mesh, and none of its faces does. */
    bool has_kink_in_end = false;
    /** A place where some may be missing, in the coordinates of the cell's box. */
    std::optional<Vector> unresolved;

  private:
    void
    start(const ShapeInCell &problem);

    enum class Outcome
    {
      done,
      crowded,
      unproved
    };

    /** Unless it is the last try, a box gets points only if it is done. */
    Outcome
    search(const Box &box, bool is_last_try);

    bool
    never_cross(const OpenSurface &first, const OpenSurface &second, const Box &box);

    using Pair = std::array<unsigned int, 2>;

    void
    add_curve(const CrossingCurve &curve,
              const Box &box,
              const std::vector<Pair> &traced,
              std::size_t number);

    /** Adds the straight sides of the only surface in a box. False unless it has a cut of its own
     * that lists them. */
    bool
    add_sides(const Surface &surface, const Box &box);

    std::vector<Wedge>
    wedges_near(const Vector &x, const Vector &tangent);

    /** The walls of a part of the cell. */
    std::vector<HalfSpace>
    walls_of(const Box &box) const;

    /** The point of a wedge with the reporting side first, if it is an edge that this cell reports.
     */
    std::optional<EdgePoint>
    claim(const Vector &x, const Vector &tangent, Wedge wedge, double tolerance);

    const ShapeInCell *cell = nullptr;
    const PolynomialMap *map = nullptr;
    const LineRule *line = nullptr;
    unsigned int ends = 0;
    std::vector<HalfSpace> walls;
    /** Points this near each other are one. */
    double slack = 0;
    EdgeRegion local, tiny;
    Workspace workspace;
  };

} // namespace isoquad::internal

#endif
