#ifndef isoquad_partition_column_h
#define isoquad_partition_column_h

#include "region/cell.h"

// A column is a part of a box or a simplex that is filled with parallel lines from its bottom to
// its top. It has three coordinates: the height along those lines, and the outer and the middle one
// on its base.

namespace isoquad::internal
{
  /** A point of the base of a column, by its outer and its middle coordinate. */
  using BasePoint = std::array<double, 2>;
  using BaseCorners = boost::container::static_vector<BasePoint, 4>;

  /** The point with this coordinate on the line through `start`. A direction is an axis or a
   * vector. */
  inline Vector
  along(const Vector &start, const unsigned int axis, const double t)
  {
    return {axis == 0 ? t : start[0], axis == 1 ? t : start[1], axis == 2 ? t : start[2]};
  }

  inline Vector
  along(const Vector &start, const Vector &direction, const double t)
  {
    return moved(start, t, direction);
  }

  /** The derivative along a direction. */
  template <typename Number>
  Number
  slope_along(const std::array<Number, n_axes> &gradient, const unsigned int axis)
  {
    return gradient[axis];
  }

  template <typename Number>
  Number
  slope_along(const std::array<Number, n_axes> &gradient, const Vector &direction)
  {
    return dot(gradient, direction);
  }

  inline double
  length_of(unsigned int)
  {
    return 1;
  }

  inline double
  length_of(const Vector &direction)
  {
    return norm(direction);
  }

  inline Vector
  as_vector(const unsigned int axis)
  {
    return along({}, axis, 1);
  }

  inline Vector
  as_vector(const Vector &direction)
  {
    return direction;
  }

  /** A column that is a box. The levels that a box of lower dimension lacks have pinned axes. */
  struct BoxColumn
  {
    using Direction = unsigned int;
    static constexpr unsigned int n_turns = 2;

    BoxColumn(const Box &box, const unsigned int height, const Reach &faces)
      : box(box)
      , reach(faces[height])
      , widths{box[0].width(), box[1].width(), box[2].width()}
      , outer(height == 2 ? 1 : 2)
      , middle(height == 0 ? 1 : 0)
      , height(height)
    {
      if (widths[outer] == 0)
        turn();
    }

    BoxColumn() = default;

    std::array<unsigned int, n_axes>
    axes() const
    {
      return {outer, middle, height};
    }

    bool
    has_middle() const
    {
      return widths[middle] > 0;
    }

    /** Takes the next choice of the middle direction. */
    void
    turn()
    {
      std::swap(outer, middle);
    }

    Interval
    outer_range() const
    {
      return box[outer];
    }

    Interval
    middle_range(double) const
    {
      return box[middle];
    }

    Interval
    height_range(const BasePoint &) const
    {
      return box[height];
    }

    /** How the height of the top changes with the place on the base. */
    BasePoint
    growth() const
    {
      return {};
    }

    /** The heights that any of its lines has. */
    Interval
    all_heights() const
    {
      return box[height];
    }

    Vector
    point(const BasePoint &p, const double h) const
    {
      return {outer == 0 ? p[0] : (middle == 0 ? p[1] : h),
              outer == 1 ? p[0] : (middle == 1 ? p[1] : h),
              outer == 2 ? p[0] : (middle == 2 ? p[1] : h)};
    }

    /** The change of a point with its place on the base. */
    Vector
    step_on_base(const BasePoint &step) const
    {
      return point(step, 0);
    }

    /** The place of a point of the base on the bottom (0) or the top (1). */
    Vector
    on_face(const BasePoint &p, const unsigned int side) const
    {
      return point(p, end_of(box[height], side));
    }

    /** The outer direction on the bottom or the top, at the lower (0) or the upper (1) end of the
     * middle lines. */
    Direction
    along_outer(unsigned int, unsigned int) const
    {
      return outer;
    }

    Direction
    along_middle(unsigned int) const
    {
      return middle;
    }

    Direction
    along_height() const
    {
      return height;
    }

    /** The factor that makes slopes along different directions comparable. */
    double
    unit(const Direction axis) const
    {
      return widths[axis];
    }

    /** The length in its coordinate below which a stretch is rounding. */
    double
    shortest(const Direction axis) const
    {
      return resolution(box[axis]);
    }

    /** The volume of a unit of its coordinates. */
    double
    jacobian() const
    {
      return 1;
    }

    double
    base_area() const
    {
      return measure(box, without(free_axes(box), height));
    }

    BasePoint
    base_of(const Vector &x) const
    {
      return {x[outer], x[middle]};
    }

    BasePoint
    base_center() const
    {
      return {box[outer].center(), box[middle].center()};
    }

    BaseCorners
    base_corners() const
    {
      return {{box[outer].lo, box[middle].lo},
              {box[outer].hi, box[middle].lo},
              {box[outer].lo, box[middle].hi},
              {box[outer].hi, box[middle].hi}};
    }

    /** Splits the base so as to narrow these slopes. Nothing where rounding forbids it. */
    std::optional<std::array<BoxColumn, 2>>
    halves(const Slopes &slopes) const;

    Box box;
    /** How near to the bottom and the top a boundary lies on them. */
    std::array<double, 2> reach;
    /** The widths of the box that the column is a part of. */
    Vector widths;
    unsigned int outer, middle, height;
  };

  /** A column over a triangle or a segment, whose top may be slanted. Its members are those of
   * BoxColumn. */
  struct SimplexColumn
  {
    using Direction = Vector;
    static constexpr unsigned int n_turns = 3;

    /** The simplex, with lines from corner `from` to corner `to`. */
    SimplexColumn(const Simplex &simplex,
                  unsigned int from,
                  unsigned int to,
                  const std::array<double, 2> &reach);

    /** The half of a box over these corners of its base. */
    SimplexColumn(const BoxColumn &column, const std::array<unsigned int, 3> &corners);

    bool
    has_middle() const
    {
      return n_corners == 3;
    }

    void
    turn();

    Interval
    outer_range() const
    {
      return {0, 1};
    }

    Interval
    middle_range(const double o) const
    {
      return {0, has_middle() ? 1 - o : 0};
    }

    Interval
    height_range(const BasePoint &p) const
    {
      return {0, std::max(0., heights[0] + p[0] * growth()[0] + p[1] * growth()[1])};
    }

    BasePoint
    growth() const
    {
      return {heights[1] - heights[0], heights[2] - heights[0]};
    }

    Interval
    all_heights() const
    {
      return {0, std::max({0., heights[0], heights[1], heights[n_corners - 1]})};
    }

    Vector
    point(const BasePoint &p, const double h) const
    {
      return moved(on_face(p, 0), h, up);
    }

    Vector
    step_on_base(const BasePoint &step) const
    {
      return moved(moved({}, step[0], along_outer(0, 0)), step[1], along_middle(0));
    }

    Vector
    on_face(const BasePoint &p, const unsigned int side) const
    {
      return moved(moved(faces[side][0], p[0], along_outer(side, 0)), p[1], along_middle(side));
    }

    Direction
    along_outer(const unsigned int side, const unsigned int end) const
    {
      return difference(faces[side][1], faces[side][end == 0 ? 0 : 2]);
    }

    Direction
    along_middle(const unsigned int side) const
    {
      return difference(faces[side][2], faces[side][0]);
    }

    Direction
    along_height() const
    {
      return up;
    }

    static double
    unit(const Direction &direction)
    {
      return 1 / std::sqrt(dot(direction, direction));
    }

    double
    shortest(const Direction &direction) const
    {
      // However tiny the column is, no larger share of it counts as rounding.
      constexpr double most_share = 0x1p-10;
      return std::min(most_share, (4 * epsilon * magnitude(box) + std::max(reach[0], reach[1])) *
                                    unit(direction));
    }

    double
    jacobian() const
    {
      const Vector normal = cross(along_outer(0, 0), up);
      return has_middle() ? std::abs(dot(normal, along_middle(0))) : norm(normal);
    }

    double
    base_area() const
    {
      return jacobian() / norm(up) / (has_middle() ? 2 : 1);
    }

    BasePoint
    base_of(const Vector &x) const;

    BasePoint
    base_center() const
    {
      return has_middle() ? BasePoint{1. / 3, 1. / 3} : BasePoint{0.5, 0};
    }

    BaseCorners
    base_corners() const
    {
      return has_middle() ? BaseCorners{{0, 0}, {1, 0}, {0, 1}} : BaseCorners{{0, 0}, {1, 0}};
    }

    std::optional<std::array<SimplexColumn, 2>>
    halves(const Slopes &) const;

    /** Holds the column. */
    Box box;
    std::array<double, 2> reach;
    /** The corners of the bottom and of the top. Over a segment, the third repeats the first. */
    std::array<std::array<Vector, 3>, 2> faces;
    /** The height from each corner of the bottom to the top, in units of `up`. */
    Vector heights;
    Vector up;
    unsigned int n_corners;
  };
} // namespace isoquad::internal

#endif
