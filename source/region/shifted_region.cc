#include "region/shifted_region.h"
#include "region/pruning.h"
#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    bool
    is_monotone(const Slopes &slopes, const Box &box)
    {
      return std::inner_product(slopes.begin(), slopes.end(), box.begin(), false, std::logical_or(),
                                [](const Interval slope, const Interval side) {
                                  return slope.excludes_zero() && side.width() > 0;
                                });
    }
  } // namespace

  Shifts::Shifts(const Shape &shape, const Box &box)
  {
    Workspace workspace;
    const auto scale_of = [&](const Surface &surface) {
      double most = 0;
      for (unsigned int index = 0; index < 4; ++index)
        if (const double size =
              std::abs(surface.precise_value(sample_point(box, index), workspace));
            size < largest)
          most = std::max(most, size);
      return most;
    };
    if (shape.is_sampled)
      return;
    if (shape.region[0].surface == shape.whole && shape.parts.size() <= 1)
      otherwise = scale_of(*shape.whole);
    else
      add(shape.region[0], false, scale_of);
    // Other surfaces in pieces would take it with a wrong size or sign.
    for (const Term &term : shape.region)
      if (const Surface *const surface = term.surface;
          surface != nullptr && surface != shape.whole && !surface->is_smooth() &&
          surface->shifting == Shifting::by_level)
        otherwise = 0;
  }

  void
  Shifts::add(const Term &term,
              bool negated,
              const std::function<double(const Surface &)> &scale_of)
  {
    negated = negated != term.negated;
    // Unequal factors keep parallel faces from staying in step. The pieces of a surface that is not
    // smooth are made anew for each box, so they could not all be moved alike.
    if (term.kind == Term::Kind::member && term.surface->is_smooth() &&
        scales.count(term.surface) == 0)
      {
        const double factor =
          1 + std::fmod(0.618033988749895 * static_cast<double>(scales.size()), 1.);
        scales[term.surface] = (negated ? -factor : factor) * scale_of(*term.surface);
      }
    if (term.kind == Term::Kind::member && term.surface->shifting == Shifting::by_common_level)
      otherwise = (negated ? -1 : 1) * scale_of(*term.surface);
    for (const Term *child = term.first_child(); child != term.end(); child = child->end())
      add(*child, negated, scale_of);
  }

  Interval
  Shifts::of(const Surface &surface) const
  {
    if (surface.shifting == Shifting::rigidly)
      return share * surface.shift_rate + Interval{-surface.position_error, surface.position_error};
    if (share.is_zero())
      return {0, 0};
    const auto entry = scales.find(&surface.in_real_space());
    return share * (entry != scales.end() ? entry->second : otherwise);
  }

  double
  Shifts::reach() const
  {
    return share.magnitude() * std::abs(otherwise);
  }

  Vector
  margin_of(const Box &cell, const std::optional<Vector> &reach)
  {
    Vector margin{};
    for (unsigned int i = 0; i < n_axes; ++i)
      margin[i] =
        cell[i].width() > 0 ? std::max(2 * resolution(cell[i]), reach ? (*reach)[i] : 0) : 0;
    return margin;
  }

  Enclosure
  ShiftedRegion::enclose(const Literal &literal, const Box &box, double &noise)
  {
    const Surface &surface = *literal.surface;
    workspace.box_size = longest_side(box);
    Enclosure enclosure = surface.enclose(box, workspace);
    Interval offset = shifts->of(surface);
    // An unbounded slope, as at the tip of a cone, says nothing about rounding.
    if (const double change = change_over(enclosure.gradient, margin); change < largest)
      offset = offset + Interval{-change, change};
    noise = offset.width();
    if (!(enclosure.value - offset).excludes_zero())
      noise += surface.tighten(enclosure, box, workspace);
    enclosure.value = enclosure.value - offset;
    if (literal.negated)
      enclosure = {-enclosure.value,
                   {-enclosure.gradient[0], -enclosure.gradient[1], -enclosure.gradient[2]},
                   enclosure.defects};
    return enclosure;
  }

  Look
  ShiftedRegion::examine(OpenSurface &open)
  {
    const Surface &surface = *open.surface;
    // The sign of a surface with a cut of its own was tried before its pieces were asked for.
    open.enclosure = surface.has_own_cut() ? Enclosure{whole_line, {}, may_jump}
                                           : enclose({&surface, false}, question.box, open.noise);
    if (open.enclosure.value.excludes_zero())
      return look_of_sign(open.enclosure.value);
    if (opens_all_kinks && surface.spans_kinks())
      return Look::wants_sides_of_kinks;
    // Along an axis on which a function is monotone, its kinks are in nobody's way.
    return surface.spans_kinks() && open.enclosure.defects == may_kink &&
               !is_monotone(open.enclosure.gradient, question.box)
             ? Look::wants_sides_of_sharp_kinks
             : Look::open;
  }

  const Region &
  ShiftedRegion::reduce(const Term &region, const Box &box, const bool all_kinks)
  {
    opens_all_kinks = all_kinks;
    question = {box, Want::pieces, true, joins_pieces, margin};
    workspace.rigid_shift = shifts->share.magnitude();
    workspace.level_shift = shifts->reach();
    local.reduce(region, question, *this, workspace);
    if (local.has_kept)
      local.decide_kept(*this, [&](const Surface &surface) {
        return surface.range(inflated(box, margin), workspace) - shifts->of(surface);
      });
    if (local.open.size() >= members_before_pruning)
      prune(local.region, box, margin, [&](const Surface &surface, Interval &at_center) {
        const OpenSurface *const open = local.find(surface);
        double noise = 0;
        at_center = open != nullptr ? enclose({&surface, false}, box_at(center(box)), noise).value
                                    : whole_line;
        return open != nullptr ? open->enclosure : Enclosure{whole_line, {}, may_jump};
      });
    return local.region;
  }

  const Region &
  ShiftedRegion::open_own_cuts()
  {
    if (std::none_of(local.region.begin(), local.region.end(), [](const Term &term) {
          return term.surface != nullptr && keeps(*term.surface);
        }))
      return local.region;
    local.open_kept(question, *this, workspace);
    // Shifts would part them again.
    if (shifts->share.is_zero())
      join_flush_planes();
    return local.region;
  }

  void
  ShiftedRegion::join_flush_planes()
  {
    const Box &box = question.box;

    struct Plane
    {
      const Surface *surface;
      Vector normal;
      double height, rounding;
    };

    std::vector<Plane> planes;
    for (Term &term : local.region)
      {
        if (term.kind != Term::Kind::member || !term.surface->in_real_space().is_plane())
          continue;
        // In real space, where they are flat.
        const Surface &real = term.surface->in_real_space();
        const Vector x = term.surface->real_point(center(box));
        const double size = 2 * norm(difference(term.surface->real_point(corner(box, 7)), x)),
                     slope = norm(real.sample(x, workspace).gradient);
        const Plane own = {term.surface, normalized(real.sample(x, workspace).gradient),
                           real.precise_value(x, workspace) / slope,
                           real.position_error + 16 * epsilon * (norm(x) + size)};
        const auto twin = std::find_if(planes.begin(), planes.end(), [&](const Plane &other) {
          const double sign = dot(own.normal, other.normal) < 0 ? -1 : 1;
          return std::abs(own.height - sign * other.height) +
                   norm(moved(own.normal, -sign, other.normal)) * size <=
                 own.rounding + other.rounding;
        });
        if (twin == planes.end())
          planes.push_back(own);
        else
          term = member_term(*twin->surface, term.negated != (dot(own.normal, twin->normal) < 0));
      }
  }

} // namespace isoquad::internal
