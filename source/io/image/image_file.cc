#include "io/image/image_file.h"

#include <isoquad/exceptions.h>

#include "io/text/scanner.h"

#include <boost/algorithm/string.hpp>

#include <cstring>
#include <filesystem>
#include <map>

namespace isoquad::internal
{
  namespace
  {
    bool
    is_dicom(const std::string &head)
    {
      return head.size() > 132 && head.compare(128, 4, "DICM") == 0;
    }

    ImageFile
    open_by_content(const std::string &path)
    {
      const std::string head = ByteStream(path).read_text(4096);
      if (is_dicom(head))
        return open_dicom({path});
      const auto starts_with = [&](const std::string_view mark) {
        return head.compare(0, mark.size(), mark) == 0;
      };
      if (starts_with("\x89PNG"))
        return open_png(path);
      if (starts_with("II*") || starts_with("II+") || starts_with({"MM\0*", 4}) ||
          starts_with({"MM\0+", 4}))
        return open_tiff(path);
      if (const bool is_gzip = starts_with("\x1f\x8b");
          nifti_version(is_gzip ? ByteStream(path, 0, true).read_text(4) : head) != 0)
        return open_nifti(path, is_gzip);
      const std::string text = in_utf8(head);
      if (boost::istarts_with(text, "NRRD"))
        return open_nrrd(path);
      if (boost::icontains(text, "NDims") || boost::icontains(text, "ElementType"))
        return open_meta_image(path);
      throw InputError(
        head.empty()
          ? "It is empty."
          : "It is none of NIfTI, NRRD, MetaImage, DICOM, TIFF and PNG. For raw data, name "
            "their header, or state the shape and type (raw_shape, --raw-shape).");
    }

    ImageFile
    open_raw(const std::string &path, const ImageHints &hints)
    {
      ImageFile file;
      set_sizes(file, hints.raw_shape);
      const bool is_big_endian = boost::iends_with(hints.raw_type, "be");
      file.type = SampleType::named(
        hints.raw_type.substr(0, hints.raw_type.size() - (is_big_endian ? 2 : 0)));
      attach_data(file, {path, 0, is_gzip_name(path), hints.raw_offset, is_big_endian});
      return file;
    }

    /** A name with each number padded, so that "slice9" comes before "slice10". */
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

    /** A DICOM series, or TIFF and PNG files that are the slices along z. */
    ImageFile
    open_folder(const std::string &path)
    {
      std::map<std::string, std::string> pictures;
      std::vector<std::string> series, stubs;
      std::error_code error;
      for (const std::filesystem::path &own : std::filesystem::directory_iterator(path, error))
        if (own.filename().string()[0] == '.' || !std::filesystem::is_regular_file(own, error))
          continue;
        else if (const std::string end = boost::to_lower_copy(own.extension().string());
                 end == ".tif" || end == ".tiff" || end == ".png")
          pictures[sorting_key(own.string())] = own.string();
        else if (const std::string head = ByteStream(own).read_text(256);
                 end == ".dcm" || is_dicom(head))
          series.push_back(own);
        else if (head.size() < 256 && head.find_first_not_of('\0') >= 128)
          stubs.push_back(own);
      // A failed copy leaves a file with no more than the blank start, named as the others are.
      for (const std::string &stub : stubs)
        if (!series.empty() && stub.size() == series[0].size())
          throw InputError("Its file '" + stub + "' is cut off.");
      std::sort(series.begin(), series.end());
      if (!series.empty())
        return open_dicom(series);
      if (pictures.size() < 2)
        throw InputError(
          error ? error.message() + "."
                : "It is a folder with no DICOM file, and fewer than two TIFF or PNG files.");
      std::vector<ImageFile> slices;
      for (const auto &[key, own] : pictures)
        try
          {
            slices.emplace_back(open_by_content(own)).data_files = {own};
          }
        catch (const InputError &cause)
          {
            throw InputError("Its slice '" + own + "' is unusable: " + cause.what());
          }
      return stack_slices(slices);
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

    /** An empty list of such samples. */
    template <std::size_t index = 0>
    Samples::Numbers
    list_of(const SampleType type)
    {
      if constexpr (index == std::variant_size_v<Samples::Numbers>)
        throw InputError("Its samples are " + type.name() +
                         "; integers may have 8, 16, 32 or 64 bits, and other numbers 32 or 64.");
      else
        {
          using Number = typename std::variant_alternative_t<index, Samples::Numbers>::value_type;
          constexpr SampleType::Kind kind =
            std::is_floating_point_v<Number>
              ? SampleType::floating_point
              : (std::is_signed_v<Number> ? SampleType::signed_integer
                                          : SampleType::unsigned_integer);
          return type.kind == kind && type.bytes == sizeof(Number)
                   ? Samples::Numbers(std::in_place_index<index>)
                   : list_of<index + 1>(type);
        }
    }

    [[noreturn]] void
    throw_for_scan(const std::string &path, const std::string &cause)
    {
      throw InputError("Cannot use the scan '" + path + "': " + cause);
    }
  } // namespace

  Samples
  read_samples(const ImageFile &file,
               const GridBlock &block,
               const std::optional<std::size_t> layer)
  {
    Samples samples = {block.counts, list_of(file.type), file.slope, file.intercept};
    std::visit(
      [&](auto &numbers) {
        // Memory is touched only as data arrive.
        constexpr std::size_t width = sizeof(numbers[0]);
        const std::size_t n = block.counts[0];
        numbers.reserve(n * block.counts[1] * block.counts[2]);
        file.read(block, layer.value_or(0), [&](const char *const row, const std::size_t step) {
          numbers.resize(numbers.size() + n);
          for (std::size_t i = 0; i < n; ++i)
            std::memcpy(&numbers[numbers.size() - n + i], row + i * step, width);
        });
        for (std::size_t other = 1, next = 0; other < file.n_layers && !layer; ++other, next = 0)
          file.read(block, other, [&](const char *const row, const std::size_t step) {
            for (std::size_t i = 0; i < n; ++i)
              if (std::memcmp(static_cast<const void *>(&numbers[next++]), row + i * step, width) !=
                  0)
                throw InputError("It has " + std::to_string(file.n_layers) +
                                 " channels, colours, times or layers, which differ. Choose one "
                                 "with --layer (ImageOptions::layer), counted from 0." +
                                 (file.grid.dim == 2
                                    ? " If they are slices, give three spacings with --spacing."
                                    : ""));
          });
      },
      samples.numbers);
    return samples;
  }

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
        if (hints.spacing.size() == 3 && file.grid.sizes[2] == 1 && file.n_layers > 1 &&
            !hints.layer)
          file = stack_layers(file, path);
        file.grid.settle();
        if (dim != 0 && file.grid.dim != dim)
          throw InputError("It has " + std::to_string(file.grid.dim) + " axes, but a shape in " +
                           std::to_string(dim) + "D is asked for.");
        if (!hints.spacing.empty())
          set_spacing(file.grid, hints.spacing);
        else if (file.lacks_slice_distance && file.grid.dim == 3)
          throw InputError("It states pixels of " + to_text(norm(file.grid.steps[0])) + " " +
                           file.unit +
                           ", but not the distance of its slices. Give all three with --spacing "
                           "(ImageOptions::spacing).");
        file.unit = hints.spacing.empty() ? file.unit : "";
        if (hints.layer.value_or(0) >= file.n_layers)
          throw InputError("It has " + std::to_string(file.n_layers) +
                           " layer(s), counted from 0.");
        file.layer = hints.layer;
        return file;
      }
    catch (const InputError &error)
      {
        throw_for_scan(path, error.what());
      }
  }

  std::string
  describe(const ImageFile &file, const Scan &scan)
  {
    std::string sizes, spacing;
    for (unsigned int i = 0; i < file.grid.dim; ++i)
      {
        sizes += (i > 0 ? " x " : "") + std::to_string(file.grid.sizes[i]);
        spacing += (i > 0 ? " x " : "") + to_rough_text(norm(file.grid.steps[i]), 6);
      }
    return sizes + " samples of " + file.type.name() +
           (file.n_layers > 1 ? " (layer " + std::to_string(file.layer.value_or(0)) + " of " +
                                  std::to_string(file.n_layers) + ")"
                              : "") +
           ", spaced " + spacing +
           (file.unit.empty() ? " (no unit)" : " " + printable(file.unit, 20)) +
           ", with values from " + to_rough_text(scan.range.lo, 6) + " to " +
           to_rough_text(scan.range.hi, 6) + ".";
  }

  Scan
  read_scan(const std::string &path, const ImageFile &file, const ScanRecipe &recipe)
  {
    try
      {
        return make_scan(file.grid, recipe, [&](const GridBlock &block) {
          return read_samples(file, block, file.layer);
        });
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
