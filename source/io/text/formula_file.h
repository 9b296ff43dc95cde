#ifndef isoquad_io_text_formula_file_h
#define isoquad_io_text_formula_file_h

#include <string>

namespace isoquad::internal
{
  /** The text of a formula in a file, in UTF-8. Comments, from '#' to the end of a line, become
   * spaces. Throws an InputError that names the file. */
  std::string
  read_formula_file(const std::string &path);
} // namespace isoquad::internal

#endif
