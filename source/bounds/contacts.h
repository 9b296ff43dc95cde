#ifndef isoquad_bounds_contacts_h
#define isoquad_bounds_contacts_h

#include "region/surface.h"

#include <set>
#include <tuple>

namespace isoquad::internal
{
  /**
   * Tells apart two ways in which a surface's surface comes within rounding of another one, or of a
   * wall of a box. If it is *flush*, it lies on the other, and they count once. If it *touches*, it
   * moves away again, and each counts for itself. A small box cannot see the difference, so a
   * search collects what all its boxes saw.
   */
  struct Contacts
  {
    /** Two surfaces, or a surface and the position of a wall, and the axis along which they meet.
     */
    using Pair = std::tuple<const Surface *, const Surface *, double, unsigned int>;

    /** Whether a pair was taken to be flush before it was seen to touch. */
    bool
    disagree() const
    {
      return std::any_of(flush.begin(), flush.end(),
                         [&](const Pair &pair) { return touching.count(pair) != 0; });
    }

    std::set<Pair> flush, touching;
  };
} // namespace isoquad::internal

#endif
