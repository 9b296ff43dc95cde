#include <isoquad/exceptions.h>

#include "io/image/formats.h"
#include "io/image/settings.h"
#include "io/text/scanner.h"

#include <boost/algorithm/string.hpp>

namespace isoquad::internal
{
  ImageFile
  open_meta_image(const std::string &path)
  {
    // The header ends with the line that tells where the data are.
    const std::string bytes = ByteStream(path).read_text(std::size_t{1} << 20U),
                      text = in_utf8(bytes);
    Scanner lines(text);
    lines.position = boost::ifind_first(text, "ElementDataFile").begin() - text.begin();
    lines.next_line();
    const Settings header(text.substr(0, lines.position));
    const double n_stated = header.number({"NDims"}, 0);
    const std::string data_file = header.text({"ElementDataFile"});
    if (!(n_stated >= 1 && n_stated <= 10) || data_file.empty())
      throw InputError("Its header needs the fields 'NDims', from 1 to 10, and 'ElementDataFile'.");

    ImageFile file;
    ScanGrid &grid = file.grid;
    const auto n = static_cast<std::size_t>(n_stated);
    std::vector<double> sizes = header.numbers({"DimSize"}, std::vector<double>(n)),
                        identity(n * n);
    const double n_channels = header.number({"ElementNumberOfChannels"}, 1);
    sizes.resize(std::max<std::size_t>(n, n_axes), 1);
    sizes.push_back(n_channels);
    set_sizes(file, sizes);
    for (std::size_t i = 0; i < n; ++i)
      identity[i * n + i] = 1;
    const std::vector<double> spacing = header.numbers({"ElementSpacing", "ElementSize"},
                                                       std::vector<double>(n, 1)),
                              origin =
                                header.numbers({"ElementOrigin", "Offset", "Position", "Origin"},
                                               std::vector<double>(n)),
                              directions = header.numbers(
                                {"ElementDirection", "TransformMatrix", "Rotation", "Orientation"},
                                identity);
    for (unsigned int i = 0; i < std::min<std::size_t>(n, n_axes); ++i)
      {
        grid.origin[i] = origin[i];
        for (unsigned int j = 0; j < std::min<std::size_t>(n, n_axes); ++j)
          grid.steps[i][j] = spacing[i] * directions[i * n + j];
      }
    file.type = SampleType::named(header.text({"ElementType"}));
    file.unit = boost::erase_all_copy(header.text({"DistanceUnits"}), "?");
    if (!header.is_set({"BinaryData"}, true) || boost::starts_with(data_file, "LIST") ||
        boost::contains(data_file, "%d") || boost::contains(data_file, "%0") ||
        (n_channels > 1 && static_cast<double>(file.n_layers) > n_channels))
      throw InputError("Its samples are text, lie in several files, or have both channels and "
                       "times. Save one volume as binary data.");

    const bool is_local = is_keyword(data_file, "local");
    PlainData data = {is_local ? path : data_file,
                      is_local ? lines.position + bytes.size() - text.size() : 0,
                      header.is_set({"CompressedData"}, false),
                      0,
                      header.is_set({"BinaryDataByteOrderMSB", "ElementByteOrderMSB"}, false),
                      n_channels > 1};
    if (const double skip = header.number({"HeaderSize"}, 0); skip < 0)
      data.skip.reset();
    else if (skip > 0)
      data.start = static_cast<std::uint64_t>(std::min(skip, 0x1p53));
    is_local ? attach_data(file, data) : attach_data_file(file, path, data);
    return file;
  }
} // namespace isoquad::internal
