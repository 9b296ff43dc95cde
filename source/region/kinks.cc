#include "region/kinks.h"
#include "region/thresholds.h"

namespace isoquad::internal
{
  namespace
  {
    /** A point of the box where both functions vanish, if Newton's shortest steps find one. Where
     * they are parallel, the first need only be near. */
    std::optional<Vector>
    common_zero(const Branch &surface, const Branch &divider, const Box &box, Workspace &workspace)
    {
      const double size = longest_side(box);
      const auto unit_sample = [&](const Branch &branch, const Vector &x) {
        Sample f = branch.sample(x, workspace);
        for (unsigned int i = 0; i < n_axes; ++i)
          f.gradient[i] = box[i].width() > 0x1p-30 * size ? f.gradient[i] : 0;
        const double length = norm(f.gradient);
        return length > 0 && length < largest
                 ? Sample{f.value / length, moved({}, 1 / length, f.gradient)}
                 : Sample{f.value == 0 ? 0 : infinity, {}};
      };
      Vector x = center(box);
      for (unsigned int iteration = 0; iteration < 12; ++iteration)
        {
          const Sample f = unit_sample(surface, x), g = unit_sample(divider, x);
          Vector step = moved({}, -g.value, g.gradient);
          const Vector sideways = moved(f.gradient, -dot(f.gradient, g.gradient), g.gradient);
          if (const double squared = dot(sideways, sideways); squared > 0x1p-20)
            step = moved(step, -(f.value + dot(f.gradient, step)) / squared, sideways);

          x = moved(x, 1, step);
          for (unsigned int i = 0; i < n_axes; ++i)
            if (!(std::abs(x[i] - box[i].center()) <= box[i].width() + size))
              return {};
          if (norm(step) <= kink_probe_share * size)
            return std::abs(f.value) < size ? std::optional(x) : std::nullopt;
        }
      return {};
    }
  } // namespace

  const Term *
  unfold_sharp_kinks(const Branch &branch, const Box &box, Workspace &workspace)
  {
    const Term *const dividers = branch.dividers(box, workspace);
    for (const Term *term = dividers; term != nullptr && term != dividers->end(); ++term)
      if (term->kind == Term::Kind::member && !term->negated &&
          !term->branch->range(box, workspace).excludes_zero())
        if (const std::optional<Vector> x = common_zero(branch, *term->branch, box, workspace))
          {
            Box spot = box_at(*x);
            for (unsigned int i = 0; i < n_axes; ++i)
              spot[i] = spot[i] + Interval{-1, 1} *
                                    (box[i].width() > 0
                                       ? kink_probe_share * longest_side(box) + resolution(box[i])
                                       : 0);
            const Slopes slopes = branch.enclose(spot, workspace).gradient;
            if (!(longest_side(slopes) < mildest_kink * magnitude(slopes)))
              return branch.unfold_kinks(box, workspace);
          }
    return nullptr;
  }
} // namespace isoquad::internal
