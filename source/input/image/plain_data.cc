#include <isoquad/exceptions.h>

#include "input/image/byte_stream.h"
#include "input/image/formats.h"

#include <filesystem>
#include <regex>

namespace isoquad::internal
{
  namespace
  {
    void
    read_plain(const PlainData &data,
               const GridIndex &sizes,
               const std::size_t width,
               const GridBlock &block,
               const ImageFile::RowSink &take)
    {
      ByteStream stream(data.path, data.start, data.is_compressed);
      std::vector<char> row(block.counts[0] * width);
      const bool swaps =
        width > 1 && data.is_big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
      for (std::size_t k = block.first[2]; k < block.first[2] + block.counts[2]; ++k)
        for (std::size_t j = block.first[1]; j < block.first[1] + block.counts[1]; ++j)
          {
            stream.skip_to(data.skip.value_or(0) +
                           ((k * sizes[1] + j) * sizes[0] + block.first[0]) * width);
            stream.read(row.data(), row.size());
            for (std::size_t i = 0; i < row.size() && swaps; i += width)
              std::reverse(row.data() + i, row.data() + i + width);
            take(row.data());
          }
      if (data.is_compressed && block.counts == sizes && !stream.read_text(1).empty())
        throw InputError("Its compressed data hold more than the stated shape.");
    }

    /** An editor may have added a line end. */
    bool
    ends_at(const PlainData &data, const double end, const double stored)
    {
      return stored == end || (stored <= end + 2 &&
                               ByteStream(data.path, data.start + static_cast<std::uint64_t>(end))
                                   .read_text(2)
                                   .find_first_not_of("\r\n") == std::string::npos);
    }
  } // namespace

  void
  set_sizes(ScanGrid &grid, const std::vector<double> &sizes)
  {
    if (sizes.empty())
      throw InputError("It has no axes.");
    grid.dim = std::min<unsigned int>(sizes.size(), n_axes);
    for (std::size_t i = 0; i < sizes.size(); ++i)
      {
        if (!(sizes[i] >= 1 && sizes[i] <= ScanGrid::longest) || sizes[i] != std::floor(sizes[i]))
          throw InputError("It has " + to_text(sizes[i]) + " samples along axis " +
                           std::to_string(i + 1) + "; that must be a whole number from 1 to " +
                           std::to_string(ScanGrid::longest) + ".");
        if (i < n_axes)
          grid.sizes[i] = static_cast<std::size_t>(sizes[i]);
        else if (sizes[i] > 1)
          throw InputError(
            "It has more than three axes, as a series in time has. Save one volume of it.");
      }
  }

  void
  attach_data(ImageFile &file, const PlainData &given)
  {

    PlainData data = given;
    const GridIndex sizes = file.grid.sizes;
    const auto stored = static_cast<double>(ByteStream(data.path, data.start).stored_size);
    const double needed = static_cast<double>(sizes[0] * sizes[1]) *
                          static_cast<double>(sizes[2] * file.type.bytes),
                 skip = static_cast<double>(data.skip.value_or(0));
    if (!data.skip && data.is_compressed)
      throw InputError("Compressed data cannot be counted from the end of the file.");
    if (data.is_compressed
          ? skip + needed > best_deflate_ratio * stored
          : skip + needed > stored || (data.skip && !ends_at(data, skip + needed, stored)))
      throw InputError("The stated shape and type need " + to_text(needed) +
                       " bytes, but there are " +
                       to_text(data.is_compressed ? stored : std::max(stored - skip, 0.)) +
                       (data.is_compressed ? " compressed ones, which cannot hold that." : "."));
    data.skip = data.skip.value_or(static_cast<std::uint64_t>(std::max(stored - needed, 0.)));
    file.read = [data, sizes, width = file.type.bytes](const GridBlock &block,
                                                       const ImageFile::RowSink &take) {
      read_plain(data, sizes, width, block, take);
    };
  }

  void
  attach_data_file(ImageFile &file, const std::string &header_path, PlainData data)
  {
    if (std::regex_search(data.path.substr(0, 1000), std::regex("^LIST( |$)|%[0-9]{0,3}d")))
      throw InputError("Its data are in several files. Save them as one.");
    data.path = (std::filesystem::path(header_path).parent_path() / data.path).string();
    file.data_files.push_back(data.path);
    try
      {
        attach_data(file, data);
      }
    catch (const InputError &error)
      {
        throw InputError("Its data file '" + data.path + "' is unusable: " + error.what());
      }
  }
} // namespace isoquad::internal
