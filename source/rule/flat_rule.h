#ifndef isoquad_rule_flat_rule_h
#define isoquad_rule_flat_rule_h

#include "rule/rule.h"

namespace isoquad::internal
{
  /** Appends the surface rule of a point, a segment or a convex polygon. It is exact for the total
   * degree of as many Gauss points as `line` has. Its pieces get the numbers after `last_piece`.
   * The corners count from `origin`. */
  void
  append_flat_surface(const Vector *corners,
                      std::size_t n_corners,
                      const Vector &normal,
                      Tag tag,
                      const LineRule &line,
                      PieceId &last_piece,
                      Rule &rule,
                      const Vector &origin = {});
} // namespace isoquad::internal

#endif
