#ifndef isoquad_io_cad_step_h
#define isoquad_io_cad_step_h

#include "sources/cad/tessellation.h"

#include <string_view>

namespace isoquad::internal
{
  /** Whether a text starts as a STEP file does. */
  bool
  is_step(std::string_view text);

  /** The bodies of a STEP file, in millimetres. Throws an InputError with the cause. */
  SurfaceMesh
  parse_step(const std::string &text);
} // namespace isoquad::internal

#endif
