#ifndef isoquad_io_solid_solid_file_h
#define isoquad_io_solid_solid_file_h

#include "sources/solid/tagging.h"

namespace isoquad::internal
{
  /** The surface in the bytes of a file. They tell its format, or else the end of its name does.
   * Throws an InputError with the line or the byte. */
  SurfaceMesh
  parse_surface(std::string bytes, const std::string &name, const std::string &columns = "");

  /** Reads an open patch of a surface. Errors name the file. */
  SurfacePatch
  read_patch(const std::string &path, Tag tag);

  /** Reads, mends and tags a solid. Errors name the file. `dim` is 0 if any will do. */
  BuiltSolid
  read_solid(const std::string &path, unsigned int dim, const SolidRecipe &recipe);

  /** The dimension of the shape in such a file. */
  unsigned int
  read_solid_dimension(const std::string &path, const std::string &columns);
} // namespace isoquad::internal

#endif
