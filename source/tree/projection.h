#ifndef isoquad_tree_projection_h
#define isoquad_tree_projection_h

#include "region/surface.h"

#include <functional>

namespace isoquad::internal
{
  /** A point of a zero set, and the shape of that set there. */
  struct Projection
  {
    Vector x;
    /** The distance from the point that was projected; negative if that is inside. */
    double distance;
    Vector normal;
    /** The derivative of the normal along the set. */
    Matrix curvature;
  };

  /** The derivative of the unit normal along the level set through a point. */
  Matrix
  curvature_of(const Jet &jet);

  /** When Newton's method ends: with a step of at most `length`, plus `share` of the distance. */
  struct Convergence
  {
    double length, share;
    unsigned int most_steps;
  };

  /** A point of the zero set whose distance from `start` is a local minimum. Throws an InputError
   * if none is found. */
  Projection
  project(const std::function<Jet(const Vector &)> &function,
          const Vector &start,
          unsigned int dim,
          const Convergence &convergence);
} // namespace isoquad::internal

#endif
