#include <isoquad/exceptions.h>

#include "io/image/formats.h"
#include "io/text/scanner.h"

#include <boost/algorithm/string.hpp>

#include <filesystem>

namespace isoquad::internal
{
  SampleType
  SampleType::named(const std::string &name)
  {
    // MetaImage's long has 32 bits on every machine.
    std::string word = boost::to_lower_copy(name);
    for (const auto &[from, to] : {std::pair("met_", ""),
                                   {"long_long", "int64"},
                                   {"long", "int"},
                                   {"short", "int16"},
                                   {"char", "int8"},
                                   {"double", "float64"}})
      boost::replace_all(word, from, to);
    for (const Kind kind : {unsigned_integer, signed_integer, floating_point})
      for (std::size_t bytes = kind == floating_point ? 4 : 1; bytes <= 8; bytes *= 2)
        if (const SampleType type = {kind, bytes};
            type.name() == word || type.name() == word + "32")
          return type;
    throw InputError("The type " + quoted_word(name) +
                     " of its samples is none of uint8, int8, uint16, int16, uint32, int32, "
                     "uint64, int64, float32 and float64.");
  }

  void
  set_sizes(ImageFile &file, const std::vector<double> &sizes)
  {
    if (sizes.empty())
      throw InputError("It has no axes.");
    file.grid.dim = std::min<unsigned int>(sizes.size(), n_axes);
    file.n_layers = 1;
    for (std::size_t i = 0; i < sizes.size(); ++i)
      {
        if (!(sizes[i] >= 1 &&
              sizes[i] * static_cast<double>(file.n_layers) <= ScanGrid::longest) ||
            sizes[i] != std::floor(sizes[i]))
          throw InputError("It has " + to_text(sizes[i]) + " samples along axis " +
                           std::to_string(i + 1) + "; that must be a whole number from 1 to " +
                           std::to_string(ScanGrid::longest) + ".");
        (i < n_axes ? file.grid.sizes[i] : file.n_layers) =
          file.n_layers * static_cast<std::size_t>(sizes[i]);
      }
  }

  void
  set_units(ImageFile &file, const std::array<std::string, n_axes> &units)
  {
    file.unit = units[0];
    for (unsigned int i = 1; i < n_axes; ++i)
      if (!units[i].empty() && units[i] != file.unit)
        {
          const double factor = metres_in(units[i]).value_or(not_a_number) /
                                metres_in(file.unit).value_or(not_a_number);
          if (std::isnan(factor))
            throw InputError("Its axes have different units, " + quoted_word(file.unit) + " and " +
                             quoted_word(units[i]) + ". Give all lengths in one.");
          file.grid.origin[i] *= factor;
          for (unsigned int axis = 0; axis < file.grid.dim; ++axis)
            file.grid.steps[axis][i] *= factor;
        }
  }

  void
  read_rows(const ImageFile &file,
            const bool is_interleaved,
            const GridBlock &block,
            const std::size_t layer,
            const std::function<const char *(std::uint64_t, std::size_t)> &samples_at,
            const ImageFile::RowSink &take)
  {
    const GridIndex &sizes = file.grid.sizes;
    const std::size_t step = is_interleaved ? file.n_layers : 1,
                      start = layer * (is_interleaved ? 1 : sizes[0] * sizes[1] * sizes[2]);
    for (std::size_t k = block.first[2]; k < block.first[2] + block.counts[2]; ++k)
      for (std::size_t j = block.first[1]; j < block.first[1] + block.counts[1]; ++j)
        take(samples_at(start + ((k * sizes[1] + j) * sizes[0] + block.first[0]) * step,
                        (block.counts[0] - 1) * step + 1),
             step * file.type.bytes);
  }

  void
  attach_data(ImageFile &file, PlainData data)
  {
    const GridIndex sizes = file.grid.sizes;
    const auto stored = static_cast<double>(ByteStream(data.path, data.start).stored_size);
    const double needed = static_cast<double>(sizes[0] * sizes[1]) *
                          static_cast<double>(sizes[2] * file.type.bytes * file.n_layers),
                 skip = static_cast<double>(data.skip.value_or(0));
    if (!data.skip && data.is_compressed)
      throw InputError("Compressed data cannot be counted from the end of the file.");
    // An editor may have added a line end.
    const auto ends_there = [&] {
      return ByteStream(data.path, data.start + static_cast<std::uint64_t>(skip + needed))
                 .read_text(3)
                 .find_first_not_of("\r\n") == std::string::npos &&
             stored <= skip + needed + 2;
    };
    if (data.is_compressed
          ? skip + needed > best_deflate_ratio * stored
          : skip + needed > stored || (data.skip && !data.has_trailer && !ends_there()))
      throw InputError("The stated shape and type need " + to_text(needed) +
                       " bytes, but there are " +
                       to_text(data.is_compressed ? stored : std::max(stored - skip, 0.)) +
                       (data.is_compressed ? " compressed ones, which cannot hold that." : "."));
    const std::uint64_t first_byte =
      data.skip.value_or(static_cast<std::uint64_t>(std::max(stored - needed, 0.)));

    file.read = [data, file, first_byte, needed](const GridBlock &block, const std::size_t layer,
                                                 const ImageFile::RowSink &take) {
      ByteStream stream(data.path, data.start, data.is_compressed);
      const std::size_t width = file.type.bytes;
      std::vector<char> row;
      const auto samples_at = [&](const std::uint64_t first, const std::size_t n) {
        row.resize(n * width);
        stream.skip_to(first_byte + first * width);
        stream.read(row.data(), row.size());
        for (std::size_t i = 0; i < row.size() && data.is_big_endian != machine_is_big_endian;
             i += width)
          std::reverse(row.data() + i, row.data() + i + width);
        return row.data();
      };
      read_rows(file, data.is_interleaved, block, layer, samples_at, take);
      // Reading to the end also checks the sum.
      if (data.is_compressed && block.counts == file.grid.sizes)
        if (stream.skip_to(first_byte + static_cast<std::uint64_t>(needed));
            !stream.read_text(1).empty())
          throw InputError("Its compressed data hold more than the stated shape.");
    };
  }

  void
  attach_data_file(ImageFile &file, const std::string &header_path, PlainData data)
  {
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
