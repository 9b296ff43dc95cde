#ifndef isoquad_sources_balls_balls_h
#define isoquad_sources_balls_balls_h

#include "sources/balls/ball_surface.h"
#include "tree/shape_tree.h"

namespace isoquad::internal
{
  constexpr std::size_t most_balls = 10'000'000;

  /** Why a ball is unusable, or empty. */
  std::string
  flaw_of(const Ball &ball);

  /** The least box that holds them. */
  Box
  bounds_of(const std::vector<Ball> &balls, unsigned int dim);

  /** Appends the copies, whole periods of the box away along these axes, that reach into it.
   * `frame` takes the box to the space of the balls. */
  void
  add_periodic_images(std::vector<Ball> &balls, const Box &box, Axes axes, const Motion &frame);

  /**
   * The union of balls. Its value is the least of the signed distances from their spheres. Of equal
   * balls the first counts. Throws an InputError if there is none, or one has a flaw.
   */
  TreePointer
  balls_tree(std::vector<Ball> balls, unsigned int dim);
} // namespace isoquad::internal

#endif
