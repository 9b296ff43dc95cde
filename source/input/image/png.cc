#include <isoquad/exceptions.h>

#include "input/image/byte_stream.h"
#include "input/image/formats.h"

#ifdef ISOQUAD_WITH_PNG
#  include <png.h>
#endif

#include <csetjmp>
#include <cstring>

namespace isoquad::internal
{
#ifdef ISOQUAD_WITH_PNG
  namespace
  {
    /** Gives each pixel one sample of 8 or 16 bits for each channel, without alpha. */
    class PngReader
    {
    public:
      explicit PngReader(const std::string &path)
        : stream(path)
      {
        if (handles.info == nullptr)
          throw std::bad_alloc();
        guarded([this] {
          png_set_read_fn(png, &stream, [](png_structp own, png_bytep bytes, const std::size_t n) {
            if (static_cast<ByteStream *>(png_get_io_ptr(own))
                  ->read_some(reinterpret_cast<char *>(bytes), n) < n)
              png_error(own, "it is cut off");
          });
          png_set_benign_errors(png, 0);
          // A flaw in a chunk about colours is harmless.
          png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
          png_read_info(png, info);
          stored_row = png_get_rowbytes(png, info);
          if (png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE)
            png_set_palette_to_rgb(png);
          png_set_packing(png);
          png_set_strip_alpha(png);
          if (__BYTE_ORDER__ != __ORDER_BIG_ENDIAN__)
            png_set_swap(png);
          n_passes = png_set_interlace_handling(png);
          png_read_update_info(png, info);
        });
        set_sizes(file.grid,
                  {1. * png_get_image_width(png, info), 1. * png_get_image_height(png, info)});
        file.type.bytes = png_get_bit_depth(png, info) / 8;
        if (stored_row * file.grid.sizes[1] > best_deflate_ratio * stream.stored_size)
          throw InputError("Its " + std::to_string(stream.stored_size) +
                           " bytes cannot hold the stated shape.");
      }

      void
      read(const GridBlock &block, const ImageFile::RowSink &take)
      {
        // An interlaced picture comes in several passes over all rows.
        const std::size_t length = png_get_rowbytes(png, info), height = file.grid.sizes[1];
        std::vector<png_byte> rows(length * (n_passes > 1 ? height : 1));
        for (int pass = 1; pass <= n_passes; ++pass)
          for (std::size_t j = 0; j < height; ++j)
            {
              png_byte *const row = &rows[n_passes > 1 ? j * length : 0];
              guarded([&] { png_read_row(png, row, nullptr); });
              if (pass == n_passes && j >= block.first[1] && j < block.first[1] + block.counts[1])
                take(to_grey(reinterpret_cast<char *>(row)) + block.first[0] * file.type.bytes);
            }
        guarded([this] { png_read_end(png, nullptr); });
      }

      ImageFile file;

    private:
      const char *
      to_grey(char *const row) const
      {
        const std::size_t width = file.type.bytes;
        for (std::size_t i = 0; i < file.grid.sizes[0] && png_get_channels(png, info) == 3; ++i)
          {
            if (std::memcmp(row + 3 * i * width, row + (3 * i + 1) * width, 2 * width) != 0)
              throw InputError("It has colours. Convert it to grey.");
            std::memmove(row + i * width, row + 3 * i * width, width);
          }
        return row;
      }

      /** libpng reports an error by a long jump. */
      template <typename Call>
      void
      guarded(const Call &call)
      {
        // NOLINTNEXTLINE(cert-err52-cpp,modernize-avoid-setjmp-longjmp)
        if (setjmp(png_jmpbuf(png)) != 0)
          throw InputError("It is no valid PNG file: " + error + ".");
        call();
      }

      struct Handles
      {
        explicit Handles(std::string &error)
          : png(png_create_read_struct(
              PNG_LIBPNG_VER_STRING,
              &error,
              [](png_structp own, const char *const message) {
                *static_cast<std::string *>(png_get_error_ptr(own)) = message;
                png_longjmp(own, 1);
              },
              [](png_structp, const char *) {}))
          , info(png_create_info_struct(png))
        {
        }

        Handles(const Handles &) = delete;
        Handles &
        operator=(const Handles &) = delete;

        ~Handles()
        {
          png_destroy_read_struct(&png, &info, nullptr);
        }

        png_structp png;
        png_infop info;
      };

      ByteStream stream;
      std::string error;
      Handles handles{error};
      png_structp png = handles.png;
      png_infop info = handles.info;
      std::size_t stored_row = 0;
      int n_passes = 1;
    };
  } // namespace

  ImageFile
  open_png(const std::string &path)
  {
    ImageFile file = PngReader(path).file;
    file.read = [path](const GridBlock &block, const ImageFile::RowSink &take) {
      PngReader(path).read(block, take);
    };
    return file;
  }
#else
  ImageFile
  open_png(const std::string &)
  {
    throw_missing_library("PNG", "libpng-dev");
  }
#endif
} // namespace isoquad::internal
