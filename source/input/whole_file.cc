#include "input/whole_file.h"

#include <isoquad/exceptions.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <vector>

namespace isoquad::internal
{
  std::string
  read_whole_file(const std::string &path,
                  const std::size_t most_bytes,
                  const std::string &too_large)
  {
    std::error_code error;
    if (std::filesystem::is_directory(path, error))
      throw InputError("It is a directory.");

    if (const std::uintmax_t size = std::filesystem::file_size(path, error);
        !error && size > most_bytes)
      throw InputError(too_large);
    std::ifstream file(path, std::ios::binary);
    std::string text;
    std::vector<char> block(std::size_t{1} << 16U);
    while (file.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0)
      if (text.append(block.data(), file.gcount()).size() > most_bytes)
        throw InputError(too_large);
    if (!file.eof())
      throw InputError(std::generic_category().message(errno) + ".");
    return text;
  }
} // namespace isoquad::internal
