#ifndef isoquad_arithmetic_box_h
#define isoquad_arithmetic_box_h

#include "arithmetic/interval.h"

#include <array>
#include <string>

// The core works in three coordinates. A cell of lower dimension, or a face, is a box whose other
// axes are pinned to one value, so one recursion serves them all.
namespace isoquad::internal
{
  constexpr unsigned int n_axes = 3;

  using Vector = std::array<double, n_axes>;
  using Box = std::array<Interval, n_axes>;

  using GridIndex = std::array<std::size_t, n_axes>;

  /** What hull() starts from. */
  constexpr Box empty_box = {{{infinity, -infinity}, {infinity, -infinity}, {infinity, -infinity}}};

  /** A set of axes, as bits. */
  using Axes = unsigned int;

  constexpr Axes
  first_axes(const unsigned int dim)
  {
    return (1U << dim) - 1;
  }

  constexpr bool
  has(const unsigned int set, const unsigned int index)
  {
    return ((set >> index) & 1U) != 0;
  }

  constexpr Axes
  without(const Axes axes, const unsigned int axis)
  {
    return axes & ~(1U << axis);
  }

  constexpr unsigned int
  count(const Axes axes)
  {
    return (axes & 1U) + ((axes >> 1U) & 1U) + ((axes >> 2U) & 1U);
  }

  /** The first axis of a set that is not empty. */
  constexpr unsigned int
  lowest(const Axes axes)
  {
    return has(axes, 0) ? 0 : (has(axes, 1) ? 1 : 2);
  }

  inline Axes
  free_axes(const Box &box)
  {
    Axes axes = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      axes |= box[i].lo < box[i].hi ? 1U << i : 0;
    return axes;
  }

  inline Vector
  center(const Box &box)
  {
    return {box[0].center(), box[1].center(), box[2].center()};
  }

  inline Box
  hull(const Box &a, const Box &b)
  {
    return {hull(a[0], b[0]), hull(a[1], b[1]), hull(a[2], b[2])};
  }

  /** The common part of two boxes that overlap. */
  inline Box
  intersection(const Box &a, const Box &b)
  {
    return {intersection(a[0], b[0]), intersection(a[1], b[1]), intersection(a[2], b[2])};
  }

  inline bool
  overlap(const Box &a, const Box &b)
  {
    // One branch is easier to predict than six.
    unsigned int n_held = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      n_held += (a[i].lo <= b[i].hi ? 1 : 0) + (b[i].lo <= a[i].hi ? 1 : 0);
    return n_held == 2 * n_axes;
  }

  /** The box with its first `dim` axes longer by `margin` at both ends. */
  inline Box
  padded(Box box, const double margin, const unsigned int dim = n_axes)
  {
    for (unsigned int i = 0; i < dim; ++i)
      box[i] = {box[i].lo - margin, box[i].hi + margin};
    return box;
  }

  /** The box with each axis longer by its own margin at both ends. */
  inline Box
  inflated(Box box, const Vector &margin)
  {
    for (unsigned int i = 0; i < n_axes; ++i)
      box[i] = {box[i].lo - margin[i], box[i].hi + margin[i]};
    return box;
  }

  inline Box
  unit_box(const unsigned int dim)
  {
    return {{{0, dim > 0 ? 1. : 0.}, {0, dim > 1 ? 1. : 0.}, {0, dim > 2 ? 1. : 0.}}};
  }

  inline Box
  box_at(const Vector &x)
  {
    return {{{x[0], x[0]}, {x[1], x[1]}, {x[2], x[2]}}};
  }

  inline double
  end_of(const Interval range, const unsigned int side)
  {
    return side == 0 ? range.lo : range.hi;
  }

  /** The corner whose upper ends are the set bits of `index`. */
  inline Vector
  corner(const Box &box, const unsigned int index)
  {
    return {end_of(box[0], index & 1U), end_of(box[1], (index >> 1U) & 1U),
            end_of(box[2], (index >> 2U) & 1U)};
  }

  /** The product of the widths along `axes`. */
  inline double
  measure(const Box &box, const Axes axes)
  {
    double result = 1;
    for (unsigned int i = 0; i < n_axes; ++i)
      result *= has(axes, i) ? box[i].width() : 1;
    return result;
  }

  inline double
  boundary_measure(const Box &box, const Axes axes)
  {
    double result = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      result += has(axes, i) ? 2 * measure(box, without(axes, i)) : 0;
    return result;
  }

  inline std::array<Box, 2>
  halves(const Box &box, const unsigned int axis, const double position)
  {
    std::array<Box, 2> result = {box, box};
    result[0][axis].hi = result[1][axis].lo = position;
    return result;
  }

  /** A sequence that fills the box evenly and follows no symmetry of it. */
  inline Vector
  sample_point(const Box &box, const unsigned int index)
  {
    constexpr Vector strides = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    Vector x;
    for (unsigned int i = 0; i < n_axes; ++i)
      x[i] = box[i].lo + std::fmod(0.5 + (index + 1) * strides[i], 1.) * box[i].width();
    return x;
  }

  /** The distance below which two coordinates in `range` differ by rounding only. */
  inline double
  resolution(const Interval range)
  {
    return 4 * epsilon * range.magnitude();
  }

  inline double
  dot(const Vector &a, const Vector &b)
  {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }

  inline Vector
  cross(const Vector &a, const Vector &b)
  {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }

  inline Vector
  difference(const Vector &a, const Vector &b)
  {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  }

  /** x + factor * direction */
  inline Vector
  moved(const Vector &x, const double factor, const Vector &direction)
  {
    return {x[0] + factor * direction[0], x[1] + factor * direction[1],
            x[2] + factor * direction[2]};
  }

  inline double
  longest_side(const Box &box)
  {
    return std::max({box[0].width(), box[1].width(), box[2].width()});
  }

  /** The largest coordinate in size. */
  inline double
  magnitude(const Box &box)
  {
    return std::max({box[0].magnitude(), box[1].magnitude(), box[2].magnitude()});
  }

  /** The distance within which points of a shape with this bounding box differ by rounding only. */
  inline double
  rounding_of(const Box &bounds)
  {
    return 16 * epsilon * magnitude(bounds);
  }

  /** Calls `visit(part)` with each face, edge and corner of a box. */
  template <typename Visit>
  void
  for_each_rim_part(const Box &box, const Visit &visit)
  {
    const Axes axes = free_axes(box);
    for (Axes pinned = 1; pinned <= axes; ++pinned)
      for (unsigned int sides = 0; sides <= pinned && (pinned & ~axes) == 0; ++sides)
        if ((sides & ~pinned) == 0)
          {
            Box part = box;
            for (unsigned int i = 0; i < n_axes; ++i)
              part[i] = has(pinned, i) ? exactly(end_of(box[i], has(sides, i) ? 1 : 0)) : box[i];
            visit(part);
          }
  }

  /** The Euclidean norm, at any scale. */
  inline double
  norm(const Vector &v)
  {
    const double sum = dot(v, v);
    return sum > 1e-290 && sum < 1e290 ? std::sqrt(sum) : std::hypot(v[0], v[1], v[2]);
  }

  inline Vector
  normalized(const Vector &v)
  {
    const double length = norm(v);
    return {v[0] / length, v[1] / length, v[2] / length};
  }

  /** The axis of the component that is largest in size. */
  inline unsigned int
  main_axis(const Vector &v)
  {
    const unsigned int axis = std::abs(v[1]) > std::abs(v[0]) ? 1 : 0;
    return std::abs(v[2]) > std::abs(v[axis]) ? 2 : axis;
  }

  /** The shortest text that reads back as `x`. */
  std::string
  to_text(double x);

  /** A number with few digits, for messages. */
  std::string
  to_rough_text(double x, int digits = 2);

  /** The first `dim` coordinates, as "(x, y)". */
  std::string
  to_text(const Vector &x, unsigned int dim);
} // namespace isoquad::internal

#endif
