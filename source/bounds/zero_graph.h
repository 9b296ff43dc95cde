#ifndef isoquad_bounds_zero_graph_h
#define isoquad_bounds_zero_graph_h

#include "polynomial/taylor_model.h"

#include <optional>

namespace isoquad::internal
{
  /** The zero set of a function on [-1, 1]^n, as a polynomial height over the other axes. */
  struct ZeroGraph
  {
    /** Nothing unless the function's polynomial is monotone along an axis. That is `preferred` if
     * it is nearly the best. */
    static std::optional<ZeroGraph>
    of(const Series &function, unsigned int preferred);

    unsigned int axis;
    /** Without a remainder. It may leave the box. */
    Series height;
    /** Farther from the graph than this, along the axis, the function has the sign of its side. */
    double height_error;
    /** The part of that which comes from the function's own remainder. */
    double inherited;
    /** The least slope along the axis; negative if the function falls. */
    double slope;
  };
} // namespace isoquad::internal

#endif
