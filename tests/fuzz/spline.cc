#include "exercise.h"
#include "io/spline/spline_file.h"
#include "sources/spline/spline_source.h"

int
LLVMFuzzerTestOneInput(const std::uint8_t *const data, const std::size_t size)
{
  using namespace isoquad::internal;
  try
    {
      const auto spline = std::make_shared<const TensorSpline>(
        parse_spline({reinterpret_cast<const char *>(data), size}));
      exercise(*make_shape(spline), spline->domain(), spline->dim);
    }
  catch (const isoquad::InputError &)
    {
      return 0;
    }
  return 0;
}
