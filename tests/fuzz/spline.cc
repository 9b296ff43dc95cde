#include "exercise.h"
#include "input/spline_file.h"
#include "shape/spline/spline_branch.h"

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
