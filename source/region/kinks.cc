#include "region/kinks.h"
#include "region/workspace.h"

namespace isoquad::internal
{

  namespace
  {
    /** A kink counts as an edge if the gradient varies by this share of its length on a spot of
     * this share of the box. */
    constexpr double mildest_kink = 0x1p-7, kink_probe_share = 0x1p-26;

    /** A point of the box where both functions vanish, if Newton's shortest steps find one. Where
     * they are parallel, the first need only be near. */
    std::optional<Vector>
    common_zero(const Surface &surface,
                const Surface &divider,
                const Box &box,
                Workspace &workspace)
    {
      // A box counts as flat across a side this much shorter than its longest.
      constexpr double flat_share = 0x1p-30;
      // At a smaller angle the two surfaces are as good as parallel, and a step along one would
      // overshoot.
      constexpr double least_square_sine = 0x1p-20;
      const double size = longest_side(box);
      const auto unit_sample = [&](const Surface &surface, const Vector &x) {
        Sample f = surface.sample(x, workspace);
        for (unsigned int i = 0; i < n_axes; ++i)
          f.gradient[i] = box[i].width() > flat_share * size ? f.gradient[i] : 0;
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
          if (const double squared = dot(sideways, sideways); squared > least_square_sine)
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

  bool
  has_sharp_kink(const Surface &surface, const Box &box, Workspace &workspace)
  {
    const Term *const dividers = surface.ask({box, Want::dividers}, workspace).region;
    for (const Term *term = dividers; term != nullptr && term != dividers->end(); ++term)
      if (term->kind == Term::Kind::member && !term->negated &&
          !term->surface->range(box, workspace).excludes_zero())
        if (const std::optional<Vector> x = common_zero(surface, *term->surface, box, workspace))
          {
            Box spot = box_at(*x);
            for (unsigned int i = 0; i < n_axes; ++i)
              spot[i] = spot[i] + Interval{-1, 1} *
                                    (box[i].width() > 0
                                       ? kink_probe_share * longest_side(box) + resolution(box[i])
                                       : 0);
            const Slopes slopes = surface.enclose(spot, workspace).gradient;
            if (!(longest_side(slopes) < mildest_kink * magnitude(slopes)))
              return true;
          }
    return false;
  }
} // namespace isoquad::internal
