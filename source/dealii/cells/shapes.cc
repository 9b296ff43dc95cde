#include "dealii/cells/composition.h"

namespace isoquad::shapes
{
  using dealii::Point;
  using dealii::Tensor;
  using internal::Arguments;
  using internal::demanding;
  using internal::Graph;
  using internal::NodeId;
  using internal::Op;
  using internal::Sign;

  namespace
  {
    std::string
    size_message(const char *const what, const Sign sign = Sign::positive)
    {
      return std::string("The ") + what + " is {}; it must be finite and " +
             (sign == Sign::positive ? "positive." : "not negative.");
    }

    Quantity
    checked_size(const char *const what, const Quantity &size, const Sign sign = Sign::positive)
    {
      return demanding(size, size, sign, size_message(what, sign));
    }

    Quantity
    checked_finite(const char *const what, const Quantity &value)
    {
      return internal::finite(value, std::string("The ") + what + " is not finite.");
    }

    NodeId
    step(Graph &graph, const Op op, const NodeId a, const Quantity &b)
    {
      return graph.binary(op, a, b.node_in(graph));
    }

    /** Coordinates whose squares add up to that of the distance from an origin. */
    template <int dim>
    class Coordinates
    {
    public:
      explicit Coordinates(const Quantities<dim> &origin)
      {
        for (unsigned int i = 0; i < dim; ++i)
          frame.to[i] = checked_finite("position of a shape", origin[i]);
      }

      /** The first runs along `axis`, and the others across it. If that is a coordinate axis, the
       * others are too. */
      Coordinates(const Quantities<dim> &origin,
                  const Quantities<dim> &axis,
                  const char *const what)
        : Coordinates(origin)
      {
        length = checked_size(what, internal::length_of(axis));
        const Quantities<dim> n = axis / length;
        set_direction(0, n);
        if constexpr (dim == 2)
          set_direction(1, {n[1], -n[0]});
        if constexpr (dim == 3)
          {
            const auto cross = [](const Quantities<3> &a, const Quantities<3> &b) {
              return Quantities<3>(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2],
                                   a[0] * b[1] - a[1] * b[0]);
            };
            // No two directions stay across every axis, so one that varies gets a cross product.
            if (!length.is_constant())
              {
                across = frame;
                across->rotation = {{{0, n[2], -n[1]}, {-n[2], 0, n[0]}, {n[1], -n[0], 0}}};
                return;
              }
            unsigned int flattest = 0;
            for (unsigned int i = 1; i < 3; ++i)
              flattest =
                std::abs(n[i].value_at(0)) < std::abs(n[flattest].value_at(0)) ? i : flattest;
            const Quantities<3> side = cross(n, Point<3>::unit_vector(flattest)),
                                second = side / side.norm();
            set_direction(1, second);
            set_direction(2, cross(n, second));
          }
      }

      /** The level set that `build(graph, coordinates)` gives. */
      template <typename Build>
      LevelSet<dim>
      make(const Build &build) const
      {
        Graph graph;
        Arguments x;
        if (across)
          x.push_back(frame.preimage(graph, 0));
        for (unsigned int i = 0; i < dim; ++i)
          x.push_back((across ? *across : frame).preimage(graph, i));
        const NodeId root = build(graph, x);
        return LevelSet<dim>(std::make_shared<const internal::Formula>(graph.formula(root)));
      }

      /** Of the axis. */
      Quantity length;

    private:
      void
      set_direction(const unsigned int coordinate, const Quantities<dim> &direction)
      {
        for (unsigned int i = 0; i < dim; ++i)
          frame.rotation[i][coordinate] = direction[i];
      }

      internal::Drive frame;
      std::optional<internal::Drive> across;
    };

    NodeId
    length_of(Graph &graph, const Arguments &components)
    {
      return internal::builtins().at("hypot").build(graph, components);
    }

    /** From the axis of some Coordinates. */
    NodeId
    distance_across(Graph &graph, const Arguments &x)
    {
      return length_of(graph, {x.begin() + 1, x.end()});
    }

    /** The signed distance from lo <= x <= hi. */
    NodeId
    slab(Graph &graph, const NodeId x, const Quantity &lo, const Quantity &hi)
    {
      const NodeId below = step(graph, Op::add, graph.unary(Op::negate, x), lo);
      return graph.binary(Op::max, below, step(graph, Op::subtract, x, hi));
    }

    /** The signed distance from a product of sets, given those from its factors. isoquad reduces
     * its zero set to theirs. */
    NodeId
    product_distance(Graph &graph, const Arguments &distances)
    {
      const NodeId zero = graph.constant(0),
                   inner = graph.binary(Op::min, reduce(graph, Op::max, distances), zero);
      Arguments outer;
      for (const NodeId distance : distances)
        outer.push_back(graph.binary(Op::max, distance, zero));
      return graph.binary(Op::add, length_of(graph, outer), inner);
    }
  } // namespace

  template <int dim>
  LevelSet<dim>
  ball(const Quantities<dim> &center, const Quantity &radius)
  {
    return offset(Coordinates<dim>(center).make(length_of),
                  checked_size("radius of a ball", radius));
  }

  template <int dim>
  LevelSet<dim>
  box(const Quantities<dim> &lower, const AnyQuantities<dim> &upper, const Quantity &radius)
  {
    const Quantity rounding = checked_size("radius of a box's edges", radius, Sign::not_negative);
    const LevelSet<dim> core = Coordinates<dim>(Point<dim>()).make([&](Graph &graph, Arguments x) {
      for (unsigned int i = 0; i < dim; ++i)
        {
          const Quantity width = upper[i] - lower[i], center = 0.5 * lower[i] + 0.5 * upper[i];
          Quantity lo =
                     demanding(lower[i], width, Sign::positive,
                               size_message("width of a box, from its lower to its upper corner,")),
                   hi = upper[i];
          if (!radius.is_constant() || radius.value_at(0) > 0)
            {
              lo = demanding(min(lo + radius, center),
                             width + 4 * internal::epsilon * max(abs(lo), abs(hi)) - 2 * radius,
                             Sign::not_negative,
                             "The radius of a box's edges exceeds half of its width.");
              hi = max(hi - radius, center);
            }
          x[i] = slab(graph, x[i], lo, hi);
        }
      return product_distance(graph, x);
    });
    return offset(core, rounding);
  }

  template <int dim>
  LevelSet<dim>
  half_space(const Quantities<dim> &point, const AnyQuantities<dim> &outward)
  {
    return Coordinates<dim>(point, outward, "length of a half space's normal")
      .make([](Graph &, const Arguments &x) { return x[0]; });
  }

  LevelSet<3>
  cylinder(const Quantities<3> &a, const Quantities<3> &b, const Quantity &radius)
  {
    const Quantity size = checked_size("radius of a cylinder", radius);
    const Coordinates<3> coordinates(a, b - a, "length of a cylinder");
    return coordinates.make([&](Graph &graph, const Arguments &x) {
      return product_distance(graph, {step(graph, Op::subtract, distance_across(graph, x), size),
                                      slab(graph, x[0], 0, coordinates.length)});
    });
  }

  LevelSet<3>
  cone(const Quantities<3> &a,
       const Quantities<3> &b,
       const Quantity &radius_at_a,
       const Quantity &radius_at_b)
  {
    const auto is_tip = [](const Quantity &radius) {
      return radius.is_constant() && radius.value_at(0) == 0;
    };
    const Quantity first = checked_size("first radius of a cone", radius_at_a,
                                        is_tip(radius_at_b) ? Sign::positive : Sign::not_negative),
                   second =
                     checked_size("second radius of a cone", radius_at_b, Sign::not_negative);
    const Coordinates<3> coordinates(a, b - a, "length of a cone");
    const Quantity slope = (second - first) / coordinates.length;
    return coordinates.make([&](Graph &graph, const Arguments &x) {
      const NodeId radius = step(graph, Op::add, step(graph, Op::multiply, x[0], slope), first),
                   side = step(graph, Op::divide,
                               graph.binary(Op::subtract, distance_across(graph, x), radius),
                               hypot(1, slope));
      // A tip needs no plane through it.
      const NodeId below = graph.unary(Op::negate, x[0]),
                   above = step(graph, Op::subtract, x[0], coordinates.length);
      return reduce(graph, Op::max,
                    {side, is_tip(first) ? above : below, is_tip(second) ? below : above});
    });
  }

  template <int dim>
  LevelSet<dim>
  capsule(const Quantities<dim> &a, const AnyQuantities<dim> &b, const Quantity &radius)
  {
    const Quantity size = checked_size("radius of a capsule", radius),
                   length = internal::length_of(b - a);
    if (length.is_constant() && length.value_at(0) == 0)
      return ball(a, size);
    const Coordinates<dim> coordinates(a, b - a, "length of a capsule");
    const LevelSet<dim> core = coordinates.make([&](Graph &graph, Arguments x) {
      x[0] = graph.binary(Op::max, slab(graph, x[0], 0, length), graph.constant(0));
      return length_of(graph, x);
    });
    return offset(core, size);
  }

  LevelSet<3>
  torus(const Quantities<3> &center,
        const Quantities<3> &axis,
        const Quantity &ring_radius,
        const Quantity &tube_radius)
  {
    const Quantity ring = checked_size("radius of a torus's ring", ring_radius),
                   tube = checked_size("radius of a torus's tube", tube_radius);
    const LevelSet<3> core =
      Coordinates<3>(center, axis, "length of a torus's axis")
        .make([&](Graph &graph, const Arguments &x) {
          return length_of(graph,
                           {x[0], step(graph, Op::subtract, distance_across(graph, x), ring)});
        });
    return offset(core, tube);
  }

  template <int dim>
  LevelSet<dim>
  ellipsoid(const Quantities<dim> &center, const AnyQuantities<dim> &semi_axes)
  {
    Quantities<dim> sizes = semi_axes;
    for (unsigned int i = 0; i < dim; ++i)
      sizes[i] = checked_size("semi-axis of an ellipsoid", semi_axes[i]);
    return translate(scale(ball(Point<dim>(), 1.), sizes), center);
  }

  LevelSet<3>
  lattice_solid(const Lattice lattice, const Quantity &period, const Quantity &level)
  {
    const Quantity k = 2 * internal::pi / checked_size("period of a lattice", period),
                   shift = checked_finite("level of a lattice", level);
    return make_level_set<3>([&](const auto &p) {
      const auto x = k * p[0], y = k * p[1], z = k * p[2];
      if (lattice == Lattice::gyroid)
        return sin(x) * cos(y) + sin(y) * cos(z) + sin(z) * cos(x) - shift;
      // The diamond's four products gather into two, which are enclosed more tightly.
      return (lattice == Lattice::diamond ? sin(x) * cos(y - z) + cos(x) * sin(y + z)
                                          : cos(x) + cos(y) + cos(z)) -
             shift;
    });
  }

  LevelSet<3>
  lattice_sheet(const Lattice lattice, const Quantity &period, const Quantity &level)
  {
    const Quantity size = checked_size("level of a lattice's sheet", level);
    return offset(internal::combine<3>(
                    {lattice_solid(lattice, period)},
                    [](Graph &graph, const Arguments &f) { return graph.unary(Op::abs, f[0]); }),
                  size);
  }

  template <int dim>
  LevelSet<dim>
  smooth_union(const LevelSet<dim> &first, const LevelSet<dim> &second, const Quantity &width)
  {
    const LevelSet<dim> size =
      internal::as_level_set(checked_size("width of a smooth union", width), first);
    return internal::combine<dim>({first, second, size}, [&](Graph &graph, const Arguments &f) {
      const NodeId gap = graph.binary(Op::subtract, f[0], f[1]),
                   early = graph.binary(Op::add, gap, f[2]),
                   square = graph.unary(Op::square, early);
      const NodeId fillet = graph.binary(
        Op::subtract, f[0], graph.binary(Op::divide, square, graph.unary(Op::scale, f[2], 4)));
      // Both choices are continuous. Unlike a form with min, this leaves each part as it is outside
      // the fillet.
      const NodeId rest =
        graph.make({Op::select, graph.binary(Op::subtract, gap, f[2]), fillet, f[1], 1});
      return graph.make({Op::select, early, f[0], rest, 1});
    });
  }

  template <int dim>
  LevelSet<dim>
  offset(const LevelSet<dim> &level_set, const Quantity &distance)
  {
    return internal::combine<dim>(
      {level_set,
       internal::as_level_set(checked_finite("distance of an offset", distance), level_set)},
      [](Graph &graph, const Arguments &f) { return graph.binary(Op::subtract, f[0], f[1]); });
  }

  template <int dim>
  LevelSet<dim>
  scale(const LevelSet<dim> &level_set, const Quantity &factor, const AnyQuantities<dim> &center)
  {
    Quantities<dim> factors = center;
    for (unsigned int i = 0; i < dim; ++i)
      factors[i] = factor;
    return scale(level_set, factors, center);
  }

  template <int dim>
  LevelSet<dim>
  scale(const LevelSet<dim> &level_set,
        const AnyQuantities<dim> &factors,
        const AnyQuantities<dim> &center)
  {
    internal::Drive drive;
    for (unsigned int i = 0; i < dim; ++i)
      {
        drive.factors[i] = checked_size("factor of a scaling", factors[i]);
        drive.from[i] = drive.to[i] = checked_finite("center of a scaling", center[i]);
        drive.growth = i == 0 ? factors[0] : min(drive.growth, factors[i]);
      }
    return internal::driven_by(level_set, drive);
  }

  LevelSet<3>
  extrude(const LevelSet<2> &profile, const Quantity &bottom, const Quantity &top)
  {
    const Quantity lo =
      demanding(bottom, top - bottom, Sign::positive,
                size_message("height of an extrusion, from its bottom to its top,"));
    Graph height;
    const NodeId root = slab(height, height.coordinate(2), lo, top);
    const auto same = [](Graph &graph, const unsigned int i) { return graph.coordinate(i); };
    return internal::combine<3>(
      {internal::evaluate_at<3>(profile, same),
       LevelSet<3>(std::make_shared<const internal::Formula>(height.formula(root)),
                   profile.get_time())},
      product_distance);
  }

  LevelSet<3>
  revolve(const LevelSet<2> &profile)
  {
    return internal::evaluate_at<3>(profile, [](Graph &graph, const unsigned int i) {
      return i == 0 ? length_of(graph, {graph.coordinate(0), graph.coordinate(1)})
                    : graph.coordinate(2);
    });
  }

  // The forms with plain numbers.

  template <int dim>
  LevelSet<dim>
  ball(const Point<dim> &center, const double radius)
  {
    return ball(Quantities<dim>(center), radius);
  }

  template <int dim>
  LevelSet<dim>
  box(const Point<dim> &lower, const Point<dim> &upper, const double radius)
  {
    return box(Quantities<dim>(lower), upper, radius);
  }

  template <int dim>
  LevelSet<dim>
  half_space(const Point<dim> &point, const Tensor<1, dim> &outward)
  {
    return half_space(Quantities<dim>(point), outward);
  }

  LevelSet<3>
  cylinder(const Point<3> &a, const Point<3> &b, const double radius)
  {
    return cylinder(Quantities<3>(a), b, radius);
  }

  LevelSet<3>
  cone(const Point<3> &a, const Point<3> &b, const double radius_at_a, const double radius_at_b)
  {
    return cone(Quantities<3>(a), b, radius_at_a, radius_at_b);
  }

  template <int dim>
  LevelSet<dim>
  capsule(const Point<dim> &a, const Point<dim> &b, const double radius)
  {
    return capsule(Quantities<dim>(a), b, radius);
  }

  LevelSet<3>
  torus(const Point<3> &center,
        const Tensor<1, 3> &axis,
        const double ring_radius,
        const double tube_radius)
  {
    return torus(Quantities<3>(center), axis, ring_radius, tube_radius);
  }

  template <int dim>
  LevelSet<dim>
  ellipsoid(const Point<dim> &center, const Tensor<1, dim> &semi_axes)
  {
    return ellipsoid(Quantities<dim>(center), semi_axes);
  }

  LevelSet<3>
  lattice_solid(const Lattice lattice, const double period, const double level)
  {
    return lattice_solid(lattice, Quantity(period), level);
  }

  LevelSet<3>
  lattice_sheet(const Lattice lattice, const double period, const double level)
  {
    return lattice_sheet(lattice, Quantity(period), level);
  }

  template <int dim>
  LevelSet<dim>
  smooth_union(const LevelSet<dim> &first, const LevelSet<dim> &second, const double width)
  {
    return smooth_union(first, second, Quantity(width));
  }

  template <int dim>
  LevelSet<dim>
  offset(const LevelSet<dim> &level_set, const double distance)
  {
    return offset(level_set, Quantity(distance));
  }

  template <int dim>
  LevelSet<dim>
  scale(const LevelSet<dim> &level_set, const double factor, const Point<dim> &center)
  {
    return scale(level_set, Quantity(factor), center);
  }

  template <int dim>
  LevelSet<dim>
  scale(const LevelSet<dim> &level_set, const Tensor<1, dim> &factors, const Point<dim> &center)
  {
    return scale(level_set, Quantities<dim>(factors), center);
  }

  LevelSet<3>
  extrude(const LevelSet<2> &profile, const double bottom, const double top)
  {
    return extrude(profile, Quantity(bottom), top);
  }

#define ISOQUAD_INSTANTIATE(dim, Place, Way, Number)                                               \
  template LevelSet<dim> ball(const Place<dim> &, Number);                                         \
  template LevelSet<dim> box(const Place<dim> &, const Place<dim> &, Number);                      \
  template LevelSet<dim> half_space(const Place<dim> &, const Way<dim> &);                         \
  template LevelSet<dim> capsule(const Place<dim> &, const Place<dim> &, Number);                  \
  template LevelSet<dim> ellipsoid(const Place<dim> &, const Way<dim> &);                          \
  template LevelSet<dim> smooth_union(const LevelSet<dim> &, const LevelSet<dim> &, Number);       \
  template LevelSet<dim> offset(const LevelSet<dim> &, Number);                                    \
  template LevelSet<dim> scale(const LevelSet<dim> &, Number, const Place<dim> &);                 \
  template LevelSet<dim> scale(const LevelSet<dim> &, const Way<dim> &, const Place<dim> &);
  template <int dim>
  using Direction = Tensor<1, dim>;
  ISOQUAD_INSTANTIATE(1, Point, Direction, double)
  ISOQUAD_INSTANTIATE(2, Point, Direction, double)
  ISOQUAD_INSTANTIATE(3, Point, Direction, double)
  ISOQUAD_INSTANTIATE(1, Quantities, Quantities, const Quantity &)
  ISOQUAD_INSTANTIATE(2, Quantities, Quantities, const Quantity &)
  ISOQUAD_INSTANTIATE(3, Quantities, Quantities, const Quantity &)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad::shapes
