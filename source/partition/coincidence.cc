#include "partition/coincidence.h"

namespace isoquad::internal
{
  namespace
  {
    constexpr unsigned int n_samples = 12;

    bool
    may_be_parallel(const Slopes &a, const Slopes &b, const Axes axes)
    {
      for (unsigned int i = 0; i < n_axes; ++i)
        if (const unsigned int j = (i + 1) % n_axes; has(axes, i) && has(axes, j))
          {
            const double scale =
              (a[i].magnitude() + a[j].magnitude()) * (b[i].magnitude() + b[j].magnitude());
            if ((a[i] * b[j] - a[j] * b[i]).mignitude() > 0x1p-40 * scale)
              return false;
          }
      return true;
    }

    bool
    may_hide_feature(const OpenBranch &member, const Box &box, Workspace &workspace)
    {
      return member.branch->doubt(box, workspace).value > member.guard;
    }
  } // namespace

  Agreement
  compare_zero_sets(const OpenBranch &first,
                    const OpenBranch &second,
                    const Box &box,
                    Workspace &workspace)
  {
    if (!may_be_parallel(first.enclosure.gradient, second.enclosure.gradient, free_axes(box)))
      return Agreement::differ;
    const unsigned int k = first.axis;
    const Interval near = {box[k].lo - box[k].width(), box[k].hi + box[k].width()};
    unsigned int n_agreeing = 0;
    for (unsigned int index = 0; index < n_samples; ++index)
      {
        Vector x = sample_point(box, index);
        Sample f = first.branch->sample(x, workspace);
        for (unsigned int step = 0; step < 8 && std::abs(f.value) > first.guard; ++step)
          {
            x[k] = std::clamp(x[k] - f.value / f.gradient[k], near.lo, near.hi);
            f = first.branch->sample(x, workspace);
          }
        if (!(std::abs(f.value) <= first.guard))
          continue;
        const double ratio = second.branch->sample(x, workspace).gradient[k] / f.gradient[k];
        const double gap = second.branch->precise_value(x, workspace) -
                           ratio * first.branch->precise_value(x, workspace);
        if (!(8 * std::abs(gap) <= second.guard + std::abs(ratio) * first.guard))
          return Agreement::differ;
        ++n_agreeing;
      }
    if (n_agreeing < 3)
      return Agreement::differ;
    return may_hide_feature(first, box, workspace) || may_hide_feature(second, box, workspace)
             ? Agreement::unsure
             : Agreement::agree;
  }

  Agreement
  compare_with_face(const OpenBranch &member,
                    const Box &face,
                    const Reach &reach,
                    Workspace &workspace)
  {
    for (unsigned int index = 0; index < n_samples; ++index)
      {
        const Vector x = sample_point(face, index);
        const Vector gradient = member.branch->sample(x, workspace).gradient;
        double limit = 0;
        for (unsigned int i = 0; i < n_axes; ++i)
          limit += face[i].width() == 0 ? reach[i][0] * std::abs(gradient[i]) : 0;
        if (!(std::abs(member.branch->precise_value(x, workspace)) <= limit))
          return Agreement::differ;
      }
    return may_hide_feature(member, face, workspace) ? Agreement::unsure : Agreement::agree;
  }
} // namespace isoquad::internal
