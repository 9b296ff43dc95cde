#include "region/pack.h"

namespace isoquad::internal
{
  PackBranch::PackBranch()
  {
    is_smooth = false;
  }

  Enclosure
  PackBranch::enclose(const Box &box, Workspace &workspace) const
  {
    const Near near = gather(box, workspace);
    return {{near.parts.empty() ? smallest : -infinity, near.is_covered ? -smallest : infinity},
            {whole_line, whole_line, whole_line},
            may_jump};
  }

  Literal
  PackBranch::deepest_at(const Vector &x, Workspace &workspace) const
  {
    Literal best = function_of(0);
    double least = infinity;
    for (const std::uint32_t part : gather(box_at(x), workspace).parts)
      {
        const Literal own = function_of(part);
        if (const double value = (own.negated ? -1 : 1) * own.branch->precise_value(x, workspace);
            value < least)
          std::tie(best, least) = std::pair(own, value);
      }
    return best;
  }

  void
  PackBranch::evaluate(Batch &batch, Workspace &workspace) const
  {
    // The batch may be the workspace's own, which the parts use too.
    Batch result = batch;
    for (unsigned int l = 0; l < result.size; ++l)
      {
        const auto [branch, negated] = deepest_at(result.point(l), workspace);
        const Sample own = branch->sample(result.point(l), workspace);
        result.set_sample(
          l, {negated ? -own.value : own.value, moved({}, negated ? -1 : 1, own.gradient)});
      }
    batch = result;
  }

  double
  PackBranch::precise_value(const Vector &x, Workspace &workspace) const
  {
    const auto [branch, negated] = deepest_at(x, workspace);
    return (negated ? -1 : 1) * branch->precise_value(x, workspace);
  }

  const Term *
  PackBranch::unfold(const Box &box, Workspace &workspace) const
  {
    static const std::array<Term, 2> constants = {constant_term(false), constant_term(true)};
    const Near near = gather(box, workspace);
    if (near.is_covered || near.parts.empty())
      return &constants[near.is_covered ? 1 : 0];
    if (near.is_crowded)
      return nullptr;
    workspace.key.clear();
    append_bytes(workspace.key, identity);
    for (const std::uint32_t part : near.parts)
      append_bytes(workspace.key, part);
    return workspace.unfolded(workspace.key, 10 * near.parts.size(), [&] {
      auto shape = std::make_shared<Shape>();
      shape->region.reserve(2 * near.parts.size() + 1);
      TermBuilder any(shape->region, {Term::Kind::any});
      for (const std::uint32_t part : near.parts)
        {
          append_part(part, shape->region);
          if (!any.child_done())
            break;
        }
      any.finish();
      return shape;
    });
  }

  // Only a crowded box is left with the pack itself, so there are only so many of these.
  std::optional<Seam>
  PackBranch::seam(const Box &box) const
  {
    const unsigned int axis = main_axis({box[0].width(), box[1].width(), box[2].width()});
    return box[axis].width() > 0x1p10 * resolution(box[axis])
             ? std::optional(Seam{axis, box[axis].lo + 0.4873 * box[axis].width()})
             : std::nullopt;
  }
} // namespace isoquad::internal
