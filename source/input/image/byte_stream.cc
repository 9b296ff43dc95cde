#include "input/image/byte_stream.h"

#include <isoquad/exceptions.h>

#ifdef ISOQUAD_WITH_ZLIB
#  include <zlib.h>
#endif

#include <algorithm>
#include <array>
#include <filesystem>
#include <vector>

namespace isoquad::internal
{
  void
  throw_missing_library(const std::string &format, const std::string &package)
  {
    throw InputError("This build of isoquad cannot read " + format + ". Install " + package +
                     ", and build it again.");
  }

#ifdef ISOQUAD_WITH_ZLIB
  struct ByteStream::Inflater
  {
    Inflater()
    {
      constexpr int either_header = 32;
      if (inflateInit2(&stream, MAX_WBITS + either_header) != Z_OK)
        throw std::bad_alloc();
    }

    Inflater(const Inflater &) = delete;
    Inflater &
    operator=(const Inflater &) = delete;

    ~Inflater()
    {
      inflateEnd(&stream);
    }

    std::size_t
    read(std::istream &file, char *const bytes, const std::size_t n)
    {
      stream.next_out = reinterpret_cast<Bytef *>(bytes);
      stream.avail_out = static_cast<uInt>(n);
      while (stream.avail_out > 0)
        {
          if (stream.avail_in == 0)
            {
              stream.next_in = reinterpret_cast<Bytef *>(buffer.data());
              stream.avail_in = static_cast<uInt>(
                file.read(buffer.data(), static_cast<std::streamsize>(buffer.size())).gcount());
            }
          // A gzip file may have several members, and padding after the last.
          if (has_ended && (stream.avail_in == 0 || *stream.next_in != 0x1f))
            break;
          if (has_ended)
            inflateReset(&stream);
          const int status = inflate(&stream, Z_NO_FLUSH);
          if (status == Z_BUF_ERROR)
            throw InputError("Its compressed data are cut off.");
          if (status != Z_OK && status != Z_STREAM_END)
            throw InputError(std::string("Its compressed data are damaged: ") +
                             (stream.msg != nullptr ? stream.msg : "zlib gave up") + ".");
          has_ended = status == Z_STREAM_END;
        }
      return n - stream.avail_out;
    }

    z_stream stream{};
    std::vector<char> buffer = std::vector<char>(std::size_t{1} << 16U);
    bool has_ended = false;
  };
#else
  struct ByteStream::Inflater
  {
    static std::size_t
    read(std::istream &, char *, std::size_t)
    {
      throw_missing_library("compressed data", "zlib1g-dev");
    }
  };
#endif

  ByteStream::ByteStream(const std::string &path,
                         const std::uint64_t start,
                         const bool is_compressed)
    : inflater(is_compressed ? std::make_unique<Inflater>() : nullptr)
  {
    std::error_code error;
    const std::uint64_t size = std::filesystem::file_size(path, error);
    if (error)
      throw InputError(error == std::errc::not_supported ? "It is no regular file."
                                                         : error.message() + ".");
    file.open(path, std::ios::binary);
    if (!file)
      throw InputError(std::generic_category().message(errno) + ".");
    stored_size = size - std::min(size, start);
    file.seekg(static_cast<std::streamoff>(size - stored_size));
  }

  ByteStream::~ByteStream() = default;

  std::size_t
  ByteStream::read_some(char *const bytes, const std::size_t n)
  {
    const std::size_t got = inflater ? inflater->read(file, bytes, n)
                                     : file.read(bytes, static_cast<std::streamsize>(n)).gcount();
    position += got;
    return got;
  }

  std::string
  ByteStream::read_text(const std::size_t most)
  {
    std::string text(most, '\0');
    text.resize(read_some(text.data(), most));
    return text;
  }

  void
  ByteStream::read(char *const bytes, const std::size_t n)
  {
    if (read_some(bytes, n) < n)
      throw InputError("Its data end after " + std::to_string(position) +
                       " bytes, before the stated shape is full.");
  }

  void
  ByteStream::skip_to(const std::uint64_t offset)
  {
    std::array<char, 1U << 14U> ignored;
    if (!inflater && offset > position + ignored.size())
      {
        file.seekg(static_cast<std::streamoff>(offset - position), std::ios::cur);
        position = offset;
      }
    while (position < offset)
      read(ignored.data(), std::min<std::uint64_t>(ignored.size(), offset - position));
  }
} // namespace isoquad::internal
