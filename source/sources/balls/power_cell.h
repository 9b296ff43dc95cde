#ifndef isoquad_sources_balls_power_cell_h
#define isoquad_sources_balls_power_cell_h

#include "sources/balls/ball_surface.h"

#include <boost/container/static_vector.hpp>

namespace isoquad::internal
{
  /** The power of a point is its squared distance from a ball's center less the squared radius. The
   * point is counted from the middle of a box, and the axes along which that is flat are left out.
   */
  struct Power
  {
    double
    at(const Vector &y) const
    {
      const Vector offset = difference(seen(y), center);
      return dot(offset, offset) - square;
    }

    /** Without those axes. */
    Vector
    seen(const Vector &y) const
    {
      return {has(axes, 0) ? y[0] : 0, has(axes, 1) ? y[1] : 0, has(axes, 2) ? y[2] : 0};
    }

    Vector center;
    double square;
    Axes axes;
    /** Within the box: the error of a value, and the largest slope. */
    double noise, steepest;
  };

  /** The convex part of a box in which one ball has the least power. There the union of all balls
   * is that ball alone. Every sign that its construction needs is proved. */
  class PowerCell
  {
  public:
    /** The planes as bits: the faces of the box, and then one for each ball. */
    using Planes = std::uint32_t;
    static constexpr unsigned int n_faces = 2 * n_axes, most_balls = 26;

    struct Vertex
    {
      Vector y;
      /** The most that it is off. */
      double error;
      /** The three that meet in it. */
      Planes planes;
    };

    /** The cell is where normal * y + offset is negative. */
    struct Plane
    {
      double
      at(const Vector &y) const
      {
        return dot(normal, y) + offset;
      }

      Vector normal;
      double offset, noise, slope;
    };

    /** Builds the cell in the box from -half to half. False if a vertex is too near a plane to tell
     * its side. */
    bool
    build(const std::vector<Power> &powers, unsigned int own, const Vector &half);

    static bool
    share_edge(const Vertex &a, const Vertex &b)
    {
      const Planes both = a.planes & b.planes;
      return (both & (both - 1)) != 0;
    }

    /** None if the cell is empty. */
    std::vector<Vertex> vertices;
    boost::container::static_vector<Plane, n_faces + most_balls> planes;

  private:
    bool
    clip(unsigned int label);

    std::vector<Vertex> kept;
    std::vector<double> heights;
  };
} // namespace isoquad::internal

#endif
