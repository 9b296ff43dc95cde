#include <isoquad/exceptions.h>

#include "io/image/formats.h"

#ifdef ISOQUAD_WITH_TIFF
#  include <tiffio.h>
#endif

namespace isoquad::internal
{
#ifdef ISOQUAD_WITH_TIFF
  namespace
  {
    class TiffReader
    {
    public:
      explicit TiffReader(const std::string &path)
        : path(path)
      {
        const std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)> options(
          TIFFOpenOptionsAlloc(), TIFFOpenOptionsFree);
        TIFFOpenOptionsSetErrorHandlerExtR(options.get(), keep_message, &error);
        TIFFOpenOptionsSetWarningHandlerExtR(options.get(), keep_message, &warning);
        // Mapping the file would count all of it as this process's memory.
        owner.reset(tiff = TIFFOpenExt(path.c_str(), "rm", options.get()));
        check(tiff != nullptr && error.empty());
      }

      ImageFile
      describe()
      {
        const Layout first = layout();
        const auto [width, height, bits, format, n_samples] = first;
        if (format > SAMPLEFORMAT_IEEEFP || (bits % 8 != 0 && 8 % bits != 0) ||
            field<std::uint32_t>(TIFFTAG_IMAGEDEPTH, 1) > 1 ||
            field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, 0) > PHOTOMETRIC_MASK)
          throw InputError("Its samples are complex, have " + std::to_string(bits) +
                           " bits or an unusual colour space, or a page has a depth. Save it as "
                           "grey slices of 8, 16 or 32 bits.");
        ImageFile file;
        file.type = {format == SAMPLEFORMAT_IEEEFP
                       ? SampleType::floating_point
                       : (format == SAMPLEFORMAT_INT ? SampleType::signed_integer
                                                     : SampleType::unsigned_integer),
                     (bits + 7U) / 8};
        set_sizes(file, {1. * width, 1. * height, 1, 1. * n_samples});
        const Vector resolution = {field<float>(TIFFTAG_XRESOLUTION, 0),
                                   field<float>(TIFFTAG_YRESOLUTION, 0), 0};

        // Dots per inch are meant for printers, unless the description gives their unit.
        const std::string description = field<const char *>(TIFFTAG_IMAGEDESCRIPTION, "");
        const TiffWriter writer = writer_of(description);
        if (states_unit(description) ||
            (resolution[0] > 0 &&
             field<std::uint16_t>(TIFFTAG_RESOLUTIONUNIT, 0) == RESUNIT_CENTIMETER))
          {
            for (const unsigned int i : {0, 1})
              file.grid.steps[i][i] = resolution[i] > 0 ? 1 / resolution[i] : 1;
            std::tie(file.unit, file.lacks_slice_distance) = std::pair("cm", true);
          }
        PageAxes axes = read_tiff_description(description, file);
        const PlainData contiguous = {
          path, TIFFGetStrileOffset(tiff, 0), false, 0, TIFFIsBigEndian(tiff) != 0, false, true};
        const bool is_plain =
          field<std::uint16_t>(TIFFTAG_COMPRESSION, COMPRESSION_NONE) == COMPRESSION_NONE &&
          TIFFIsTiled(tiff) == 0 && n_samples == 1 && bits >= 8;
        std::uint16_t n_extra = 0, *kinds = nullptr;
        TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &n_extra, &kinds);
        const std::size_t n_channels = std::max<std::size_t>(
          1, n_samples -
               (n_extra == 1 && (kinds[0] != EXTRASAMPLE_UNSPECIFIED || n_samples == 4) ? 1 : 0));

        double n_pages = 1, n_stated = 1, n_slices = 1, slice_step = 1;
        for (; next_page(); ++n_pages)
          if (layout() != first)
            throw InputError("Its page " + to_text(n_pages + 1) +
                             " differs from the first in size or type.");
        // A stack that tifffile has written in parts states the first of them.
        if (writer == TiffWriter::tifffile && axes.size() == 1 && axes[0].first == 'Z' &&
            axes[0].second < n_pages)
          axes.clear();
        for (const auto &[letter, length] : axes.empty() ? PageAxes{{'Z', n_pages}} : axes)
          {
            std::tie(n_slices, slice_step) =
              letter == 'Z' ? std::pair(length, n_stated) : std::pair(n_slices, slice_step);
            n_stated *= length;
          }
        // Beyond 4 GB, ImageJ lists only the first page. A file of an OME series holds one of those
        // that it states.
        const bool is_unlisted =
          n_pages == 1 && n_stated > 1 && is_plain && writer != TiffWriter::ome && slice_step == 1;
        if (n_pages == 1 && n_stated == n_slices && writer == TiffWriter::ome)
          n_stated = n_slices = 1;
        if (n_stated != n_pages && !is_unlisted)
          throw InputError("It states " + to_text(n_stated) + " pages, but lists " +
                           to_text(n_pages) + ". Save it as one stack, as BigTIFF if it is large.");
        set_sizes(file, {1. * width, 1. * height, n_slices, n_stated / n_slices,
                         static_cast<double>(n_channels)});
        file.read = [path = path, n_channels, step = static_cast<std::size_t>(slice_step),
                     n = file.grid.sizes[2]](const GridBlock &block, const std::size_t layer,
                                             const ImageFile::RowSink &take) {
          TiffReader reader(path);
          const std::size_t first_page =
            layer / n_channels % step + layer / n_channels / step * step * n;
          for (std::size_t page = 0, k = block.first[2]; k < block.first[2] + block.counts[2]; ++k)
            {
              for (; page < first_page + k * step; ++page)
                reader.check(reader.next_page());
              reader.read_page(block, layer % n_channels, take);
            }
        };
        if (is_unlisted)
          attach_data(file, contiguous);
        return file;
      }

    private:
      /** What all pages of a stack share: width, height, bits, the format of a sample, and samples
       * a pixel. */
      using Layout =
        std::tuple<std::uint32_t, std::uint32_t, std::uint16_t, std::uint16_t, std::uint16_t>;

      static int
      keep_message(
        TIFF *, void *const target, const char *, const char *const format, va_list arguments)
      {
        std::array<char, 200> text{};
        if (std::string &kept = *static_cast<std::string *>(target);
            kept.empty() && std::vsnprintf(text.data(), text.size(), format, arguments) > 0)
          kept = text.data();
        return 1;
      }

      void
      check(const bool holds) const
      {
        if (!holds)
          throw InputError(
            "It is cut off or no valid TIFF file: " + (error.empty() ? warning : error) + ".");
      }

      template <typename Value>
      Value
      field(const ttag_t tag, Value otherwise) const
      {
        TIFFGetField(tiff, tag, &otherwise);
        return otherwise;
      }

      /** Thumbnails are passed over. False after the last. */
      bool
      next_page()
      {
        do
          {
            if (TIFFLastDirectory(tiff) != 0)
              return false;
            warning.clear();
            check(TIFFReadDirectory(tiff) == 1 && error.empty());
          }
        while ((field<std::uint32_t>(TIFFTAG_SUBFILETYPE, 0) & FILETYPE_REDUCEDIMAGE) != 0);
        return true;
      }

      /** Throws if the file cannot hold the page in hand. */
      Layout
      layout() const
      {
        // No method of TIFF does better than that on more than a blank page.
        const double best_ratio =
          field<std::uint16_t>(TIFFTAG_COMPRESSION, COMPRESSION_NONE) == COMPRESSION_NONE ? 1
                                                                                          : 0x1p16;
        const auto height = field<std::uint32_t>(TIFFTAG_IMAGELENGTH, 0);
        if (static_cast<double>(TIFFScanlineSize64(tiff)) * height >
            best_ratio * static_cast<double>(file_size))
          throw InputError("Its " + std::to_string(file_size) +
                           " bytes cannot hold a page of the stated shape.");
        return {field<std::uint32_t>(TIFFTAG_IMAGEWIDTH, 0), height,
                std::max<std::uint16_t>(1, field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE, 1)),
                field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT),
                field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1)};
      }

      /** A strip is a tile that is as wide as the page. */
      void
      read_page(const GridBlock &block, const std::uint16_t channel, const ImageFile::RowSink &take)
      {
        const auto [page_width, page_height, bits, format, n_samples] = layout();
        const bool is_tiled = TIFFIsTiled(tiff) != 0,
                   is_planar =
                     field<std::uint16_t>(TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE;
        const std::size_t width = field(TIFFTAG_TILEWIDTH, page_width),
                          height = field(is_tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP,
                                         page_height);
        const tmsize_t size = is_tiled ? TIFFTileSize(tiff) : TIFFStripSize(tiff);
        check(width > 0 && height > 0 && size > 0);
        if (size > tmsize_t{1} << 30U)
          throw InputError("Its strips or tiles are larger than the limit of 1 GiB.");
        std::vector<unsigned char> tile(size);
        std::vector<char> band;
        const std::size_t bytes = (bits + 7) / 8, pixel_bits = bits * (is_planar ? 1 : n_samples),
                          stride = (width * pixel_bits + 7) / 8, length = block.counts[0] * bytes,
                          right = block.first[0] + block.counts[0],
                          bottom = block.first[1] + block.counts[1];
        for (std::size_t top = block.first[1], next = 0; top < bottom; top = next)
          {
            next = std::min(bottom, (top / height + 1) * height);
            band.resize((next - top) * length);
            for (std::size_t left = block.first[0], stop = 0; left < right; left = stop)
              {
                stop = std::min(right, (left / width + 1) * width);
                const tmsize_t got =
                  is_tiled ? TIFFReadTile(tiff, tile.data(), left, top, 0, channel)
                           : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, channel),
                                                  tile.data(), size);
                check(error.empty() &&
                      got >= static_cast<tmsize_t>(((next - 1) % height + 1) * stride));
                for (std::size_t j = top; j < next; ++j)
                  {
                    char *sample = &band[(j - top) * length + (left - block.first[0]) * bytes];
                    for (std::size_t i = left, bit = 8 * (j % height) * stride +
                                                     left % width * pixel_bits +
                                                     (is_planar ? 0 : channel * bits);
                         i < stop; ++i, bit += pixel_bits, sample += bytes)
                      if (bits >= 8)
                        std::copy_n(&tile[bit / 8], bytes, sample);
                      else
                        *sample = static_cast<char>((tile[bit / 8] >> (8 - bits - bit % 8)) &
                                                    ((1U << bits) - 1));
                  }
              }
            for (std::size_t start = 0; start < band.size(); start += length)
              take(&band[start], bytes);
          }
      }

      std::string path, error, warning;
      std::uint64_t file_size = ByteStream(path).stored_size;
      std::unique_ptr<TIFF, decltype(&TIFFClose)> owner{nullptr, TIFFClose};
      TIFF *tiff = nullptr;
    };
  } // namespace

  ImageFile
  open_tiff(const std::string &path)
  {
    return TiffReader(path).describe();
  }
#else
  ImageFile
  open_tiff(const std::string &)
  {
    throw_missing_library("TIFF", "libtiff-dev");
  }
#endif
} // namespace isoquad::internal
