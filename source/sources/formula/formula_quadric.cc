#include "sources/formula/formula_quadric.h"

namespace isoquad::internal
{
  namespace
  {
    /** The step that makes a gradient vanish, as far as it can, by Gauss-Jordan elimination. Along
     * the axis of a cylinder it stays zero. */
    Vector
    step_to_center(Matrix hessian, Vector gradient)
    {
      // A smaller pivot is what rounding has left of its row.
      constexpr double least_share = 0x1p-30;
      const Matrix given = hessian;
      Axes used = 0;
      for (unsigned int i = 0; i < n_axes; ++i)
        if (std::abs(hessian[i][i]) > least_share * magnitude(box_at(given[i])))
          {
            used |= 1U << i;
            for (unsigned int j = 0; j < n_axes; ++j)
              if (const double factor = -hessian[j][i] / hessian[i][i]; j != i)
                {
                  hessian[j] = moved(hessian[j], factor, hessian[i]);
                  gradient[j] += factor * gradient[i];
                }
          }
      Vector step{};
      for (unsigned int i = 0; i < n_axes; ++i)
        step[i] = has(used, i) ? -gradient[i] / hessian[i][i] : 0;
      return step;
    }

    double
    error_of_center(const Interval range)
    {
      return (range - exactly(range.center())).magnitude();
    }
  } // namespace

  std::optional<Quadric>
  as_quadric(const Tape &tape, const Level &level)
  {
    // The two forms count as alike while their rounding errors differ by less than this factor.
    constexpr double most_ratio = 16;
    if (!tape.hessian || !(tape.degree() <= 2))
      return {};
    thread_local TapeMemory memory;
    Quadric quadric;
    Matrix errors{};
    for (unsigned int i = 0; i < n_axes; ++i)
      for (unsigned int j = 0; j <= i; ++j)
        {
          quadric.hessian[i][j] = quadric.hessian[j][i] = (*tape.hessian)[i][j];
          errors[i][j] = errors[j][i] = tape.hessian_errors[i][j];
        }

    // The second step takes out the rounding of the first.
    const Enclosure at_origin = tape.enclose({}, memory);
    Enclosure at_anchor = at_origin;
    for (unsigned int step = 0; step < 2 && quadric.hessian != Matrix{}; ++step)
      {
        quadric.anchor =
          moved(quadric.anchor, 1, step_to_center(quadric.hessian, center(at_anchor.gradient)));
        if (!(norm(quadric.anchor) < largest))
          return {};
        at_anchor = tape.enclose(box_at(quadric.anchor), memory);
      }
    const Interval constant = at_anchor.value - level.range();
    const Slopes &slopes = at_anchor.gradient;
    quadric.constant = constant.center();
    quadric.slopes = center(slopes);
    quadric.update(
      error_of_center(constant),
      {error_of_center(slopes[0]), error_of_center(slopes[1]), error_of_center(slopes[2])}, errors);

    // A formula that is multiplied out cancels at its center, and one that is nearly flat has its
    // center far from where it is used.
    const double of_level = epsilon * std::abs(level.rounded());
    const bool is_alike =
      at_anchor.value.width() <= most_ratio * epsilon * std::abs(quadric.constant) + smallest &&
      quadric.rounding_on({}) <= most_ratio * (at_origin.value.width() + of_level) + underflow_zone;
    return is_alike && at_anchor.defects == 0 && quadric.rounding_on(unit_box(n_axes)) < largest
             ? std::optional(quadric)
             : std::nullopt;
  }
} // namespace isoquad::internal
