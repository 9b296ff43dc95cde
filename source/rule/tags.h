#ifndef isoquad_rule_tags_h
#define isoquad_rule_tags_h

#include <cstdint>

namespace isoquad::internal
{
  /** The number that a user has given to a part of the boundary, or 0. */
  using Tag = std::uint32_t;

  /** The number of a material. Of two, the one that comes first in their list has the larger, and
   * the rest of space has 0. */
  using Label = std::uint8_t;
} // namespace isoquad::internal

#endif
