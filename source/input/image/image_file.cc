#include "input/image/image_file.h"

#include <isoquad/exceptions.h>

#include "input/image/byte_stream.h"
#include "input/scanner.h"

#include <boost/algorithm/string.hpp>

#include <cstring>
#include <filesystem>
#include <map>

namespace isoquad::internal
{
  namespace
  {
    ImageFile
    open_by_content(const std::string &path)
    {
      const std::string head = ByteStream(path).read_text(4096);
      const auto starts_with = [&](const std::string_view mark) {
        return head.compare(0, mark.size(), mark) == 0;
      };
      if (starts_with("\x89PNG"))
        return open_png(path);
      if (starts_with("II*") || starts_with("II+") || starts_with({"MM\0*", 4}) ||
          starts_with({"MM\0+", 4}))
        return open_tiff(path);
      if (nifti_version(is_gzip(head) ? ByteStream(path, 0, true).read_text(4) : head) != 0)
        return open_nifti(path, is_gzip(head));
      const std::string text = in_utf8(head);
      if (boost::istarts_with(text, "NRRD"))
        return open_nrrd(path);
      if (boost::icontains(text, "NDims") || boost::icontains(text, "ElementType"))
        return open_meta_image(path);
      throw InputError(head.empty()
                         ? "It is empty."
                         : "It is none of NIfTI, NRRD, MetaImage, TIFF and PNG. For raw data, name "
                           "their header, or state the shape and type (raw_shape, --raw-shape).");
    }

    ImageFile
    open_raw(const std::string &path, const ImageHints &hints)
    {
      ImageFile file;
      set_sizes(file.grid, hints.raw_shape);
      const bool is_big_endian = boost::iends_with(hints.raw_type, "be");
      file.type = SampleType::named(
        hints.raw_type.substr(0, hints.raw_type.size() - (is_big_endian ? 2 : 0)));
      attach_data(file, {path, 0, boost::iends_with(path, ".gz"), hints.raw_offset, is_big_endian});
      return file;
    }

    /** With each number padded, so that "slice9" comes before "slice10". */
    std::string
    sorting_key(const std::string &name)
    {
      constexpr const char *digits = "0123456789";
      std::string key;
      for (std::size_t start = 0, stop = 0; start < name.size(); start = stop)
        {
          stop = std::min(name.find_first_not_of(digits, start), name.size());
          key.append(stop > start ? 20 - std::min<std::size_t>(stop - start, 20) : 0, '0');
          stop += stop == start ? 1 : 0;
          key.append(name, start, stop - start);
        }
      return key + name;
    }

    template <typename Call>
    auto
    for_slice(const std::string &path, const Call &call)
    {
      try
        {
          return call();
        }
      catch (const InputError &error)
        {
          throw InputError("Its slice '" + path + "' is unusable: " + error.what());
        }
    }

    /** The TIFF and PNG files in it are the slices along z. */
    ImageFile
    open_folder(const std::string &path)
    {
      std::map<std::string, std::string> paths;
      std::error_code error;
      for (const std::filesystem::path &own : std::filesystem::directory_iterator(path, error))
        if (const std::string end = boost::to_lower_copy(own.extension().string());
            (end == ".tif" || end == ".tiff" || end == ".png") && own.filename().string()[0] != '.')
          paths[sorting_key(own.string())] = own.string();
      if (paths.size() < 2)
        throw InputError(error ? error.message() + "."
                               : "It is a folder with fewer than two TIFF or PNG files.");
      std::vector<ImageFile> slices;
      ImageFile stack;
      for (const auto &entry : paths)
        for_slice(entry.second, [&] {
          const ImageFile &slice = slices.emplace_back(open_by_content(entry.second)),
                          &first = slices[0];
          if (slice.grid.sizes[2] > 1 || slice.grid.sizes != first.grid.sizes ||
              slice.type.kind != first.type.kind || slice.type.bytes != first.type.bytes)
            throw InputError("It has several pages, or differs from the first in size or type.");
          stack.data_files.push_back(entry.second);
        });
      std::tie(stack.grid, stack.type) = std::tie(slices[0].grid, slices[0].type);
      stack.grid.dim = 3;
      stack.grid.sizes[2] = slices.size();
      stack.read = [slices, names = stack.data_files](const GridBlock &block,
                                                      const ImageFile::RowSink &take) {
        for (std::size_t k = block.first[2]; k < block.first[2] + block.counts[2]; ++k)
          for_slice(names[k], [&] {
            slices[k].read(
              {{block.first[0], block.first[1], 0}, {block.counts[0], block.counts[1], 1}}, take);
          });
      };
      return stack;
    }

    void
    set_spacing(ScanGrid &grid, const std::vector<double> &spacing)
    {
      if (spacing.size() != 1 && spacing.size() != grid.dim)
        throw InputError("It has " + std::to_string(grid.dim) + " axes, but " +
                         std::to_string(spacing.size()) + " spacings are given.");
      for (unsigned int i = 0; i < grid.dim; ++i)
        {
          const double length = spacing[i % spacing.size()];
          if (!(length > 0 && length < largest))
            throw InputError("The given spacing " + to_text(length) +
                             " is not positive and finite.");
          grid.steps[i] = moved({}, length, normalized(grid.steps[i]));
        }
      grid.settle();
    }

    Samples
    read_samples(const ImageFile &file, const GridBlock &block)
    {
      Samples samples = {block.counts, file.type.make_list(), file.slope, file.intercept};
      std::visit(
        [&](auto &numbers) {
          // Memory is touched only as data arrive.
          const std::size_t n = block.counts[0];
          numbers.reserve(n * block.counts[1] * block.counts[2]);
          file.read(block, [&](const char *const row) {
            numbers.resize(numbers.size() + n);
            std::memcpy(&numbers[numbers.size() - n], row, n * sizeof(numbers[0]));
          });
        },
        samples.numbers);
      return samples;
    }

    [[noreturn]] void
    throw_for_scan(const std::string &path, const std::string &cause)
    {
      throw InputError("Cannot use the scan '" + path + "': " + cause);
    }
  } // namespace

  ImageFile
  open_image(const std::string &path, const unsigned int dim, const ImageHints &hints)
  {
    try
      {
        std::error_code ignored;
        ImageFile file =
          std::filesystem::is_directory(path, ignored)
            ? open_folder(path)
            : (hints.raw_shape.empty() ? open_by_content(path) : open_raw(path, hints));
        file.grid.settle();
        if (dim != 0 && file.grid.dim != dim)
          throw InputError("It has " + std::to_string(file.grid.dim) + " axes, but a shape in " +
                           std::to_string(dim) + "D is asked for.");
        if (!hints.spacing.empty())
          set_spacing(file.grid, hints.spacing);
        return file;
      }
    catch (const InputError &error)
      {
        throw_for_scan(path, error.what());
      }
  }

  Scan
  read_scan(const std::string &path, const ImageFile &file, const ScanRecipe &recipe)
  {
    try
      {
        return make_scan(file.grid, recipe,
                         [&](const GridBlock &block) { return read_samples(file, block); });
      }
    catch (const InputError &error)
      {
        throw_for_scan(path, error.what());
      }
    catch (const std::bad_alloc &)
      {
        throw_for_scan(path, "Its samples do not fit into memory. Load a window of it.");
      }
  }
} // namespace isoquad::internal
