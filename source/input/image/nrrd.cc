#include <isoquad/exceptions.h>

#include "input/image/byte_stream.h"
#include "input/image/formats.h"
#include "input/image/text_header.h"
#include "input/scanner.h"

#include <boost/algorithm/string.hpp>

namespace isoquad::internal
{
  namespace
  {
    /** For a header that names no space. */
    void
    place_by_spacings(const TextHeader &header, const std::size_t n, ScanGrid &grid)
    {
      const std::vector<double> spacings = header.numbers({"spacings"}, n),
                                mins = header.numbers({"axis mins"}, n),
                                maxs = header.numbers({"axis maxs"}, n);
      const std::vector<std::string> centers =
        words_of_value(header.find({"centers", "centerings"}).value_or(""));
      const auto has_entry = [](const std::vector<double> &list, const unsigned int i) {
        return !list.empty() && !std::isnan(list[i]);
      };
      for (unsigned int i = 0; i < grid.dim; ++i)
        {
          const bool is_node = i < centers.size() && is_keyword(centers[i], "node");
          double &step = grid.steps[i][i];
          if (has_entry(spacings, i))
            step = spacings[i];
          else if (has_entry(mins, i) && has_entry(maxs, i))
            step = (maxs[i] - mins[i]) / static_cast<double>(grid.sizes[i] - (is_node ? 1 : 0));
          grid.origin[i] = has_entry(mins, i) ? mins[i] + (is_node ? 0 : 0.5 * step) : 0;
        }
    }

    void
    place_in_space(const TextHeader &header, const std::size_t n, ScanGrid &grid)
    {
      const std::vector<std::string> kinds = words_of_value(header.find({"kinds"}).value_or(""));
      for (std::size_t i = 0; i < std::min<std::size_t>(kinds.size(), grid.dim); ++i)
        if (grid.sizes[i] > 1 && !is_keyword(kinds[i], "domain") &&
            !is_keyword(kinds[i], "space") && !is_keyword(kinds[i], "none") && kinds[i] != "???")
          throw InputError("One of its axes is of the kind " + quoted_word(kinds[i]) +
                           ". Save one value for each voxel.");
      const std::vector<std::string> units =
        words_of_value(header.find({"space units", "units"}).value_or(""));
      if (std::adjacent_find(units.begin(), units.end(), std::not_equal_to<>()) != units.end())
        throw InputError("Its axes have different units. Give all lengths in one.");
      const std::optional<std::string> directions = header.find({"space directions"});
      if (!directions)
        place_by_spacings(header, n, grid);
      else if (boost::icontains(*directions, "none"))
        throw InputError(
          "One of its axes has no direction in space. Save one value for each voxel.");
      const std::size_t n_coordinates = std::clamp<std::size_t>(
        directions ? words_of_value(*directions).size() / n
                   : words_of_value(header.find({"space origin"}).value_or("")).size(),
        grid.dim, 4);
      const std::vector<double> steps = header.numbers({"space directions"}, n * n_coordinates),
                                origin = header.numbers({"space origin"}, n_coordinates);
      for (std::size_t j = 0; j < std::min<std::size_t>(n_coordinates, n_axes); ++j)
        {
          grid.origin[j] = origin.empty() ? grid.origin[j] : origin[j];
          for (unsigned int i = 0; i < grid.dim && directions; ++i)
            grid.steps[i][j] = steps[i * n_coordinates + j];
        }
    }
  } // namespace

  ImageFile
  open_nrrd(const std::string &path)
  {
    const TextHeader header(path, ':', nullptr);
    ImageFile file;
    const std::vector<double> sizes = header.sizes("dimension", "sizes");
    set_sizes(file.grid, sizes);
    place_in_space(header, sizes.size(), file.grid);
    file.type = SampleType::named(header.text({"type"}));

    const std::optional<std::string> data_file = header.find({"data file"});
    PlainData data = {data_file.value_or(path), data_file ? 0 : header.end};
    const std::string encoding = header.text({"encoding"}),
                      endian = file.type.bytes > 1 ? header.text({"endian"}) : "little";
    data.is_compressed = is_keyword(encoding, "gzip") || is_keyword(encoding, "gz");
    if (!data.is_compressed && !is_keyword(encoding, "raw"))
      throw InputError("Its encoding is " + quoted_word(encoding) + ". Save it as raw or gzip.");
    data.is_big_endian = is_keyword(endian, "big");
    if (!data.is_big_endian && !is_keyword(endian, "little"))
      throw InputError("Its field 'endian' is " + quoted_word(endian) +
                       ", and neither little nor big.");
    if (header.count({"line skip"}).value_or(0) != 0)
      throw InputError("It has a 'line skip'. Give that as a 'byte skip'.");
    const std::int64_t skip = header.count({"byte skip"}).value_or(0);
    data.skip = skip < 0 ? std::nullopt : std::optional<std::uint64_t>(skip);
    data_file ? attach_data_file(file, path, data) : attach_data(file, data);
    return file;
  }
} // namespace isoquad::internal
