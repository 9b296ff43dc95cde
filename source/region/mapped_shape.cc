#include "region/mapped_shape.h"

namespace isoquad::internal
{
  void
  CellMap::adjust(Surface &surface) const
  {
    const PolynomialMap &map = *owner->map;
    surface.depends_on = first_axes(map.dim);
    surface.degree *= map.degree() * map.dim;
    surface.view.map = &map;
  }

  std::uint64_t
  CellMap::cost() const
  {
    return 3 * owner->map->cost();
  }

  bool
  CellMap::keeps_lines_straight() const
  {
    return owner->map->degree() == 1;
  }

  Box
  CellMap::image_of(const Box &box) const
  {
    Box image = owner->enclose(box, nullptr);
    double beyond = 0;
    for (unsigned int i = 0; i < owner->map->dim; ++i)
      beyond += std::max({0., -box[i].lo, box[i].hi - 1});
    for (unsigned int i = 0; i < owner->map->dim && beyond > 0; ++i)
      image[i] = image[i] + Interval{-owner->steepest, owner->steepest} * beyond;
    return image;
  }

  ModelPoint
  CellMap::image_of(const ModelPoint &x) const
  {
    return owner->map->model(x);
  }

  std::pair<Vector, Vector>
  CellMap::precise_image_of(const Vector &x) const
  {
    Vector image{}, lost{};
    for (unsigned int i = 0; i < owner->map->dim; ++i)
      {
        const DoubleDouble sum = owner->map->precise_coordinate(x, i);
        image[i] = sum.hi;
        lost[i] = sum.lo;
      }
    return {image, lost};
  }

  Enclosure
  CellMap::enclose(const Surface &inner, const Box &box, Workspace &workspace) const
  {
    const PolynomialMap &map = *owner->map;
    workspace.work += 16 * map.cost();
    std::array<Slopes, n_axes> jacobian;
    const Enclosure real =
      inner.enclose(owner->enclose(box, map.degree() > 1 ? &jacobian : nullptr), workspace);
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

  void
  CellMap::map_points(const Batch &points, Batch &image, LaneMatrices &jacobians) const
  {
    owner->map->evaluate(points, image, jacobians);
  }

  const Term *
  CellMap::wrap(const Term &region, Workspace &) const
  {
    const auto [entry, is_new] = owner->regions.try_emplace(&region);
    if (is_new)
      rewrite(region, entry->second, [&, &out = entry->second](const Surface &surface) {
        out.push_back(member_term(owner->wrap(surface)));
      });
    return entry->second.data();
  }

  template class ViewedSurface<CellMap>;

  MappedIntegrand::MappedIntegrand(const Integrand &inner, MappedShape &owner)
    : MappedSurface(inner, {&owner})
    , central_determinant(determinant(view.map->at({0.5, 0.5, 0.5}).second))
  {
  }

  Interval
  MappedIntegrand::range(const Box &box, Workspace &workspace) const
  {
    // It only sizes error estimates, for which the determinant at one point is enough.
    return MappedSurface::range(box, workspace) *
           (determinant(view.map->at(center(box)).second) / central_determinant);
  }

  void
  MappedIntegrand::evaluate(Batch &batch, Workspace &workspace) const
  {
    MappedSurface::evaluate(batch, workspace);
    Batch image;
    LaneMatrices jacobians;
    view.map->evaluate(batch, image, jacobians);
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
    std::array<Slopes, n_axes> jacobian = identity_slopes();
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

  const Surface &
  MappedShape::wrap(const Surface &surface)
  {
    MappedSurface &wrapper = surfaces.try_emplace(&surface, surface, CellMap{this}).first->second;
    // Wrappers are kept from cell to cell, and another surface may have taken the address since.
    wrapper.show(surface);
    return wrapper;
  }

  Shape &
  MappedShape::set(const Shape &real)
  {
    constexpr std::size_t most_kept = 4096;
    if (surfaces.size() > most_kept)
      surfaces.clear();
    if (!regions.empty())
      regions.clear();

    // In a shape of many parts, most are far from the cell and need no wrapper. The margin is more
    // than the reach of any face. A rigid part always stays, since a proof may translate it
    // further.
    constexpr double margin_share = 0.01;
    Box near = whole_image;
    for (unsigned int i = 0; i < map->dim; ++i)
      near[i] = near[i] + Interval{-1, 1} * (margin_share * steepest);
    shape.region.clear();
    drop_decided(real.region[0], shape.region, [&](const Surface &surface) {
      return real.region.size() > 1 && surface.shifting != Shifting::rigidly
               ? surface.range(near, workspace)
               : whole_line;
    });
    for (Term &term : shape.region)
      if (term.kind == Term::Kind::member)
        term.surface = &wrap(*term.surface);
    shape.whole = &wrap(*real.whole);
    static_cast<ShapeTraits &>(shape) = real;
    return shape;
  }
} // namespace isoquad::internal
