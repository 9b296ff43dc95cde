#ifndef isoquad_tree_part_pack_h
#define isoquad_tree_part_pack_h

#include "region/surface.h"

namespace isoquad::internal
{
  /** An operand of a Boolean. */
  struct ShapePart
  {
    void
    append_to(Region &region) const
    {
      const std::size_t first = region.size();
      if (tag && !constant_value(shape->region[0]))
        region.push_back({Term::Kind::tagged, false, 1 + shape->region[0].size, *tag});
      region.insert(region.end(), shape->region.begin(), shape->region.end());
      region[first].negated = region[first].negated != is_negated;
    }

    const Shape *shape;
    bool is_negated;
    std::optional<Tag> tag;
  };

  /** The union of any shapes, which must outlive it, under a spatial index. */
  std::unique_ptr<const Branch>
  make_part_pack(std::vector<ShapePart> parts);
} // namespace isoquad::internal

#endif
