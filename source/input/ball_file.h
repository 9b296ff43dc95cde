#ifndef isoquad_input_ball_file_h
#define isoquad_input_ball_file_h

#include "shape/pack/balls.h"

namespace isoquad::internal
{
  struct BallList
  {
    std::vector<Ball> balls;
    unsigned int dim = 0;
  };

  /**
   * A ball for each row: the coordinates of its center, its radius and perhaps a tag. A header may
   * name those columns in another order. If `dim` is 0, the table tells it. Throws an InputError.
   */
  BallList
  parse_balls(const std::string &bytes, unsigned int dim);

  /** The same from a file, which errors name. */
  BallList
  read_balls(const std::string &path, unsigned int dim);
} // namespace isoquad::internal

#endif
