#include <isoquad/exceptions.h>

#include "io/image/image_file.h"

#include <fstream>

#include "../support/scratch.h"
#include "exercise.h"
#include "sources/spline/spline_primitive.h"

int
LLVMFuzzerTestOneInput(const std::uint8_t *const data, const std::size_t size)
{
  using namespace isoquad::internal;
  static const tests::Scratch scratch;
  const std::string path = scratch.path + "/scan";
  std::ofstream(path, std::ios::binary)
    .write(reinterpret_cast<const char *>(data), static_cast<std::streamsize>(size));
  try
    {
      const ImageFile file = open_image(path, 0, {});
      const GridIndex &sizes = file.grid.sizes;
      if (sizes[0] * sizes[1] > 4096 || sizes[0] * sizes[1] * sizes[2] > 4096)
        return 0;
      const Scan scan = read_scan(path, file, {20.5, false, 1, false, {}});
      exercise(*spline_tree(scan.spline)->shape(), scan.grid.domain(), scan.grid.dim);
    }
  catch (const isoquad::InputError &)
    {
      return 0;
    }
  return 0;
}
