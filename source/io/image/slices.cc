#include <isoquad/exceptions.h>

#include "io/image/formats.h"

namespace isoquad::internal
{
  ImageFile
  stack_slices(const std::vector<ImageFile> &slices)
  {
    ImageFile stack = slices[0];
    stack.data_files.clear();
    bool is_scaled_alike = true;
    for (const ImageFile &slice : slices)
      {
        if (slice.grid.sizes[2] > 1 || slice.grid.sizes != stack.grid.sizes ||
            slice.n_layers != stack.n_layers || slice.type.name() != stack.type.name())
          throw InputError("Its slice '" + slice.data_files[0] +
                           "' has several pages, or differs from the first in size or type.");
        stack.data_files.push_back(slice.data_files[0]);
        is_scaled_alike =
          is_scaled_alike && slice.slope == stack.slope && slice.intercept == stack.intercept;
      }
    stack.grid.dim = 3;
    stack.grid.sizes[2] = slices.size();
    // Slices that each have a scaling of their own, as those of PET do, give their grey values.
    if (!is_scaled_alike)
      std::tie(stack.type, stack.slope, stack.intercept) =
        std::tuple(SampleType::named("float64"), 1, 0);
    stack.read = [slices, is_scaled_alike](const GridBlock &block, const std::size_t layer,
                                           const ImageFile::RowSink &take) {
      const GridBlock own = {{block.first[0], block.first[1], 0},
                             {block.counts[0], block.counts[1], 1}};
      for (std::size_t k = block.first[2]; k < block.first[2] + block.counts[2]; ++k)
        try
          {
            if (is_scaled_alike)
              {
                slices[k].read(own, layer, take);
                continue;
              }
            // The level set at the level 0 is the negative of the grey value.
            std::vector<double> greys(own.counts[0] * own.counts[1]);
            read_samples(slices[k], own, layer).gather({}, own.counts, greys.data());
            std::transform(greys.begin(), greys.end(), greys.begin(), std::negate<>());
            for (std::size_t start = 0; start < greys.size(); start += own.counts[0])
              take(reinterpret_cast<const char *>(&greys[start]), sizeof(double));
          }
        catch (const InputError &error)
          {
            throw InputError("Its slice '" + slices[k].data_files[0] +
                             "' is unusable: " + error.what());
          }
    };
    return stack;
  }

  ImageFile
  stack_layers(const ImageFile &file, const std::string &path)
  {
    ImageFile slice = file;
    slice.n_layers = 1;
    slice.data_files = {path};
    std::vector<ImageFile> slices;
    for (std::size_t layer = 0; layer < file.n_layers; ++layer)
      slices.emplace_back(slice).read =
        [read = file.read, layer](const GridBlock &block, std::size_t,
                                  const ImageFile::RowSink &take) { read(block, layer, take); };
    ImageFile stack = stack_slices(slices);
    stack.data_files = file.data_files;
    return stack;
  }
} // namespace isoquad::internal
