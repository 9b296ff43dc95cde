#include "partition/coincidence.h"

#include "search/search.h"

namespace isoquad::internal
{
  namespace
  {
    /** The samples that must agree before a proof is tried, and before it is done without. */
    constexpr unsigned int few_samples = 6, many_samples = 64;

    /** Whether the values at two points allow that the member is rounding, or a multiple of
     * `other`. */
    bool
    may_vanish(const Parallelepiped &patch,
               const Member &member,
               const Member *const other,
               Workspace &workspace)
    {
      const Vector x = patch.middle,
                   y = moved(moved(moved(x, 0.83, patch.sides[0]), -0.57, patch.sides[1]), 0.31,
                             patch.sides[2]);
      const double a = member.surface->precise_value(x, workspace),
                   b = member.surface->precise_value(y, workspace);
      if (other == nullptr)
        return std::max(std::abs(a), std::abs(b)) <= member.guard;
      const double c = other->surface->precise_value(x, workspace),
                   d = other->surface->precise_value(y, workspace);
      return std::abs(a * d - b * c) <=
             4 * (member.guard * (std::abs(c) + std::abs(d) + other->guard) +
                  other->guard * (std::abs(a) + std::abs(b)));
    }

    /** Halves the patch while the polynomials agree and only their remainders are in the way. */
    Gap
    gap_on(const Parallelepiped &patch,
           const Member &member,
           const Member *const other,
           int &patches_left,
           Workspace &workspace)
    {
      ModelPoint x;
      for (unsigned int i = 0; i < n_axes; ++i)
        x[i] =
          TaylorModel(patch.middle[i], {patch.sides[0][i], patch.sides[1][i], patch.sides[2][i]});
      TaylorModel gap = member.surface->model(x);
      double rounding = member.guard;
      if (other != nullptr)
        {
          const TaylorModel second = other->surface->model(x);
          const double ratio = gap.inner_product(second) / second.inner_product(second);
          if (!std::isfinite(ratio))
            return Gap::unknown;
          gap = gap - second * ratio;
          rounding += std::abs(ratio) * other->guard;
        }
      const Interval range = gap.range();
      if (range.magnitude() <= rounding)
        return Gap::rounding;
      if (range.mignitude() > rounding)
        return range.hi < 0 ? Gap::negative : Gap::positive;
      if (gap.bound() > rounding + gap.remainder || !may_vanish(patch, member, other, workspace) ||
          (patches_left -= 2) < 0)
        return Gap::unknown;
      const auto longest =
        std::max_element(patch.sides.begin(), patch.sides.end(),
                         [](const Vector &a, const Vector &b) { return norm(a) < norm(b); }) -
        patch.sides.begin();
      Parallelepiped half = patch;
      half.sides[longest] = moved({}, 0.5, patch.sides[longest]);
      for (const double sign : {-1, 1})
        {
          half.middle = moved(patch.middle, sign, half.sides[longest]);
          if (gap_on(half, member, other, patches_left, workspace) != Gap::rounding)
            return Gap::unknown;
        }
      return Gap::rounding;
    }

    bool
    may_be_parallel(const Slopes &a, const Slopes &b, const Axes axes, const double tilt)
    {
      // Rounding alone may turn two equal gradients apart by this angle.
      constexpr double rounding_tilt = 0x1p-40;
      for (unsigned int i = 0; i < n_axes; ++i)
        if (const unsigned int j = (i + 1) % n_axes; has(axes, i) && has(axes, j))
          if ((a[i] * b[j] - a[j] * b[i]).mignitude() >
              4 * (rounding_tilt + tilt) * magnitude(a) * magnitude(b))
            return false;
      return true;
    }

  } // namespace

  Parallelepiped
  as_parallelepiped(const Box &box)
  {
    return {
      center(box),
      {{{0.5 * box[0].width(), 0, 0}, {0, 0.5 * box[1].width(), 0}, {0, 0, 0.5 * box[2].width()}}}};
  }

  bool
  may_hide_feature(const Member &member, const Box &box, Workspace &workspace)
  {
    return member.surface->hidden_variation(box, true, workspace).value > member.guard;
  }

  Gap
  gap_on(const Parallelepiped &patch,
         const Member &member,
         const Member *const other,
         Workspace &workspace)
  {
    constexpr int most_patches = 32;
    int patches_left = most_patches;
    const Gap gap = gap_on(patch, member, other, patches_left, workspace);
    workspace.work += work_per_box * (1 + most_patches - patches_left);
    return gap;
  }

  Agreement
  compare_zero_sets(const Member &first, const Member &second, const Box &box, Workspace &workspace)
  {
    // The plane of a small facet can leave a flush surface far from that facet. Such a pair seems
    // to agree, without a proof.
    const double tilt = first.surface->angle_error + second.surface->angle_error,
                 slack = tilt * second.enclosure.value.width();
    if (!may_be_parallel(first.enclosure.gradient, second.enclosure.gradient, free_axes(box), tilt))
      return Agreement::differ;
    const unsigned int k = first.axis;
    const Interval near = {box[k].lo - box[k].width(), box[k].hi + box[k].width()};
    unsigned int n_agreeing = 0;
    for (unsigned int index = 0; index < many_samples; ++index)
      {
        if (index == few_samples &&
            gap_on(as_parallelepiped(box), second, &first, workspace) == Gap::rounding)
          return Agreement::agree;
        Vector x = sample_point(box, index);
        Sample f = first.surface->sample(x, workspace);
        for (unsigned int step = 0; step < 8 && std::abs(f.value) > first.guard; ++step)
          {
            x[k] = std::clamp(x[k] - f.value / f.gradient[k], near.lo, near.hi);
            f = first.surface->sample(x, workspace);
          }
        if (!(std::abs(f.value) <= first.guard))
          continue;
        const double ratio = second.surface->sample(x, workspace).gradient[k] / f.gradient[k];
        const double gap = second.surface->precise_value(x, workspace) -
                           ratio * first.surface->precise_value(x, workspace);
        if (!(8 * (std::abs(gap) - slack) <= second.guard + std::abs(ratio) * first.guard))
          return Agreement::differ;
        ++n_agreeing;
      }
    if (n_agreeing < few_samples)
      return Agreement::differ;
    return may_hide_feature(first, box, workspace) || may_hide_feature(second, box, workspace)
             ? Agreement::unsure
             : Agreement::seem_to_agree;
  }

  Agreement
  compare_with_face(const Member &member, const Box &face, const Reach &reach, Workspace &workspace)
  {
    for (unsigned int index = 0; index < many_samples; ++index)
      {
        if (index == few_samples &&
            (member.enclosure.value.magnitude() <= member.guard ||
             gap_on(as_parallelepiped(face), member, nullptr, workspace) == Gap::rounding))
          return Agreement::agree;
        const Vector x = sample_point(face, index);
        const Vector gradient = member.surface->sample(x, workspace).gradient;
        double limit = 0;
        for (unsigned int i = 0; i < n_axes; ++i)
          limit += face[i].width() == 0 ? reach[i][0] * std::abs(gradient[i]) : 0;
        if (!(std::abs(member.surface->precise_value(x, workspace)) <= limit))
          return Agreement::differ;
      }
    return may_hide_feature(member, face, workspace) ? Agreement::unsure : Agreement::seem_to_agree;
  }
} // namespace isoquad::internal
