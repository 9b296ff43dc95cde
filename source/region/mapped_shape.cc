#include "region/mapped_shape.h"
#include "arithmetic/pack.h"

namespace isoquad::internal
{
  namespace
  {
    ISOQUAD_KERNEL void
    pull_back(const Batch &image, const LaneMatrices &jacobians, Batch &batch)
    {
      batch.value = image.value;
      for (unsigned int j = 0; j < n_axes; ++j)
        pack(batch.gradient[j]) = pack(image.gradient[0]) * pack(jacobians[0][j]) +
                                  pack(image.gradient[1]) * pack(jacobians[1][j]) +
                                  pack(image.gradient[2]) * pack(jacobians[2][j]);
    }

    /** A multilinear map takes a line along an axis to a straight line. */
    ISOQUAD_KERNEL void
    map_lines(const LineBatch &batch,
              const unsigned int axis,
              const LaneMatrices &jacobians,
              LineBatch &image)
    {
      image.t = batch.points.x[axis];
      image.lo = batch.lo;
      image.hi = batch.hi;
      for (unsigned int i = 0; i < n_axes; ++i)
        {
          image.direction[i] = jacobians[i][axis];
          pack(image.start[i]) = pack(image.points.x[i]) - pack(image.t) * pack(image.direction[i]);
        }
    }
  } // namespace

  MappedBranch::MappedBranch(const Branch &inner, MappedShape &owner)
    : inner(&inner)
    , owner(&owner)
  {
    depends_on = first_axes(owner.map->dim);
    is_smooth = inner.is_smooth;
    family = inner.family;
    zero_set = inner.zero_set;
    is_crease = inner.is_crease;
    has_continuous_gradient = inner.has_continuous_gradient;
    spans_kinks = inner.spans_kinks;
    is_divider = inner.is_divider;
    solid = inner.solid;
    voxels = inner.voxels;
    motion = inner.motion;
  }

  Enclosure
  MappedBranch::enclose(const Box &box, Workspace &workspace) const
  {
    const PolynomialMap &map = *owner->map;
    workspace.work += 16 * map.cost();
    std::array<Slopes, n_axes> jacobian;
    const Enclosure real =
      inner->enclose(owner->enclose(box, map.degree() > 1 ? &jacobian : nullptr), workspace);
    if (map.degree() == 1)
      return {real.value, map.pull_back(real.gradient, box), real.defects};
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
    LaneMatrices jacobians;
    workspace.work += 3 * owner->map->cost();
    owner->map->evaluate(batch, owner->lines.points, jacobians);
    inner->evaluate(owner->lines.points, workspace);
    pull_back(owner->lines.points, jacobians, batch);
  }

  void
  MappedBranch::evaluate_values(Batch &batch, Workspace &workspace) const
  {
    LaneMatrices jacobians;
    workspace.work += 3 * owner->map->cost();
    owner->map->evaluate(batch, owner->lines.points, jacobians);
    inner->evaluate_values(owner->lines.points, workspace);
    batch.value = owner->lines.points.value;
  }

  bool
  MappedBranch::find_roots(const RootSearch &search, Workspace &workspace) const
  {
    if (owner->map->degree() > 1 || search.axis == n_axes)
      return Branch::find_roots(search, workspace);
    LineBatch &image = owner->lines;
    LaneMatrices jacobians;
    for (LineBatch *batch = search.first; batch != search.last; ++batch)
      {
        owner->map->evaluate(batch->points, image.points, jacobians);
        map_lines(*batch, search.axis, jacobians, image);
        if (!inner->find_roots(
              {&image, &image + 1, n_axes, search.tolerance, search.with_gradients}, workspace))
          return false;
        batch->points.x[search.axis] = image.t;
        if (!search.with_gradients)
          continue;
        owner->map->evaluate(batch->points, image.points, jacobians);
        pull_back(image.points, jacobians, batch->points);
      }
    return true;
  }

  TaylorModel
  MappedBranch::model(const ModelPoint &x) const
  {
    return inner->model(owner->map->model(x));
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
  MappedBranch::doubt(const Box &box, const bool is_divided, Workspace &workspace) const
  {
    const Box image = owner->image_of(box);
    const Doubt real = inner->doubt(image, is_divided, workspace);
    return {real.value, real.slope * longest_side(image) / longest_side(box)};
  }

  const Term *
  MappedBranch::unfold(const Box &box, Workspace &workspace) const
  {
    return owner->wrap(inner->unfold_across_seams(owner->image_of(box), workspace));
  }

  const Term *
  MappedBranch::unfold_kinks(const Box &box, Workspace &workspace) const
  {
    return owner->wrap(inner->unfold_kinks(owner->image_of(box), workspace));
  }

  const Term *
  MappedBranch::dividers(const Box &box, Workspace &workspace) const
  {
    return owner->wrap(inner->dividers(owner->image_of(box), workspace));
  }

  const Term *
  MappedBranch::recentred(const Box &box, Workspace &workspace) const
  {
    return owner->wrap(inner->recentred(owner->image_of(box), workspace));
  }

  Vector
  MappedBranch::where(const Vector &x) const
  {
    return owner->map->at(x).first;
  }

  const PolynomialMap *
  MappedBranch::map() const
  {
    return owner->map;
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
    LaneMatrices jacobians;
    owner->map->evaluate(batch, image, jacobians);
    for (unsigned int l = 0; l < batch.size; ++l)
      batch.value[l] *= determinant(in_lane(jacobians, l)) / central_determinant;
  }

  void
  MappedIntegrand::evaluate_values(Batch &batch, Workspace &workspace) const
  {
    evaluate(batch, workspace);
  }

  void
  MappedShape::set_map(const PolynomialMap &new_map)
  {
    map = &new_map;
    n_enclosed = 0;
    jacobian = identity_slopes();
    whole_image = enclose(unit_box(map->dim), &jacobian);
    steepest = 0;
    for (unsigned int i = 0; i < map->dim; ++i)
      steepest = std::max(steepest, magnitude(jacobian[i]));
  }

  Box
  MappedShape::enclose(const Box &box, std::array<Slopes, n_axes> *const slopes)
  {
    if (map->degree() == 1)
      return map->enclose(box, slopes);
    auto *known = std::find_if(
      recent.data(), recent.data() + std::min(n_enclosed, recent.size()), [&](const Image &own) {
        return corner(own.box, 0) == corner(box, 0) && corner(own.box, 7) == corner(box, 7);
      });
    if (known == recent.data() + std::min(n_enclosed, recent.size()))
      {
        known = &(recent[n_enclosed++ % recent.size()] = {box, {}, identity_slopes()});
        known->image = map->enclose(box, &known->jacobian);
      }
    if (slopes != nullptr)
      *slopes = known->jacobian;
    return known->image;
  }

  Box
  MappedShape::image_of(const Box &box)
  {
    Box image = enclose(box, nullptr);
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
    // Wrappers are kept from cell to cell, and another branch may have taken the address since.
    return branches.try_emplace(&branch, branch, *this).first->second = MappedBranch(branch, *this);
  }

  const Term *
  MappedShape::wrap(const Term *const region)
  {
    if (region == nullptr)
      return nullptr;
    const auto [entry, is_new] = regions.try_emplace(region);
    if (is_new)
      rewrite(*region, entry->second, [&, &out = entry->second](const Branch &branch) {
        out.push_back(member_term(wrap(branch)));
      });
    return entry->second.data();
  }

  Shape &
  MappedShape::set(const Shape &real)
  {
    constexpr std::size_t most_kept = 4096;
    if (branches.size() > most_kept)
      branches.clear();
    if (!regions.empty())
      regions.clear();
    // In a shape of many parts, most are far from the cell and need no wrapper.
    Box near = whole_image;
    for (unsigned int i = 0; i < map->dim; ++i)
      near[i] = near[i] + Interval{-1, 1} * (0.01 * steepest);
    shape.region.clear();
    rewrite(real.region[0], shape.region, [&](const Branch &branch) {
      const Interval value = real.region.size() > 1 && branch.solid == nullptr
                               ? branch.range(near, workspace)
                               : whole_line;
      shape.region.push_back(value.excludes_zero() ? constant_term(value.hi < 0)
                                                   : member_term(wrap(branch)));
    });
    shape.whole = &wrap(*real.whole);
    shape.may_be_undefined = real.may_be_undefined;
    shape.is_sampled = real.is_sampled;
    shape.is_noisy = real.is_noisy;
    shape.has_solid = real.has_solid;
    shape.touches_itself = real.touches_itself;
    shape.n_labels = real.n_labels;
    shape.has_many_features = real.has_many_features;
    shape.caveat = real.caveat;
    return shape;
  }
} // namespace isoquad::internal
