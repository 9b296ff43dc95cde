#ifndef isoquad_region_box_pieces_h
#define isoquad_region_box_pieces_h

#include "topology/nerve.h"

namespace isoquad::internal
{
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
    /** Of the inside. */
    int euler_characteristic = 0;
  };
} // namespace isoquad::internal

#endif
