#include "exercise.h"
#include "io/solid/solid_file.h"
#include "sources/solid/solid_source.h"

int
LLVMFuzzerTestOneInput(const std::uint8_t *const data, const std::size_t size)
{
  using namespace isoquad::internal;
  try
    {
      SolidRecipe recipe;
      recipe.close_holes = true;
      const auto solid =
        build_solid(parse_surface({reinterpret_cast<const char *>(data), size}, ""), recipe).solid;
      exercise(*make_shape(solid), solid->boundary.bounds(), solid->boundary.dim);
    }
  catch (const isoquad::InputError &)
    {
      return 0;
    }
  return 0;
}
