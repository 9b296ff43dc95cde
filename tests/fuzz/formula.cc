#include "exercise.h"
#include "formula/parser.h"
#include "sources/formula/formula_surface.h"

int
LLVMFuzzerTestOneInput(const std::uint8_t *const data, const std::size_t size)
{
  using namespace isoquad::internal;
  try
    {
      exercise(*make_shape(parse_formula({reinterpret_cast<const char *>(data), size}, 2)),
               {{{-1, 1}, {0, 2}, {0, 0}}}, 2);
    }
  catch (const isoquad::InputError &)
    {
      return 0;
    }
  return 0;
}
