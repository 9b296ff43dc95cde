#ifndef isoquad_io_spline_file_h
#define isoquad_io_spline_file_h

#include "sources/spline/tensor_spline.h"

#include <string>

namespace isoquad::internal
{
  /** Reads the JSON text of a spline. Throws an InputError that names the field that is wrong. */
  TensorSpline
  parse_spline(const std::string &text);

  /** The same from a file, which errors name too. */
  TensorSpline
  read_spline(const std::string &path);
} // namespace isoquad::internal

#endif
