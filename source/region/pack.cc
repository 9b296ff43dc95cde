#include "region/pack.h"

namespace isoquad::internal
{
  namespace
  {
    /** A crowded box is split at this share, which follows no symmetry of a lattice, unless it is
     * only so many rounding errors wide. */
    constexpr double seam_share = 0.4873, least_split_roundings = 0x1p10;
  } // namespace

  PackSource::PackSource()
  {
    smoothness = Smoothness::in_pieces;
    source = this;
  }

  Enclosure
  PackSource::enclose(const Box &box, Workspace &workspace) const
  {
    const Near near = gather(box, workspace);
    return {{near.parts.empty() ? smallest : -infinity, near.is_covered ? -smallest : infinity},
            {whole_line, whole_line, whole_line},
            may_jump};
  }

  Literal
  PackSource::deepest_at(const Vector &x, Workspace &workspace) const
  {
    Literal best = function_of(0);
    double least = infinity;
    for (const std::uint32_t part : gather(box_at(x), workspace).parts)
      {
        const Literal own = function_of(part);
        if (const double value = (own.negated ? -1 : 1) * own.surface->precise_value(x, workspace);
            value < least)
          std::tie(best, least) = std::pair(own, value);
      }
    return best;
  }

  void
  PackSource::evaluate(Batch &batch, Workspace &workspace) const
  {
    // The batch may be the workspace's own, which the parts use too.
    Batch result = batch;
    for (unsigned int l = 0; l < result.size; ++l)
      {
        const auto [surface, negated] = deepest_at(result.point(l), workspace);
        const Sample own = surface->sample(result.point(l), workspace);
        result.set_sample(
          l, {negated ? -own.value : own.value, moved({}, negated ? -1 : 1, own.gradient)});
      }
    batch = result;
  }

  double
  PackSource::precise_value(const Vector &x, Workspace &workspace) const
  {
    const auto [surface, negated] = deepest_at(x, workspace);
    return (negated ? -1 : 1) * surface->precise_value(x, workspace);
  }

  Answer
  PackSource::in_box(const Question &question, Workspace &workspace) const
  {
    // Only a crowded box is left with the pack itself, so there are only so many of these seams.
    const Box &box = question.box;
    const unsigned int axis = main_axis({box[0].width(), box[1].width(), box[2].width()});
    const Answer halve = {
      nullptr, box[axis].width() > least_split_roundings * resolution(box[axis])
                 ? std::optional(Seam{axis, box[axis].lo + seam_share * box[axis].width()})
                 : std::nullopt};
    if (question.want != Want::pieces)
      return halve;

    const Near near = gather(box, workspace);
    if (near.is_covered || near.parts.empty())
      return {constant_region(near.is_covered)};
    if (near.is_crowded)
      return halve;

    workspace.start_key(identity);
    for (const std::uint32_t part : near.parts)
      workspace.add_to_key(part);
    return {workspace.remember(10 * near.parts.size(), [&] {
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
    })};
  }
} // namespace isoquad::internal
