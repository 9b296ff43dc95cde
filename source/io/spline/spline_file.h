#ifndef isoquad_io_spline_spline_file_h
#define isoquad_io_spline_spline_file_h

#include "sources/spline/tensor_spline.h"

#include <string>

namespace isoquad::internal
{
  /** Reads the JSON text of a spline. Throws an InputError that names the field that is wrong. */
  TensorSpline
  parse_spline(const std::string &text);

  /** Reads a spline's JSON file. Throws an InputError that names the file, and the field that is
   * wrong. */
  TensorSpline
  read_spline(const std::string &path);
} // namespace isoquad::internal

#endif
