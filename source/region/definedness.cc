#include "region/definedness.h"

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
  check_defined(const Branch &function,
                const Cell &cell,
                const unsigned int dim,
                const char *const what,
                Workspace &workspace)
  {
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
          intersection(near[i], exactly(x[i]) + Interval{-1, 1} * (0x1p-6 * near[i].width()));
      for (unsigned int index = 0; index < 4; ++index)
        if (const Vector y = sample_point(near, index);
            is_beside(x, y, cell.axes) && is_undefined(y))
          throw_undefined(what, function.where(x), dim);
    };
    if (!is_suspect(cell.box))
      return {};

    constexpr std::size_t most_boxes = 4096;
    const std::uint64_t work_limit = workspace.work + 2'000'000;
    std::optional<Vector> unproved;
    std::vector<Box> suspects = {cell.box};
    for (std::size_t next = 0; next < suspects.size(); ++next)
      {
        const Box box = suspects[next];
        probe(center(box), box);
        for (unsigned int index = 0; index < 1U << dim; ++index)
          probe(corner(box, index), box);

        Axes axes = 0;
        for (unsigned int i = 0; i < dim; ++i)
          axes |= has(function.depends_on, i) && can_split(box[i]) &&
                      cell.relative_width(box, i) > 0x1p-60
                    ? 1U << i
                    : 0;
        if (axes == 0 || suspects.size() >= most_boxes || workspace.work > work_limit)
          {
            unproved = center(box);
            continue;
          }
        const unsigned int axis = cell.longest_axis(box, axes);
        for (const Box &half : halves(box, axis, box[axis].center()))
          if (is_suspect(half))
            suspects.push_back(half);
      }
    return unproved;
  }
} // namespace isoquad::internal
