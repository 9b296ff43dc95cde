#ifndef isoquad_input_whole_file_h
#define isoquad_input_whole_file_h

#include <string>

namespace isoquad::internal
{
  /** The bytes of a file or a pipe. Throws an InputError with the cause, or with `too_large` beyond
   * `most_bytes`. */
  std::string
  read_whole_file(const std::string &path, std::size_t most_bytes, const std::string &too_large);
} // namespace isoquad::internal

#endif
