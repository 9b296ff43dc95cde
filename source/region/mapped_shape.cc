#include "region/mapped_shape.h"

#include "polynomial/composition.h"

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

  MappedSurface::MappedSurface(const Surface &inner, MappedShape &owner)
    : ViewedSurface(inner, {&owner})
  {
  }

  void
  MappedSurface::restart(const Surface &inner)
  {
    show(inner);
    state = Fit::untried;
  }

  auto
  MappedSurface::fit(Workspace &workspace) const -> Fit
  {
    // A model that misses by more than this share of its range would decide too little.
    constexpr double most_misfit = 0.125;
    if (state != Fit::untried)
      return state;
    state = Fit::none;
    const PolynomialMap &map = *view.map;
    const Box &image = change.owner->whole_image;
    if (!is_smooth() || map.dim < 2 || map.degree() > max_small_degree)
      return state;
    const Quadric *const quadric = view.inner->polynomial_on(image, workspace).quadric;
    if (quadric != nullptr ? quadric->range(image).excludes_zero() : map.degree() == 1)
      return state;
    may_hide = false;
    if (quadric != nullptr && degree_through(*quadric, map) <= max_small_degree)
      {
        noise = compose(*quadric, map, image, local.polynomial);
        misfits = {noise, 2 * max_small_degree * noise};
        state = noise < largest ? Fit::exact : Fit::none;
      }
    else
      {
        const bool before = std::exchange(workspace.tape.may_hide, false);
        const Enclosure direct = view.inner->enclose(image, workspace);
        may_hide = std::exchange(workspace.tape.may_hide, before);
        if (direct.value.excludes_zero())
          return state;
        SmallPoint x;
        for (unsigned int i = 0; i < map.dim; ++i)
          x[i] = SmallModel(map.offsets[i]) + map.origin[i];
        misfits = (quadric != nullptr ? quadric->model(x) : view.inner->small_model(x))
                    .to_bernstein(map.dim, local.polynomial);
        noise =
          view.inner
            ->range(padded(box_at(map.origin), 4 * epsilon * magnitude(image), map.dim), workspace)
            .width();
        state =
          misfits[0] + noise < most_misfit * local.polynomial.hull().width() && misfits[1] < largest
            ? Fit::near
            : Fit::none;
      }
    if (state != Fit::none)
      local.update(noise);
    return state;
  }

  bool
  MappedSurface::is_modelled(Workspace &workspace) const
  {
    if (view.map->degree() == 1 || fit(workspace) == Fit::none)
      return false;
    workspace.tape.may_hide = workspace.tape.may_hide || may_hide;
    return true;
  }

  bool
  MappedSurface::allow_for_misfit(Enclosure &enclosure, const Box &box) const
  {
    // On a larger part of the cell, the misfit of the slopes does less harm than the map would.
    constexpr double large_share = 0.2;
    enclosure.value = enclosure.value + Interval{-misfits[0], misfits[0]};
    for (unsigned int i = 0; i < view.map->dim; ++i)
      enclosure.gradient[i] = enclosure.gradient[i] + Interval{-misfits[1], misfits[1]};
    if (enclosure.value.mignitude() > misfits[0])
      return true;
    // Only the direct enclosure can show that a slope is exactly zero.
    for (unsigned int i = 0; i < view.map->dim && state == Fit::exact; ++i)
      if (box[i].width() > 0 &&
          enclosure.gradient[i].magnitude() * box[i].width() < 64 * misfits[1])
        return false;
    return enclosure.value.width() > 8 * misfits[0] &&
           (longest_side(box) > large_share || longest_side(enclosure.gradient) > 3 * misfits[1]);
  }

  Enclosure
  MappedSurface::enclose(const Box &box, Workspace &workspace) const
  {
    if (!is_modelled(workspace))
      return ViewedSurface::enclose(box, workspace);
    Enclosure own = local.enclose(box, workspace);
    return allow_for_misfit(own, box) ? own : with_direct(own, box, first_axes(n_axes), workspace);
  }

  Enclosure
  MappedSurface::with_direct(const Enclosure &modelled,
                             const Box &box,
                             const Axes axes,
                             Workspace &workspace) const
  {
    Enclosure direct = ViewedSurface::enclose(box, workspace);
    // Only smooth surfaces are modelled, and the model has shown that this one has no defect.
    direct.defects = modelled.defects;
    narrow(direct.value, modelled.value);
    for (unsigned int i = 0; i < n_axes; ++i)
      if (has(axes, i))
        narrow(direct.gradient[i], modelled.gradient[i]);
    return direct;
  }

  Enclosure
  MappedSurface::enclose_on_face(const Box &box,
                                 const unsigned int normal,
                                 Workspace &workspace) const
  {
    if (!is_modelled(workspace))
      return ViewedSurface::enclose_on_face(box, normal, workspace);
    Enclosure own = local.enclose_on_face(box, normal, workspace);
    if (allow_for_misfit(own, box))
      return own;
    own = with_direct(own, box, free_axes(box), workspace);
    if (!own.value.excludes_zero())
      tighten(own, box, workspace);
    return own;
  }

  double
  MappedSurface::tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const
  {
    if (!is_modelled(workspace))
      return ViewedSurface::tighten(enclosure, box, workspace);
    return enclosure.value.width() > 16 * misfits[0]
             ? 2 * noise
             : std::max(2 * noise, ViewedSurface::tighten(enclosure, box, workspace));
  }

  bool
  MappedSurface::find_roots(const RootSearch &search, Workspace &workspace) const
  {
    if (search.axis < n_axes && is_modelled(workspace))
      {
        // The roots of a model are first guesses.
        RootSearch own = search;
        own.with_gradients = search.with_gradients && state == Fit::exact;
        if (local.find_roots(own, workspace) && state == Fit::exact)
          return true;
      }
    return ViewedSurface::find_roots(search, workspace);
  }

  LocalPolynomial
  MappedSurface::polynomial_on(const Box &box, Workspace &workspace) const
  {
    return fit(workspace) == Fit::exact ? local.polynomial_on(box, workspace) : LocalPolynomial{};
  }

  MappedIntegrand::MappedIntegrand(const Integrand &inner, MappedShape &owner)
    : ViewedSurface(inner, {&owner})
    , central_determinant(determinant(view.map->at({0.5, 0.5, 0.5}).second))
  {
  }

  Interval
  MappedIntegrand::range(const Box &box, Workspace &workspace) const
  {
    // It only sizes error estimates, for which the determinant at one point is enough.
    return ViewedSurface::range(box, workspace) *
           (determinant(view.map->at(center(box)).second) / central_determinant);
  }

  void
  MappedIntegrand::evaluate(Batch &batch, Workspace &workspace) const
  {
    ViewedSurface::evaluate(batch, workspace);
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
    MappedSurface &wrapper = surfaces.try_emplace(&surface, surface, *this).first->second;
    // Wrappers are kept from cell to cell, and another surface may have taken the address since.
    wrapper.restart(surface);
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
