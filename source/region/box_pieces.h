#ifndef isoquad_region_box_pieces_h
#define isoquad_region_box_pieces_h

#include "arithmetic/box.h"
#include "region/region.h"

#include <boost/container/static_vector.hpp>

namespace isoquad::internal
{
  /** The most surfaces that may be undecided in a box whose topology is proved from their signs. */
  constexpr unsigned int max_literals = 6;

  /** The set where all of its literals hold. */
  using Conjunction = boost::container::static_vector<Literal, max_literals>;

  /** A connected part of the inside or the outside of a box. */
  struct Patch
  {
    Box box;
    Conjunction literals;
    /** A point in it. */
    Vector witness;
    bool is_inside;
  };

  /** The topology of a box that one source of shapes has found in a way of its own. */
  class BoxPieces
  {
  public:
    virtual ~BoxPieces() = default;

    /** The number of the patch on that side which holds x, or which a point of the surface bounds.
     * There must be one on that side. */
    virtual std::size_t
    patch_at(const Vector &x, bool inside) const = 0;

    /** The connected pieces of the inside and the outside. They have no literals, and in a box
     * their boxes are tight. */
    std::vector<Patch> patches;
    /** The Euler characteristic of the inside. */
    int euler_characteristic = 0;
  };
} // namespace isoquad::internal

#endif
