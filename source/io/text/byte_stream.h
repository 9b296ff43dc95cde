#ifndef isoquad_io_text_byte_stream_h
#define isoquad_io_text_byte_stream_h

#include <boost/endian/conversion.hpp>

#include <cstdint>
#include <fstream>
#include <functional>
#include <string>
#include <string_view>

namespace isoquad::internal
{
  /** gzip, zlib and PNG shrink nothing by more than this. */
  constexpr unsigned int best_deflate_ratio = 1040;

  constexpr bool machine_is_big_endian = boost::endian::order::native == boost::endian::order::big;

  /** The number at `bytes`, in either byte order. */
  template <typename Number>
  Number
  load(const char *const bytes, const bool is_big_endian)
  {
    using namespace boost::endian;
    const auto *const own = reinterpret_cast<const unsigned char *>(bytes);
    return is_big_endian ? endian_load<Number, sizeof(Number), order::big>(own)
                         : endian_load<Number, sizeof(Number), order::little>(own);
  }

  /** Throws the InputError for a file that needs a library which this build lacks. */
  [[noreturn]] void
  throw_missing_library(const std::string &format, const std::string &package);

  /** Reads a file forward. Its errors are InputErrors. */
  class ByteStream
  {
  public:
    /** The data begin at the byte `start` of the file. Compressed ones are gzip or zlib. */
    explicit ByteStream(const std::string &path,
                        std::uint64_t start = 0,
                        bool is_compressed = false);

    /** Returns how many it got, which are fewer only at the end. */
    std::size_t
    read_some(char *bytes, std::size_t n);

    /** The next bytes, up to that many. */
    std::string
    read_text(std::size_t most);

    /** Throws if the data end before. */
    void
    read(char *bytes, std::size_t n);

    void
    skip_to(std::uint64_t offset);

    /** The bytes of the file from `start` on; 0 for a pipe. */
    std::uint64_t stored_size = 0;

  private:
    std::ifstream file;
    std::function<std::streamsize(std::istream &, char *, std::streamsize)> inflate;
    /** The position in the inflated data. */
    std::uint64_t position = 0;
  };

  /** Whether the name ends in ".gz". */
  bool
  is_gzip_name(std::string_view path);

  /** The bytes of a file or a pipe, inflated if the name ends in ".gz". Throws an InputError with
   * the cause, or with `too_large` beyond `most_bytes`. */
  std::string
  read_whole_file(const std::string &path, std::size_t most_bytes, const std::string &too_large);
} // namespace isoquad::internal

#endif
