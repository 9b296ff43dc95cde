#include "partition/definedness.h"

namespace isoquad::internal
{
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
    const auto probe = [&](const Vector &x) {
      if (cell.may_meet(box_at(x)) && std::isnan(function.sample(x, workspace).value))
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
        probe(center(box));
        for (unsigned int index = 0; index < 1U << dim; ++index)
          probe(corner(box, index));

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
