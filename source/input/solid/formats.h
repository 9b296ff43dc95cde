#ifndef isoquad_input_solid_formats_h
#define isoquad_input_solid_formats_h

#include "shape/solid/surface_mesh.h"

#include <string_view>

namespace isoquad::internal
{
  // A parser for each format of surfaces. Each throws an InputError with the line or the byte.

  /** Whether the size fits the count in the header. */
  bool
  is_binary_stl(std::string_view bytes);

  SurfaceMesh
  parse_binary_stl(std::string_view bytes);

  SurfaceMesh
  parse_ascii_stl(std::string_view text);

  SurfaceMesh
  parse_obj(std::string_view text);

  SurfaceMesh
  parse_off(std::string_view text);

  /** As text or binary. */
  SurfaceMesh
  parse_ply(std::string_view bytes);

  /** Polygons in the "well-known text" of geographic programs. */
  SurfaceMesh
  parse_wkt(std::string_view text);

  /** The corners of polygons, one a row. */
  SurfaceMesh
  parse_corner_table(std::string_view text);
} // namespace isoquad::internal

#endif
