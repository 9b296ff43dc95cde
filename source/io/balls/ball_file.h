#ifndef isoquad_io_balls_ball_file_h
#define isoquad_io_balls_ball_file_h

#include "sources/balls/balls.h"

namespace isoquad::internal
{
  struct BallList
  {
    std::vector<Ball> balls;
    unsigned int dim = 0;
    /** How the file was understood, in a sentence. */
    std::string description;
  };

  /** What the caller knows of a table of balls. */
  struct BallHints
  {
    /** 0 if the table is to tell it. */
    unsigned int dim = 0;
    /** If not empty: the names of the columns, between commas. */
    std::string columns{};
    /** Which time step of a LAMMPS dump, from 0. */
    std::optional<std::size_t> layer = std::nullopt;
  };

  /** A ball for each row: the coordinates of its center, its radius and perhaps a tag. A header may
   * name those columns in another order. Throws an InputError. */
  BallList
  parse_balls(const std::string &bytes, const BallHints &hints);

  /** Parses a file, which errors name. */
  BallList
  read_balls(const std::string &path, const BallHints &hints);
} // namespace isoquad::internal

#endif
