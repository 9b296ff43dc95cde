#ifndef isoquad_region_definedness_h
#define isoquad_region_definedness_h

#include "region/cell.h"

namespace isoquad::internal
{
  /**
   * Searches a cell for a region where a function, called `what`, is undefined, and throws an
   * InputError that names a point of it. Returns a point near which the search proved neither, if
   * there is one.
   */
  std::optional<Vector>
  check_defined(const Surface &function,
                const Cell &cell,
                unsigned int dim,
                const char *what,
                Workspace &workspace);
} // namespace isoquad::internal

#endif
