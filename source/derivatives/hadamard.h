#ifndef isoquad_derivatives_hadamard_h
#define isoquad_derivatives_hadamard_h

#include <isoquad/report.h>

#include "derivatives/edge_finder.h"
#include "derivatives/speeds.h"

// Hadamard's formulas: the derivative of an integral over a moving shape is a sum over points of
// its boundary, of factors times the normal speed there and times the slope of that speed.
namespace isoquad::internal
{
  /** What was met on the way to a derivative that callers must know of. */
  struct MotionFindings
  {
    /** Keeps the first reason. */
    void
    note_unproved(const std::string &message)
    {
      if (std::exchange(report.certified, false))
        report.message = message;
    }

    /** After a search for edges in a cell with this map, which may be null. */
    void
    note_edges(const EdgeFinder &finder, const PolynomialMap *map, unsigned int dim);

    Report report;
    /** Set if the derivative holds for one direction of change at most. */
    bool is_one_sided = false;
  };

  /** The factors of the normal speed at a point, and of its gradient along the boundary. */
  struct SpeedFactors
  {
    double
    times(const Rate &speed) const
    {
      return of_value * speed.value + dot(of_gradient, speed.gradient);
    }

    double of_value;
    Vector of_gradient{};
  };

  /** A point of a rule on the boundary, or on one side of an edge, in real space. */
  struct BoundarySample
  {
    bool
    is_on_edge() const
    {
      return inward != Vector{};
    }

    /** Whether it stands for no more than a sliver that rounding left, in a cell of this size. What
     * is found there tells nothing. */
    bool
    is_rounding_sliver(double size, unsigned int dim) const;

    /**
     * Finds how the boundary moves here, and sets `curvature`.
     *
     * @param size Of the cell.
     * @param is_in_mesh_end Whether a boundary that moves here leaves the mesh.
     */
    void
    measure(SpeedProbe &probe,
            double size,
            unsigned int dim,
            bool is_in_mesh_end,
            BoundaryMotion &motion,
            MotionFindings &findings);

    /** The factors in the derivative of the integral over the inside, of a function with this
     * value. */
    SpeedFactors
    in_volume_integral(const double value) const
    {
      return {weight * value};
    }

    /** The factors in the derivative of the integral over the boundary, of a function with this
     * value and these derivatives by the point and by the normal. */
    SpeedFactors
    in_surface_integral(const double value,
                        const Vector &gradient = {},
                        const Vector &by_normal = {}) const
    {
      return {weight * (dot(gradient, normal) + curvature * value), moved({}, -weight, by_normal)};
    }

    /** The factors in the derivative of the integral over the boundary, where that ends on the wall
     * of a cell. */
    SpeedFactors
    at_wall(double value) const;

    Vector x, normal;
    double weight;
    Tag tag;
    /** On an edge: the way into this side. Otherwise zero. */
    Vector inward{};
    /** Where the side ends on a wall of the cell: the normal of that, pointing out. */
    Vector wall_normal{};
    /** The divergence of the normal. */
    double curvature = 0;
  };

  /** One side of a point of an edge. */
  inline BoundarySample
  sample_of(const EdgePoint &point, const unsigned int side)
  {
    return {point.x,
            point.sides[side].normal,
            point.weight,
            point.sides[side].tag,
            point.sides[side].inward,
            moved({}, side == 0 ? 1 : -1, point.wall_normal)};
  }

  /** The factors for each side of a kink, in the derivative of the integral over the boundary of a
   * function with these values there. */
  std::array<SpeedFactors, 2>
  at_kink(const EdgePoint &point, const std::array<double, 2> &values);
} // namespace isoquad::internal

#endif
