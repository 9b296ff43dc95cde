#include <isoquad/exceptions.h>

#include "io/balls/ball_file.h"
#include "sources/balls/balls.h"

#include "exercise.h"

int
LLVMFuzzerTestOneInput(const std::uint8_t *const data, const std::size_t size)
{
  using namespace isoquad::internal;
  try
    {
      const BallList list = parse_balls({reinterpret_cast<const char *>(data), size}, {0});
      exercise(*balls_tree(list.balls, list.dim)->shape(), bounds_of(list.balls, list.dim),
               list.dim);
    }
  catch (const isoquad::InputError &)
    {
      return 0;
    }
  return 0;
}
