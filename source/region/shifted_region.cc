#include "region/shifted_region.h"
#include "region/kinks.h"
#include "region/pruning.h"
#include "region/thresholds.h"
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
    const auto scale_of = [&](const Branch &branch) {
      double most = 0;
      for (unsigned int index = 0; index < 4; ++index)
        if (const double size = std::abs(branch.precise_value(sample_point(box, index), workspace));
            size < largest)
          most = std::max(most, size);
      return most;
    };
    if (shape.is_sampled)
      return;
    if (shape.region[0].branch == shape.whole && shape.parts.size() <= 1)
      otherwise = scale_of(*shape.whole);
    else
      add(shape.region[0], false, scale_of);
    // Other rough branches would take it with a wrong size or sign.
    for (const Term &term : shape.region)
      if (const Branch *const branch = term.branch; branch != nullptr && branch != shape.whole &&
                                                    !branch->is_smooth && !branch->shifts_as_one &&
                                                    branch->solid == nullptr)
        otherwise = 0;
  }

  void
  Shifts::add(const Term &term, bool negated, const std::function<double(const Branch &)> &scale_of)
  {
    negated = negated != term.negated;
    // Unequal factors keep parallel faces from staying in step. The pieces of a rough branch are
    // made anew for each box, so they could not all be moved alike.
    if (term.kind == Term::Kind::member && term.branch->is_smooth && scales.count(term.branch) == 0)
      {
        const double factor =
          1 + std::fmod(0.618033988749895 * static_cast<double>(scales.size()), 1.);
        scales[term.branch] = (negated ? -factor : factor) * scale_of(*term.branch);
      }
    if (term.kind == Term::Kind::member && term.branch->shifts_as_one)
      otherwise = (negated ? -1 : 1) * scale_of(*term.branch);
    for (const Term *child = term.first_child(); child != term.end(); child = child->end())
      add(*child, negated, scale_of);
  }

  Interval
  Shifts::of(const Branch &branch) const
  {
    const Branch &real = branch.unmapped();
    if (real.blur > 0)
      return share * real.drift + Interval{-real.blur, real.blur};
    if (share.is_zero() || real.solid != nullptr)
      return {0, 0};
    const auto entry = scales.find(&real);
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
  Probe::enclose(const Literal &literal, const Box &box, double &noise)
  {
    const Branch &branch = *literal.branch;
    workspace.box_size = longest_side(box);
    Enclosure enclosure = branch.enclose(box, workspace);
    Interval offset = shifts->of(branch);
    // An unbounded slope, as at the tip of a cone, says nothing about rounding.
    if (const double change = change_over(enclosure.gradient, margin); change < largest)
      offset = offset + Interval{-change, change};
    noise = offset.width();
    if (!(enclosure.value - offset).excludes_zero())
      noise += branch.tighten(enclosure, box, workspace);
    enclosure.value = enclosure.value - offset;
    if (literal.negated)
      enclosure = {-enclosure.value,
                   {-enclosure.gradient[0], -enclosure.gradient[1], -enclosure.gradient[2]},
                   enclosure.defects};
    return enclosure;
  }

  void
  Probe::append(const Branch &branch, const Box &box, Region &remaining)
  {
    if (branch.serves_whole())
      {
        const Interval value = branch.range(inflated(box, margin), workspace) - shifts->of(branch);
        return remaining.push_back(value.excludes_zero() ? constant_term(value.hi < 0)
                                                         : member_term(branch));
      }
    if (!branch.is_smooth)
      if (const Term *const pieces = branch.unfold(box, workspace))
        return rewrite(*pieces, remaining,
                       [&](const Branch &piece) { append(piece, box, remaining); });
    double noise = 0;
    const Enclosure enclosure = enclose({&branch, false}, box, noise);
    const Interval value = enclosure.value;
    // Along an axis on which a function is monotone, its kinks are in nobody's way.
    if (branch.spans_kinks && enclosure.defects == may_kink && !value.excludes_zero() &&
        !is_monotone(enclosure.gradient, box))
      if (const Term *const pieces = unfold_sharp_kinks(branch, box, workspace))
        return rewrite(*pieces, remaining,
                       [&](const Branch &piece) { append(piece, box, remaining); });
    remaining.push_back(value.excludes_zero() ? constant_term(value.hi < 0) : member_term(branch));
  }

  void
  Probe::reduce(const Term &region, const Box &box, Region &remaining)
  {
    remaining.clear();
    workspace.joins_pieces = joins_pieces;
    workspace.drift = shifts->share.magnitude();
    workspace.shift = shifts->reach();
    rewrite(region, remaining, [&](const Branch &branch) { append(branch, box, remaining); });
    if (remaining.size() > members_before_pruning)
      prune(remaining, box, margin, [&](const Branch &branch, Interval &at_center) {
        double noise = 0;
        at_center = enclose({&branch, false}, box_at(center(box)), noise).value;
        return branch.enclose(box, workspace);
      });
  }

  bool
  Probe::unfold_whole(const Region &region, const Box &box, Region &remaining)
  {
    if (std::none_of(region.begin(), region.end(), [](const Term &term) {
          return term.branch != nullptr && term.branch->serves_whole();
        }))
      return false;
    remaining.clear();

    rewrite(region[0], remaining, [&](const Branch &branch) {
      if (const Term *const pieces =
            branch.serves_whole()
              ? branch.unfold(branch.solid != nullptr ? inflated(box, margin) : box, workspace)
              : nullptr)
        rewrite(*pieces, remaining, [&](const Branch &piece) { append(piece, box, remaining); });
      else
        remaining.push_back(member_term(branch));
    });
    // Shifts would part them again.
    if (shifts->share.is_zero())
      join_flush_planes(box, remaining);
    return true;
  }

  void
  Probe::join_flush_planes(const Box &box, Region &region)
  {
    struct Plane
    {
      const Branch *branch;
      Vector normal;
      double height, rounding;
    };

    std::vector<Plane> planes;
    for (Term &term : region)
      {
        if (term.kind != Term::Kind::member || !term.branch->unmapped().is_plane())
          continue;
        // In real space, where they are flat.
        const Branch &real = term.branch->unmapped();
        const Vector x = term.branch->where(center(box));
        const double size = 2 * norm(difference(term.branch->where(corner(box, 7)), x)),
                     slope = norm(real.sample(x, workspace).gradient);
        const Plane own = {term.branch, normalized(real.sample(x, workspace).gradient),
                           real.precise_value(x, workspace) / slope,
                           real.blur + 16 * epsilon * (norm(x) + size)};
        const auto twin = std::find_if(planes.begin(), planes.end(), [&](const Plane &other) {
          const double sign = dot(own.normal, other.normal) < 0 ? -1 : 1;
          return std::abs(own.height - sign * other.height) +
                   norm(moved(own.normal, -sign, other.normal)) * size <=
                 own.rounding + other.rounding;
        });
        if (twin == planes.end())
          planes.push_back(own);
        else
          term = member_term(*twin->branch, term.negated != (dot(own.normal, twin->normal) < 0));
      }
  }

} // namespace isoquad::internal
