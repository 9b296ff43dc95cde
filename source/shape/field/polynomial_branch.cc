#include "shape/field/polynomial_branch.h"

namespace isoquad::internal
{
  void
  PolynomialBranch::set_patch(const Box &patch)
  {
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        origin[i] = patch[i].lo;
        extent[i] = patch[i].width() > 0 ? patch[i].width() : 1;
      }
    depends_on = free_axes(patch);
    is_unit = origin == Vector{} && extent == Vector{1, 1, 1};
  }

  Box
  PolynomialBranch::to_unit(const Box &box) const
  {
    Box unit;
    for (unsigned int i = 0; i < n_axes; ++i)
      {
        const Interval t = is_unit ? box[i]
                                   : widened((box[i].lo - origin[i]) / extent[i],
                                             (box[i].hi - origin[i]) / extent[i], 2 * epsilon);
        unit[i] = {std::clamp(t.lo, 0., 1.), std::clamp(t.hi, 0., 1.)};
      }
    return unit;
  }

  Enclosure
  PolynomialBranch::enclose(const Box &box, Workspace &workspace) const
  {
    workspace.work += 8 * polynomial.coefficients.size();
    Enclosure enclosure = polynomial.enclose(to_unit(box), workspace.numbers);
    for (unsigned int i = 0; i < n_axes && !is_unit; ++i)
      enclosure.gradient[i] = enclosure.gradient[i] / exactly(extent[i]);
    return enclosure;
  }

  Interval
  PolynomialBranch::range(const Box &box, Workspace &workspace) const
  {
    return polynomial.range(to_unit(box), workspace.numbers);
  }

  void
  PolynomialBranch::evaluate(Batch &batch, Workspace &workspace) const
  {
    workspace.work += polynomial.coefficients.size();
    if (is_unit)
      return polynomial.evaluate(batch);
    const std::array<Lanes, n_axes> points = batch.x;
    for (unsigned int i = 0; i < n_axes; ++i)
      for (double &x : batch.x[i].lane)
        x = (x - origin[i]) / extent[i];
    polynomial.evaluate(batch);
    batch.x = points;
    for (unsigned int i = 0; i < n_axes; ++i)
      for (double &slope : batch.gradient[i].lane)
        slope /= extent[i];
  }

  double
  PolynomialBranch::precise_value(const Vector &x, Workspace &workspace) const
  {
    workspace.work += 4 * polynomial.coefficients.size();
    return polynomial.precise_value(x, origin, extent).hi;
  }

  bool
  PolynomialBranch::stays_clear(const Box &box, const Box &reach, Workspace &workspace) const
  {
    if (range(box, workspace).lo >= 0)
      return true;
    if (const double highest = range(reach, workspace).hi; highest != 0)
      return highest < 0;
    // No coefficient is positive, so the zero set is a whole face of the patch or has no area.
    const Box unit = to_unit(reach);
    for (unsigned int i = 0; i < n_axes; ++i)
      for (unsigned int side = 0; side < 2; ++side)
        if (polynomial.degrees[i] > 0 && end_of(unit[i], side) == side &&
            polynomial.magnitude_on_face(i, side) == 0)
          return false;
    return true;
  }

  std::pair<std::shared_ptr<Shape>, PolynomialBranch *>
  make_polynomial_shape()
  {
    auto shape = std::make_shared<Shape>();
    auto owner = std::make_unique<PolynomialBranch>();
    PolynomialBranch *const branch = owner.get();
    shape->branches.push_back(std::move(owner));
    shape->region = {member_term(*branch)};
    shape->whole = branch;
    return {shape, branch};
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
