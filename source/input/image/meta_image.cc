#include <isoquad/exceptions.h>

#include "input/image/formats.h"
#include "input/image/text_header.h"
#include "input/scanner.h"

namespace isoquad::internal
{
  ImageFile
  open_meta_image(const std::string &path)
  {
    const TextHeader header(path, '=', "ElementDataFile");
    const auto is_set = [&](const TextHeader::Names names, const char *const otherwise) {
      const std::string value = header.find(names).value_or(otherwise);
      const bool is_true = is_keyword(value, "true") || value == "1";
      if (!is_true && !is_keyword(value, "false") && value != "0")
        throw InputError(std::string("Its field '") + *names.begin() + "' is " +
                         quoted_word(value) + ", and neither True nor False.");
      return is_true;
    };
    ImageFile file;
    ScanGrid &grid = file.grid;
    const std::vector<double> sizes = header.sizes("NDims", "DimSize");
    set_sizes(grid, sizes);
    const std::size_t n = sizes.size();
    const std::vector<double> spacing = header.numbers({"ElementSpacing", "ElementSize"}, n),
                              origin = header.numbers({"Offset", "Position", "Origin"}, n),
                              directions = header.numbers(
                                {"TransformMatrix", "Rotation", "Orientation"}, n * n);
    for (unsigned int i = 0; i < grid.dim; ++i)
      {
        grid.origin[i] = origin.empty() ? 0 : origin[i];
        for (unsigned int j = 0; j < grid.dim && !directions.empty(); ++j)
          grid.steps[i][j] = directions[i * n + j];
        grid.steps[i] = moved({}, spacing.empty() ? 1 : spacing[i], grid.steps[i]);
      }
    if (header.count({"ElementNumberOfChannels"}).value_or(1) != 1)
      throw InputError("It has several channels. Save one value for each voxel.");
    if (!is_set({"BinaryData"}, "true"))
      throw InputError("Its samples are text. Save them as binary data.");
    file.type = SampleType::named(header.text({"ElementType"}));

    const std::string data_file = header.text({"ElementDataFile"});
    const bool is_local = is_keyword(data_file, "local");
    PlainData data = {is_local ? path : data_file, is_local ? header.end : 0,
                      is_set({"CompressedData"}, "false")};
    data.is_big_endian = is_set({"BinaryDataByteOrderMSB", "ElementByteOrderMSB"}, "false");
    if (const std::int64_t skip = header.count({"HeaderSize"}).value_or(0); skip < 0)
      data.skip.reset();
    else if (skip > 0)
      data.start = skip;
    is_local ? attach_data(file, data) : attach_data_file(file, path, data);
    return file;
  }
} // namespace isoquad::internal
