#include "derivatives/speeds.h"

#include <isoquad/exceptions.h>

namespace isoquad::internal
{
  SpeedProbe::SpeedProbe(TreePointer tree, Variables variables)
    : tree(std::move(tree))
    , variables(std::move(variables))
  {
  }

  bool
  SpeedProbe::find(const Vector &x,
                   const Vector &normal,
                   const double size,
                   const Vector &inward,
                   BoundaryMotion &motion)
  {
    // So many steps from an edge, its other face is out of the way unless the angle is tiny.
    constexpr double steps_aside = 0x1p14;
    motion = {};
    // The step must be longer than rounding, and shorter than any feature. Off an edge, it must
    // stay clear of the other face, and near its own, which may curve.
    const double scale = std::max(size, norm(x));

    constexpr std::array step_shares = {0x1p-42, 0x1p-47, 0x1p-36, 0x1p-30};
    for (const double share : step_shares)
      {
        const double step = share * scale,
                     aside = std::min(steps_aside * step, std::sqrt(step * size) / 16);
        const Vector middle = moved(x, aside, inward);
        const BoundaryStep crossing = {
          {moved(middle, -step, normal), moved(middle, step, normal)}, variables, workspace};
        if (!(tree->signed_value(crossing.ends[0], workspace) < 0) ||
            tree->signed_value(crossing.ends[1], workspace) < 0 ||
            !tree->differentiate(crossing, found))
          continue;
        const Jet &jet = found.jet;
        const double slope = std::copysign(norm(jet.gradient), dot(jet.gradient, normal));
        if (!(std::abs(slope) > 0))
          continue;
        const Vector own = moved({}, 1 / slope, jet.gradient), turn = jet.hessian * own;
        motion.curvature =
          (jet.hessian[0][0] + jet.hessian[1][1] + jet.hessian[2][2] - dot(own, turn)) / slope;
        motion.is_tied = found.is_tied;
        std::sort(found.rates.begin(), found.rates.end(),
                  [](const Rate &a, const Rate &b) { return a.variable < b.variable; });
        bool is_finite = std::isfinite(motion.curvature);
        for (const Rate &rate : found.rates)
          {
            const double speed = -rate.value / slope;
            const Vector full = moved({}, -1 / slope, moved(rate.gradient, speed, turn)),
                         along = moved(full, -dot(full, own), own);
            if (motion.speeds.empty() || motion.speeds.back().variable != rate.variable)
              motion.speeds.push_back({rate.variable, 0, {}});
            Rate &sum = motion.speeds.back();
            sum.value += speed - aside * dot(along, inward);
            sum.gradient = moved(sum.gradient, 1, along);
            is_finite = is_finite && std::isfinite(sum.value + norm(sum.gradient));
          }
        if (is_finite)
          return true;
        motion = {};
      }
    return false;
  }

} // namespace isoquad::internal
