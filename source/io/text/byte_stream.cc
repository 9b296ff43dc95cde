#include "io/text/byte_stream.h"

#include <isoquad/exceptions.h>

#include <boost/algorithm/string/predicate.hpp>
#ifdef ISOQUAD_WITH_IOSTREAMS
#  include <boost/iostreams/filter/gzip.hpp>
#endif

#include <array>
#include <filesystem>

namespace isoquad::internal
{
  void
  throw_missing_library(const std::string &format, const std::string &package)
  {
    throw InputError("This build of isoquad cannot read " + format + ". Install " + package +
                     ", and build it again.");
  }

  ByteStream::ByteStream(const std::string &path,
                         const std::uint64_t start,
                         const bool is_compressed)
    : file(path, std::ios::binary)
  {
    if (!file)
      throw InputError(std::generic_category().message(errno) + ".");
    std::error_code error;
    if (std::filesystem::is_directory(path, error))
      throw InputError("It is a directory.");
    if (const std::uint64_t size = std::filesystem::file_size(path, error); !error)
      {
        stored_size = size - std::min(size, start);
        file.seekg(static_cast<std::streamoff>(size - stored_size));
      }
    if (!is_compressed)
      return;
#ifdef ISOQUAD_WITH_IOSTREAMS
    const auto use = [this](auto filter) {
      inflate = [filter](std::istream &source, char *const bytes, const std::streamsize n) mutable {
        try
          {
            return filter.read(source, bytes, n);
          }
        catch (const boost::iostreams::gzip_error &flaw)
          {
            // Padding may follow the data, and is met by a look for one more byte.
            return n == 1 && flaw.error() == boost::iostreams::gzip::bad_header ? std::streamsize{0}
                                                                                : throw;
          }
      };
    };
    file.peek() == boost::iostreams::gzip::magic::id1 ? use(boost::iostreams::gzip_decompressor())
                                                      : use(boost::iostreams::zlib_decompressor());
#else
    throw_missing_library("compressed data", "libboost-iostreams-dev");
#endif
  }

  std::size_t
  ByteStream::read_some(char *const bytes, const std::size_t n)
  {
    try
      {
        const auto wanted = static_cast<std::streamsize>(n);
        const std::size_t got = std::max<std::streamsize>(
          0, inflate ? inflate(file, bytes, wanted) : file.read(bytes, wanted).gcount());
        position += got;
        return file.bad() ? throw InputError(std::generic_category().message(errno) + ".") : got;
      }
    catch (const std::ios::failure &)
      {
        throw InputError("Its compressed data are cut off or damaged.");
      }
  }

  std::string
  ByteStream::read_text(const std::size_t most)
  {
    std::string text;
    std::array<char, 1U << 16U> block;
    for (std::size_t got = 1; got > 0 && text.size() < most; text.append(block.data(), got))
      got = read_some(block.data(), std::min(block.size(), most - text.size()));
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
    if (!inflate && offset > position + ignored.size())
      {
        file.seekg(static_cast<std::streamoff>(offset - position), std::ios::cur);
        position = offset;
      }
    while (position < offset)
      read(ignored.data(), std::min<std::uint64_t>(ignored.size(), offset - position));
  }

  bool
  is_gzip_name(const std::string_view path)
  {
    return boost::iends_with(path, ".gz");
  }

  std::string
  read_whole_file(const std::string &path,
                  const std::size_t most_bytes,
                  const std::string &too_large)
  {
    ByteStream stream(path, 0, is_gzip_name(path));
    std::string text = stream.stored_size <= most_bytes ? stream.read_text(most_bytes + 1) : "";
    if (std::max<std::uint64_t>(stream.stored_size, text.size()) > most_bytes)
      throw InputError(too_large);
    return text;
  }
} // namespace isoquad::internal
