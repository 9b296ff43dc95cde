#ifndef isoquad_io_solid_formats_h
#define isoquad_io_solid_formats_h

#include "sources/solid/surface_mesh.h"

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

  /** Reads PLY, as text or binary. */
  SurfaceMesh
  parse_ply(std::string_view bytes);

  /** Polygons in the "well-known text" of geographic programs, alone or in a column of a table. */
  SurfaceMesh
  parse_wkt(std::string_view text);

  /** The corners of polygons, one a row. If `columns` is not empty, it replaces the header. */
  SurfaceMesh
  parse_corner_table(std::string_view text, const std::string &columns);
} // namespace isoquad::internal

#endif
