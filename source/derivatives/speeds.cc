#include "derivatives/speeds.h"

#include <isoquad/exceptions.h>

#include "formula/suggestion.h"

namespace isoquad::internal
{
  SpeedProbe::SpeedProbe(ModelPointer model, Variables variables)
    : model(std::move(model))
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
    motion = {};
    // The step must be longer than rounding, and shorter than any feature. Off an edge, it must
    // stay clear of the other face, and near its own, which may curve.
    const double scale = std::max(size, norm(x));

    for (const double share : {0x1p-42, 0x1p-47, 0x1p-36, 0x1p-30})
      {
        const double step = share * scale,
                     aside = std::min(0x1p14 * step, std::sqrt(step * size) / 16);
        const Vector middle = moved(x, aside, inward);
        const Crossing crossing = {
          {moved(middle, -step, normal), moved(middle, step, normal)}, variables, workspace};
        if (!(model->signed_value(crossing.ends[0], workspace) < 0) ||
            model->signed_value(crossing.ends[1], workspace) < 0 || !model->cross(crossing, found))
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

  std::string
  no_speed_message(const Vector &x, const unsigned int dim)
  {
    return "The boundary has no finite speed at " + to_text(x, dim) +
           ", so the derivative leaves that point out. Write the shape with functions that are "
           "smooth there, in the coordinates and in the parameters.";
  }

  Name
  find_parameter(const ParameterList &list, const std::string &name)
  {
    if (list.count(name_of(name)) > 0)
      return name_of(name);
    std::vector<std::string> known;
    known.reserve(list.size());
    for (const auto &entry : list)
      known.push_back(text_of(entry.first));
    const std::string advice = suggestion_for(name, known);
    throw InputError("The shape has no parameter '" + name + "'" +
                     (advice.empty() ? "." : "; " + advice));
  }
} // namespace isoquad::internal
