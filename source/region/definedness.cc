#include "region/definedness.h"

#include "search/search.h"

namespace isoquad::internal
{

  namespace
  {
    /** Whether two points differ by more than rounding along each of the axes. */
    bool
    is_beside(const Vector &x, const Vector &y, const Axes axes)
    {
      for (unsigned int i = 0; i < n_axes; ++i)
        if (has(axes, i) && std::abs(x[i] - y[i]) <= resolution(exactly(x[i])))
          return false;
      return true;
    }
  } // namespace

  std::optional<Vector>
  check_defined(const Surface &function,
                const Cell &cell,
                const unsigned int dim,
                const char *const what,
                Workspace &workspace)
  {
    // Points within this share of a box are taken to lie in the same region without values.
    constexpr double beside_share = 0x1p-6;
    // Only boxes near the origin can be smaller than rounding, and this ends their halving.
    constexpr double finest_share = 0x1p-60;
    const auto is_suspect = [&](const Box &box) {
      return cell.may_meet(box) &&
             (function.enclose(box, workspace).defects & may_be_undefined) != 0;
    };
    const auto is_undefined = [&](const Vector &x) {
      return cell.may_meet(box_at(x)) && std::isnan(function.sample(x, workspace).value);
    };
    // A point or a line of 0/0 has no volume. Points beside it, on no such line, tell it from a
    // region.
    const auto probe = [&](const Vector &x, Box near) {
      if (!is_undefined(x))
        return;
      for (unsigned int i = 0; i < n_axes; ++i)
        near[i] =
          intersection(near[i], exactly(x[i]) + Interval{-1, 1} * (beside_share * near[i].width()));
      for (unsigned int index = 0; index < 4; ++index)
        if (const Vector y = sample_point(near, index);
            is_beside(x, y, cell.axes) && is_undefined(y))
          throw_undefined(what, function.real_point(x), dim);
    };

    // Where this small budget ends, the result is not certified. Boxes are split at the middle,
    // where symmetric formulas have their poles.
    constexpr Budget budget = {8192, 2'000'000};
    BoxSearch search(cell.box, {budget.boxes, workspace.work + budget.work});
    search.axes &= function.depends_on;
    search.least_share = finest_share;
    search.share = 0.5;
    std::optional<Vector> unproved;
    search.run([&](const Box &box) {
      if (!is_suspect(box))
        return;
      probe(center(box), box);
      for (unsigned int index = 0; index < 1U << dim; ++index)
        probe(corner(box, index), box);
      if (!search.split(box, workspace.work))
        unproved = center(box);
    });
    return unproved;
  }
} // namespace isoquad::internal
