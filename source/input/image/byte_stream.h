#ifndef isoquad_input_image_byte_stream_h
#define isoquad_input_image_byte_stream_h

#include <cstdint>
#include <fstream>
#include <memory>
#include <string>

namespace isoquad::internal
{
  /** gzip, zlib and PNG shrink nothing by more than this. */
  constexpr unsigned int best_deflate_ratio = 1040;

  /** Throws the InputError for a file that needs a library which this build lacks. */
  [[noreturn]] void
  throw_missing_library(const std::string &format, const std::string &package);

  /** Reads a file forward, and inflates it if it is compressed by gzip or zlib. Its errors are
   * InputErrors. */
  class ByteStream
  {
  public:
    /** The data begin at the byte `start` of the file. */
    explicit ByteStream(const std::string &path,
                        std::uint64_t start = 0,
                        bool is_compressed = false);
    ByteStream(const ByteStream &) = delete;
    ByteStream &
    operator=(const ByteStream &) = delete;
    ~ByteStream();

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

    /** The bytes of the file from `start` on. */
    std::uint64_t stored_size = 0;

  private:
    struct Inflater;

    std::ifstream file;
    std::unique_ptr<Inflater> inflater;
    /** In the inflated data. */
    std::uint64_t position = 0;
  };

  inline bool
  is_gzip(const std::string &head)
  {
    return head.compare(0, 2, "\x1f\x8b") == 0;
  }
} // namespace isoquad::internal

#endif
