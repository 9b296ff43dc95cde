#include <isoquad/exceptions.h>

#include "io/image/formats.h"

#ifdef ISOQUAD_WITH_PNG
#  include <png.h>
#endif

namespace isoquad::internal
{
#ifdef ISOQUAD_WITH_PNG
  namespace
  {
    /** Reads the header, and with `take` a block. Each channel but alpha has 8 or 16 bits, and a
     * palette's pixels are their indices. */
    ImageFile
    read_png(const std::string &path,
             const GridBlock &block,
             const std::size_t layer,
             const ImageFile::RowSink *const take)
    {
      struct Reader
      {
        ~Reader()
        {
          png_destroy_read_struct(&png, &info, nullptr);
        }

        ByteStream stream;
        std::string error{};
        ImageFile file{};
        png_structp png = png_create_read_struct(
          PNG_LIBPNG_VER_STRING,
          &error,
          [](png_structp own, const char *const message) {
            *static_cast<std::string *>(png_get_error_ptr(own)) = message;
            png_longjmp(own, 1);
          },
          [](png_structp, const char *) {});
        png_infop info = png_create_info_struct(png);
      };

      const std::unique_ptr<Reader> reader(new Reader{ByteStream(path)});
      auto &[stream, error, file, png, info] = *reader;
      // NOLINTNEXTLINE(cert-err52-cpp,modernize-avoid-setjmp-longjmp): libpng reports errors so.
      if (info == nullptr || setjmp(png_jmpbuf(png)) != 0)
        throw InputError("It is no valid PNG file: " + error + ".");
      png_set_read_fn(png, &stream, [](png_structp own, png_bytep bytes, const std::size_t n) {
        if (static_cast<ByteStream *>(png_get_io_ptr(own))
              ->read_some(reinterpret_cast<char *>(bytes), n) < n)
          png_error(own, "it is cut off");
      });
      png_set_benign_errors(png, 0);
      // A flaw in a chunk about colours is harmless.
      png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
      if (take != nullptr)
        png_read_png(png, info,
                     PNG_TRANSFORM_PACKING | PNG_TRANSFORM_STRIP_ALPHA |
                       (machine_is_big_endian ? 0 : PNG_TRANSFORM_SWAP_ENDIAN),
                     nullptr);
      else if (png_read_info(png, info);
               png_get_rowbytes(png, info) * png_get_image_height(png, info) >
               best_deflate_ratio * stream.stored_size)
        png_error(png, "its bytes cannot hold the stated shape");

      set_sizes(file, {1. * png_get_image_width(png, info), 1. * png_get_image_height(png, info), 1,
                       png_get_channels(png, info) >= 3 ? 3. : 1.});
      file.type.bytes = (png_get_bit_depth(png, info) + 7) / 8;
      for (std::size_t j = block.first[1]; take != nullptr && j < block.first[1] + block.counts[1];
           ++j)
        (*take)(reinterpret_cast<const char *>(png_get_rows(png, info)[j]) +
                  (block.first[0] * file.n_layers + layer) * file.type.bytes,
                file.n_layers * file.type.bytes);
      return file;
    }
  } // namespace

  ImageFile
  open_png(const std::string &path)
  {
    ImageFile file = read_png(path, {}, 0, nullptr);
    file.read = [path](const GridBlock &block, const std::size_t layer,
                       const ImageFile::RowSink &take) { read_png(path, block, layer, &take); };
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
