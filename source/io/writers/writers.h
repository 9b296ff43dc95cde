#ifndef isoquad_io_writers_writers_h
#define isoquad_io_writers_writers_h

#include "driver/grid_quadrature.h"

#include <iosfwd>

// Pictures and tables of a finished generator. Numbers are written so that they read back exactly,
// whatever the stream's locale and precision.
namespace isoquad::internal
{
  /** The partition, the Bézier curves and the points. Throws unless the dimension is 2. */
  void
  write_svg(std::ostream &out, GridQuadrature &generator, const std::string &title);

  /** The Bézier cells of the inside and the surface, unresolved boxes, and the points with their
   * weights. */
  void
  write_vtu(std::ostream &out, GridQuadrature &generator);

  /** The surface as binary STL. Its pieces are triangulated one by one, so they do not share their
   * vertices. */
  void
  write_stl(std::ostream &out, GridQuadrature &generator);

  /** One row for each point of the inside, outside and surface rules. */
  void
  write_csv(std::ostream &out, GridQuadrature &generator);

  /** Writes the points of the inside, outside and surface rules as a JSON object. */
  void
  write_json(std::ostream &out, GridQuadrature &generator);
} // namespace isoquad::internal

#endif
