#include "shape/mapped_shape.h"

namespace isoquad::internal
{
  MappedBranch::MappedBranch(const Branch &inner, MappedShape &owner)
    : inner(&inner)
    , owner(&owner)
  {
    depends_on = first_axes(owner.map->dim);
    is_smooth = inner.is_smooth;
    family = inner.family;
  }

  Enclosure
  MappedBranch::enclose(const Box &box, Workspace &workspace) const
  {
    const PolynomialMap &map = *owner->map;
    workspace.work += 16 * map.cost();
    const MappedShape::Image &image = owner->enclose(box, true);
    const std::array<Slopes, n_axes> &jacobian = *image.jacobian;
    const Enclosure real = inner->enclose(image.image, workspace);
    Enclosure enclosure = {real.value, {}, real.defects};
    for (unsigned int i = 0; i < map.dim; ++i)
      for (unsigned int j = 0; j < map.dim; ++j)
        enclosure.gradient[j] = jacobian[i][j].is_zero()
                                  ? enclosure.gradient[j]
                                  : enclosure.gradient[j] + real.gradient[i] * jacobian[i][j];
    return enclosure;
  }

  Interval
  MappedBranch::range(const Box &box, Workspace &workspace) const
  {
    return inner->range(owner->image_of(box), workspace);
  }

  void
  MappedBranch::evaluate(Batch &batch, Workspace &workspace) const
  {
    Batch image;
    std::array<Matrix, n_lanes> jacobians;
    workspace.work += 3 * owner->map->cost();
    owner->map->evaluate(batch, image, jacobians);
    inner->evaluate(image, workspace);
    for (unsigned int l = 0; l < batch.size; ++l)
      {
        Sample sample = {image.value[l], {}};
        for (unsigned int i = 0; i < owner->map->dim; ++i)
          for (unsigned int j = 0; j < n_axes; ++j)
            sample.gradient[j] += image.gradient[i][l] * jacobians[l][i][j];
        batch.set_sample(l, sample);
      }
  }

  double
  MappedBranch::precise_value(const Vector &x, Workspace &workspace) const
  {
    // The image is rounded to doubles. The slope makes up for that, so that the result is smooth in
    // x.
    const PolynomialMap &map = *owner->map;
    Vector image{}, lost{};
    for (unsigned int i = 0; i < map.dim; ++i)
      {
        const DoubleDouble sum = map.precise_coordinate(x, i);
        image[i] = sum.hi;
        lost[i] = sum.lo;
      }
    const double correction = dot(inner->sample(image, workspace).gradient, lost);
    return inner->precise_value(image, workspace) + (std::isfinite(correction) ? correction : 0);
  }

  bool
  MappedBranch::stays_clear(const Box &box, const Box &reach, Workspace &workspace) const
  {
    return inner->stays_clear(owner->image_of(box), owner->image_of(reach), workspace);
  }

  Doubt
  MappedBranch::doubt(const Box &box, Workspace &workspace) const
  {
    const Box image = owner->image_of(box);
    const Doubt real = inner->doubt(image, workspace);
    const auto longest = [](const Box &part) {
      return std::max({part[0].width(), part[1].width(), part[2].width()});
    };
    return {real.value, real.slope * longest(image) / longest(box)};
  }

  const Term *
  MappedBranch::unfold(const Box &box, Workspace &workspace) const
  {
    const Term *const pieces = inner->unfold(owner->image_of(box), workspace);
    return pieces != nullptr ? owner->wrap(*pieces) : nullptr;
  }

  Vector
  MappedBranch::where(const Vector &x) const
  {
    return owner->map->at(x).first;
  }

  MappedIntegrand::MappedIntegrand(const Branch &inner, MappedShape &owner)
    : MappedBranch(inner, owner)
    , central_determinant(determinant(owner.map->at({0.5, 0.5, 0.5}).second))
  {
  }

  Interval
  MappedIntegrand::range(const Box &box, Workspace &workspace) const
  {
    // It only sizes error estimates, for which the determinant at one point is enough.
    return MappedBranch::range(box, workspace) *
           (determinant(owner->map->at(center(box)).second) / central_determinant);
  }

  void
  MappedIntegrand::evaluate(Batch &batch, Workspace &workspace) const
  {
    MappedBranch::evaluate(batch, workspace);
    Batch image;
    std::array<Matrix, n_lanes> jacobians;
    owner->map->evaluate(batch, image, jacobians);
    for (unsigned int l = 0; l < batch.size; ++l)
      batch.value[l] *= determinant(jacobians[l]) / central_determinant;
  }

  void
  MappedShape::set_map(const PolynomialMap &new_map)
  {
    map = &new_map;
    recent.fill({});
    steepest = 0;
    for (const Slopes &row : *enclose(unit_box(map->dim), true).jacobian)
      steepest = std::max({steepest, row[0].magnitude(), row[1].magnitude(), row[2].magnitude()});
  }

  const MappedShape::Image &
  MappedShape::enclose(const Box &box, const bool with_jacobian)
  {
    for (const std::optional<Image> &known : recent)
      if (known && corner(known->box, 0) == corner(box, 0) &&
          corner(known->box, 7) == corner(box, 7) && (known->jacobian || !with_jacobian))
        return *known;
    Image &next = recent[n_enclosed++ % recent.size()].emplace();
    next.box = box;
    next.image =
      map->enclose(box, with_jacobian ? &next.jacobian.emplace() : nullptr, workspace.numbers);
    return next;
  }

  Box
  MappedShape::image_of(const Box &box)
  {
    Box image = enclose(box, false).image;
    double beyond = 0;
    for (unsigned int i = 0; i < map->dim; ++i)
      beyond += std::max({0., -box[i].lo, box[i].hi - 1});
    for (unsigned int i = 0; i < map->dim && beyond > 0; ++i)
      image[i] = image[i] + Interval{-steepest, steepest} * beyond;
    return image;
  }

  const Branch &
  MappedShape::wrap(const Branch &branch)
  {
    return branches.try_emplace(&branch, branch, *this).first->second;
  }

  const Term *
  MappedShape::wrap(const Term &region)
  {
    const auto [entry, is_new] = regions.try_emplace(&region);
    if (is_new)
      rewrite(region, entry->second, [&, &out = entry->second](const Branch &branch) {
        out.push_back(member_term(wrap(branch)));
      });
    return entry->second.data();
  }

  Shape &
  MappedShape::set(const Shape &real)
  {
    branches.clear();
    regions.clear();
    // In a shape of many parts, most are far from the cell and need no wrapper.
    Box near = image_of(unit_box(map->dim));
    for (unsigned int i = 0; i < map->dim; ++i)
      near[i] = near[i] + Interval{-1, 1} * (0.01 * steepest);
    shape.region.clear();
    rewrite(real.region[0], shape.region, [&](const Branch &branch) {
      const Interval value = real.region.size() > 1 ? branch.range(near, workspace) : whole_line;
      shape.region.push_back(value.excludes_zero() ? constant_term(value.hi < 0)
                                                   : member_term(wrap(branch)));
    });
    shape.whole = &wrap(*real.whole);
    shape.may_be_undefined = real.may_be_undefined;
    shape.is_sampled = real.is_sampled;
    shape.caveat = real.caveat;
    return shape;
  }
} // namespace isoquad::internal
