#include "search/search.h"

namespace isoquad::internal
{
  std::optional<Seam>
  BoxSearch::seam_of(const Box &part, const std::uint64_t work) const
  {
    Axes wide = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      wide |=
        has(axes, i) && can_split(part[i]) && part[i].width() > least_share * proportions[i].width()
          ? 1U << i
          : 0;
    if (wide == 0 || budget.met_by(n_added, work) != Limit::none)
      return {};
    const unsigned int axis = longest_axis(part, wide, proportions);
    return Seam{axis, part[axis].lo + share * part[axis].width()};
  }

  bool
  BoxSearch::split(const Box &part, const std::uint64_t work)
  {
    const std::optional<Seam> seam = seam_of(part, work);
    if (seam)
      for (const Box &half : halves(part, seam->axis, seam->position))
        add(half);
    return seam.has_value();
  }
} // namespace isoquad::internal
