#ifndef isoquad_formula_recentre_h
#define isoquad_formula_recentre_h

#include "arithmetic/box.h"
#include "arithmetic/double_double.h"
#include "formula/graph.h"

#include <optional>

namespace isoquad::internal
{
  struct Recentred
  {
    Formula formula;
    /** Bounds its distance from the first formula. */
    double error;
  };

  /**
   * A polynomial less `level`, in powers of the distances from `center`, for use within `radius` of
   * that along each axis. Its terms are small there even where those of the first formula are large
   * and cancel. Nothing for another formula, or a high degree.
   */
  std::optional<Recentred>
  recentre(const Formula &formula, DoubleDouble level, const Vector &center, double radius);
} // namespace isoquad::internal

#endif
