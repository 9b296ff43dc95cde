#include "region/polynomial_surface.h"

namespace isoquad::internal
{
  namespace
  {
    /** On a narrower part, the differences of coefficients lose too many digits for the quick ways.
     */
    constexpr double narrow_share = 0x1p-10;
  } // namespace

  void
  PolynomialSurface::set_patch(const Box &patch)
  {
    small.patch = PatchFrame(patch);
    depends_on = free_axes(patch);
  }

  Box
  PolynomialSurface::to_unit(const Box &box) const
  {
    Box unit;
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        const Interval t =
          small.patch.is_unit
            ? box[i]
            : widened((box[i].lo - small.patch.origin[i]) / small.patch.extent[i],
                      (box[i].hi - small.patch.origin[i]) / small.patch.extent[i], 2 * epsilon);
        unit[i] = {std::clamp(t.lo, 0., 1.), std::clamp(t.hi, 0., 1.)};
      }
    return unit;
  }

  void
  PolynomialSurface::update(const double error)
  {
    const Degrees &n = polynomial.degrees;
    degree = n[0] + n[1] + n[2];
    is_small = internal::is_small(n);
    if (is_small)
      {
        small.set(polynomial.coefficients.data(), n);
        small.noise += error;
      }
  }

  Box
  PolynomialSurface::snapped(const Box &box) const
  {
    if (small.patch.is_unit)
      return box;
    Box unit;
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        const double near = 2 * resolution(box[i]) * small.patch.scale[i];
        const auto snap = [&](const double x) {
          const double t = (x - small.patch.origin[i]) * small.patch.scale[i];
          return t <= near ? 0 : (t >= 1 - near ? 1 : t);
        };
        unit[i] = {snap(box[i].lo), snap(box[i].hi)};
      }
    return unit;
  }

  bool
  PolynomialSurface::is_whole(const Box &unit) const
  {
    return unit[0].width() == 1 && unit[1].width() == 1 &&
           (unit[2].width() == 1 || polynomial.degrees[2] == 0);
  }

  Enclosure
  PolynomialSurface::rescaled(Enclosure enclosure) const
  {
    for (unsigned int i = 0; i < n_axes && !small.patch.is_unit; ++i)
      enclosure.gradient[i] = widened(enclosure.gradient[i].lo * small.patch.scale[i],
                                      enclosure.gradient[i].hi * small.patch.scale[i], 2 * epsilon);
    return enclosure;
  }

  Enclosure
  PolynomialSurface::enclose(const Box &box, Workspace &workspace) const
  {
    workspace.work += 8 * polynomial.coefficients.size();
    if (is_small && is_whole(snapped(box)))
      return rescaled(small.enclosure);
    const Box unit = to_unit(box);
    if (is_small && std::all_of(unit.begin(), unit.begin() + small.dim,
                                [](const Interval side) { return side.width() >= narrow_share; }))
      {
        // Near zero, the general way keeps the signs of values and slopes whose coefficients are
        // small.
        const Enclosure own = small.enclose(unit);
        const auto is_clear = [&](const Interval range, const double factor) {
          return std::min(std::abs(range.lo), std::abs(range.hi)) >
                 factor * small.restriction_noise();
        };
        if (is_clear(own.value, 4) &&
            std::all_of(own.gradient.begin(), own.gradient.begin() + small.dim,
                        [&](const Interval slope) {
                          return is_clear(slope, 16 * max_small_degree / narrow_share);
                        }))
          return rescaled(own);
      }
    return rescaled(polynomial.enclose(unit));
  }

  Enclosure
  PolynomialSurface::enclose_on_face(const Box &box,
                                     const unsigned int normal,
                                     Workspace &workspace) const
  {
    const Box unit = snapped(box);
    const auto is_narrow = [](const Interval side) {
      return side.width() > 0 && side.width() < narrow_share;
    };
    if (is_small && unit[normal].width() == 0 && std::none_of(unit.begin(), unit.end(), is_narrow))
      {
        // The box may lie off the face by rounding. Markov's inequality bounds what that changes.
        double slack = unit[normal].lo == 0 || unit[normal].lo == 1 ? 0 : small.noise;
        for (unsigned int i = 0; i < n_axes && !small.patch.is_unit; ++i)
          slack += 3 * resolution(box[i]) * small.patch.scale[i] * 2 * polynomial.degrees[i] *
                   small.enclosure.value.magnitude();
        Enclosure enclosure = small.enclose_on_face(unit, normal);
        const auto widen = [](Interval &range, const double by) {
          range = {range.lo - by, range.hi + by};
        };
        widen(enclosure.value, slack);
        for (Interval &slope : enclosure.gradient)
          widen(slope, 2 * max_small_degree * slack);
        // Near zero, the general way keeps the sign of a face whose coefficients are small.
        workspace.work += 2 * polynomial.coefficients.size();
        if (std::min(std::abs(enclosure.value.lo), std::abs(enclosure.value.hi)) >
            4 * (2 * small.noise + slack))
          return rescaled(enclosure);
      }
    return Surface::enclose_on_face(box, normal, workspace);
  }

  double
  PolynomialSurface::tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const
  {
    return is_small && is_whole(snapped(box)) ? small.noise
                                              : Surface::tighten(enclosure, box, workspace);
  }

  TaylorModel
  PolynomialSurface::model(const ModelPoint &x) const
  {
    ModelPoint unit;
    for (unsigned int i = 0; i < n_axes; ++i)
      unit[i] =
        (x[i] - TaylorModel(exactly(small.patch.origin[i]))) * (1.L / small.patch.extent[i]);
    return polynomial.model(unit);
  }

  void
  PolynomialSurface::corner_values(const Box &box, Lanes &values, Workspace &workspace) const
  {
    is_small ? small.corner_values(snapped(box), values)
             : Surface::corner_values(box, values, workspace);
  }

  bool
  PolynomialSurface::find_roots(const RootSearch &search, Workspace &workspace) const
  {
    if (!is_small || search.axis == n_axes)
      return Surface::find_roots(search, workspace);
    workspace.work += polynomial.coefficients.size() * (search.last - search.first);
    return small.find_roots(search);
  }

  LocalPolynomial
  PolynomialSurface::polynomial_on(const Box &, Workspace &) const
  {
    return {is_small ? &small : nullptr};
  }

  Interval
  PolynomialSurface::range(const Box &box, Workspace &) const
  {
    return is_small && is_whole(snapped(box)) ? small.enclosure.value
                                              : polynomial.enclose(to_unit(box)).value;
  }

  void
  PolynomialSurface::evaluate(Batch &batch, Workspace &workspace) const
  {
    workspace.work += polynomial.coefficients.size();
    if (small.patch.is_unit)
      return polynomial.evaluate(batch);
    const std::array<Lanes, n_axes> points = batch.x;
    for (unsigned int i = 0; i < n_axes; ++i)
      for (double &x : batch.x[i].lane)
        x = (x - small.patch.origin[i]) / small.patch.extent[i];
    polynomial.evaluate(batch);
    batch.x = points;
    for (unsigned int i = 0; i < n_axes; ++i)
      for (double &slope : batch.gradient[i].lane)
        slope /= small.patch.extent[i];
  }

  double
  PolynomialSurface::precise_value(const Vector &x, Workspace &workspace) const
  {
    workspace.work += 4 * polynomial.coefficients.size();
    return polynomial.precise_value(x, small.patch.origin, small.patch.extent).hi;
  }

  bool
  PolynomialSurface::stays_clear(const Box &box, const Box &reach, Workspace &workspace) const
  {
    if (range(box, workspace).lo >= 0)
      return true;
    if (const double highest = range(reach, workspace).hi; highest != 0)
      return highest < 0;
    // No coefficient is positive, so a side of the box is zero all over if it is at an inner point.
    // Other zeros have no area. The box may be a face of the patch.
    const Box unit = to_unit(reach);
    for (unsigned int i = 0; i < n_axes; ++i)
      for (unsigned int side = 0; side < 2; ++side)
        if (polynomial.degrees[i] > 0 && end_of(unit[i], side) == side)
          {
            Box rim = box;
            rim[i] = exactly(end_of(box[i], side));
            if (polynomial.magnitude_on_face(i, side) == 0 ||
                (box[i].width() > 0 && precise_value(sample_point(rim, 0), workspace) == 0))
              return false;
          }
    return true;
  }

  bool
  is_inside_next_to(const Bernstein &polynomial, const unsigned int axis, const unsigned int side)
  {
    const unsigned int degree = polynomial.degrees[axis];
    const double rounding = 16 * epsilon * polynomial.magnitude();
    for (unsigned int layer = 1; layer <= degree; ++layer)
      if (const Interval range =
            polynomial.range_of_layer(axis, side == 0 ? layer : degree - layer);
          range.magnitude() > rounding)
        return range.hi <= rounding;
    return false;
  }
} // namespace isoquad::internal
