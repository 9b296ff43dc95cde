#include <isoquad/exceptions.h>

#include "input/image/byte_stream.h"
#include "input/image/formats.h"

#ifdef ISOQUAD_WITH_TIFF
#  include "input/scanner.h"

#  include <tiffio.h>
#endif

#include <cstdarg>
#include <cstring>

namespace isoquad::internal
{
#ifdef ISOQUAD_WITH_TIFF
  namespace
  {
    /** What all pages of a stack share. */
    struct TiffPage
    {
      bool
      operator!=(const TiffPage &other) const
      {
        return std::tie(width, height, bits, format) !=
               std::tie(other.width, other.height, other.bits, other.format);
      }

      std::uint32_t width = 0, height = 0;
      std::uint16_t bits = 1, format = SAMPLEFORMAT_UINT;
    };

    class TiffReader
    {
    public:
      explicit TiffReader(const std::string &path)
        : file_size(ByteStream(path).stored_size)
      {
        const std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)> options(
          TIFFOpenOptionsAlloc(), TIFFOpenOptionsFree);
        TIFFOpenOptionsSetErrorHandlerExtR(options.get(), keep_message, &error);
        TIFFOpenOptionsSetWarningHandlerExtR(options.get(), keep_message, &warning);
        // Mapping the file would count all of it as this process's memory.
        owner.reset(tiff = TIFFOpenExt(path.c_str(), "rm", options.get()));
        check(tiff != nullptr);
        first = page();
      }

      ImageFile
      describe()
      {
        ImageFile file;
        if (first.format != SAMPLEFORMAT_UINT && first.format != SAMPLEFORMAT_INT &&
            first.format != SAMPLEFORMAT_IEEEFP)
          throw InputError("Its samples are neither integers nor real numbers.");
        if (first.bits % 8 != 0 && first.bits != 1 && first.bits != 2 && first.bits != 4)
          throw InputError("Its samples have " + std::to_string(first.bits) +
                           " bits. Save it with 8, 16 or 32.");
        file.type = {first.format == SAMPLEFORMAT_UINT
                       ? SampleType::unsigned_integer
                       : (first.format == SAMPLEFORMAT_INT ? SampleType::signed_integer
                                                           : SampleType::floating_point),
                     sample_bytes()};
        const char *text = nullptr;
        const std::string description =
          TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &text) == 1 && text != nullptr ? text : "";
        const auto stated = [&](const std::string &name) {
          const std::size_t at = description.find("\n" + name + "="), start = at + name.size() + 2;
          return at == std::string::npos
                   ? 1
                   : to_number(description.substr(start, description.find('\n', start) - start))
                       .value_or(1);
        };
        // Dots per inch are meant for printers. ImageJ states the distance of slices in the
        // description.
        std::uint16_t unit = RESUNIT_INCH;
        TIFFGetField(tiff, TIFFTAG_RESOLUTIONUNIT, &unit);
        for (const unsigned int i : {0, 1})
          if (float density = 0;
              unit != RESUNIT_INCH &&
              TIFFGetField(tiff, i == 0 ? TIFFTAG_XRESOLUTION : TIFFTAG_YRESOLUTION, &density) ==
                1 &&
              density > 0)
            file.grid.steps[i][i] = 1. / density;
        file.grid.steps[2][2] = stated("spacing");
        if (stated("channels") > 1 || (stated("frames") > 1 && stated("slices") > 1))
          throw InputError("It has several channels or times. Save one volume of it.");

        double n_pages = 1;
        for (; next_page(); ++n_pages)
          if (page() != first)
            throw InputError("Its page " + to_text(n_pages + 1) +
                             " differs from the first in size or type.");
        if (stated("images") > n_pages)
          throw InputError("It states " + to_text(stated("images")) + " pages, but lists " +
                           to_text(n_pages) + ". Save it as BigTIFF.");
        set_sizes(file.grid, {1. * first.width, 1. * first.height, n_pages});
        return file;
      }

      void
      read(const GridBlock &block, const ImageFile::RowSink &take)
      {
        for (std::size_t k = 0; k < block.first[2] + block.counts[2]; ++k)
          {
            check(k == 0 || next_page());
            if (k >= block.first[2])
              read_page(block, take);
          }
      }

    private:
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

      std::size_t
      sample_bytes() const
      {
        return (first.bits + 7) / 8;
      }

      /** Thumbnails are passed over. False after the last. */
      bool
      next_page()
      {
        for (std::uint32_t kind = FILETYPE_REDUCEDIMAGE; (kind & FILETYPE_REDUCEDIMAGE) != 0;)
          {
            if (TIFFLastDirectory(tiff) != 0)
              return false;
            warning.clear();
            check(TIFFReadDirectory(tiff) == 1 && error.empty());
            TIFFGetFieldDefaulted(tiff, TIFFTAG_SUBFILETYPE, &kind);
          }
        return true;
      }

      /** Throws if the file cannot hold the page in hand. */
      TiffPage
      page() const
      {
        TiffPage own;
        std::uint16_t n_channels = 1, compression = COMPRESSION_NONE;
        check(error.empty());
        TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &own.width);
        TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &own.height);
        TIFFGetField(tiff, TIFFTAG_BITSPERSAMPLE, &own.bits);
        TIFFGetField(tiff, TIFFTAG_SAMPLEFORMAT, &own.format);
        TIFFGetField(tiff, TIFFTAG_SAMPLESPERPIXEL, &n_channels);
        TIFFGetField(tiff, TIFFTAG_COMPRESSION, &compression);
        if (n_channels != 1)
          throw InputError("It has " + std::to_string(n_channels) +
                           " channels. Convert it to grey.");
        // No method of TIFF does better than that on more than a blank page.
        const double best_ratio = compression == COMPRESSION_NONE ? 1 : 0x1p16;
        if (1. * own.width * own.height * own.bits / 8 >
            best_ratio * static_cast<double>(file_size))
          throw InputError("Its " + std::to_string(file_size) +
                           " bytes cannot hold a page of the stated shape.");
        return own;
      }

      /** A strip is a tile that is as wide as the page. */
      void
      read_page(const GridBlock &block, const ImageFile::RowSink &take)
      {
        const bool is_tiled = TIFFIsTiled(tiff) != 0;
        std::uint32_t width = first.width, height = first.height;
        TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &width);
        TIFFGetField(tiff, is_tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, &height);
        const tmsize_t size = is_tiled ? TIFFTileSize(tiff) : TIFFStripSize(tiff);
        check(width > 0 && height > 0 && size > 0);
        if (size > tmsize_t{1} << 30U)
          throw InputError("Its strips or tiles are larger than the limit of 1 GiB.");
        std::vector<unsigned char> tile(size);
        std::vector<char> band;
        const std::size_t stride = (std::size_t{width} * first.bits + 7) / 8,
                          length = block.counts[0] * sample_bytes(),
                          right = block.first[0] + block.counts[0],
                          bottom = block.first[1] + block.counts[1];
        for (std::size_t top = block.first[1], next = 0; top < bottom; top = next)
          {
            next = std::min(bottom, (top / height + 1) * height);
            band.resize((next - top) * length);
            for (std::size_t left = block.first[0], stop = 0; left < right; left = stop)
              {
                stop = std::min(right, (left / width + 1) * width);
                const auto x = static_cast<std::uint32_t>(left),
                           y = static_cast<std::uint32_t>(top);
                const tmsize_t got = is_tiled
                                       ? TIFFReadTile(tiff, tile.data(), x, y, 0, 0)
                                       : TIFFReadEncodedStrip(tiff, y / height, tile.data(), size);
                check(error.empty() &&
                      got >= static_cast<tmsize_t>(((next - 1) % height + 1) * stride));
                for (std::size_t j = top; j < next; ++j)
                  unpack(&tile[j % height * stride], left % width, stop - left,
                         &band[(j - top) * length + (left - block.first[0]) * sample_bytes()]);
              }
            for (std::size_t start = 0; start < band.size(); start += length)
              take(&band[start]);
          }
      }

      void
      unpack(const unsigned char *const row,
             const std::size_t start,
             const std::size_t n,
             char *const samples) const
      {
        if (first.bits >= 8)
          std::memcpy(samples, row + start * sample_bytes(), n * sample_bytes());
        for (std::size_t i = 0, bit = start * first.bits; i < n && first.bits < 8;
             ++i, bit += first.bits)
          samples[i] = static_cast<char>((row[bit / 8] >> (8 - first.bits - bit % 8)) &
                                         ((1U << first.bits) - 1));
      }

      std::uint64_t file_size;
      std::string error, warning;
      std::unique_ptr<TIFF, decltype(&TIFFClose)> owner{nullptr, TIFFClose};
      TIFF *tiff = nullptr;
      TiffPage first;
    };
  } // namespace

  ImageFile
  open_tiff(const std::string &path)
  {
    ImageFile file = TiffReader(path).describe();
    file.read = [path](const GridBlock &block, const ImageFile::RowSink &take) {
      TiffReader(path).read(block, take);
    };
    return file;
  }
#else
  ImageFile
  open_tiff(const std::string &)
  {
    throw_missing_library("TIFF", "libtiff-dev");
  }
#endif
} // namespace isoquad::internal
