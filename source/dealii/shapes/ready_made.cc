#include <isoquad/combinations.h>
#include <isoquad/shapes.h>

#include "dealii/level_sets/composition.h"

namespace isoquad::internal
{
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
      return finite(value, std::string("The ") + what + " is not finite.");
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
        length = checked_size(what, length_of<dim>(axis));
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
            const Quantities<3> side = cross(n, dealii::Point<3>::unit_vector(flattest)),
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
        return LevelSet<dim>(std::make_shared<const Formula>(graph.formula(root)));
      }

      /** The length of the axis. */
      Quantity length;

    private:
      void
      set_direction(const unsigned int coordinate, const Quantities<dim> &direction)
      {
        for (unsigned int i = 0; i < dim; ++i)
          frame.rotation[i][coordinate] = direction[i];
      }

      VaryingMotion frame;
      std::optional<VaryingMotion> across;
    };

    NodeId
    norm_of(Graph &graph, const Arguments &components)
    {
      return builtins().at("hypot").build(graph, components);
    }

    /** The distance from the axis of some Coordinates. */
    NodeId
    distance_across(Graph &graph, const Arguments &x)
    {
      return norm_of(graph, {x.begin() + 1, x.end()});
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
      return graph.binary(Op::add, norm_of(graph, outer), inner);
    }
  } // namespace

  template <int dim>
  LevelSet<dim>
  PlacedShapes<dim>::make_ball(Place center, const Quantity &radius)
  {
    return shapes::offset(Coordinates<dim>(center).make(norm_of),
                          checked_size("radius of a ball", radius));
  }

  template <int dim>
  LevelSet<dim>
  PlacedShapes<dim>::make_box(Place lower, Place upper, const Quantity &radius)
  {
    const Quantity rounding = checked_size("radius of a box's edges", radius, Sign::not_negative);
    const LevelSet<dim> core =
      Coordinates<dim>(Quantities<dim>()).make([&](Graph &graph, Arguments x) {
        for (unsigned int i = 0; i < dim; ++i)
          {
            const Quantity width = upper[i] - lower[i], center = 0.5 * lower[i] + 0.5 * upper[i];
            Quantity lo = demanding(
                       lower[i], width, Sign::positive,
                       size_message("width of a box, from its lower to its upper corner,")),
                     hi = upper[i];
            if (!radius.is_constant() || radius.value_at(0) > 0)
              {
                lo = demanding(min(lo + radius, center),
                               width + 4 * epsilon * max(abs(lo), abs(hi)) - 2 * radius,
                               Sign::not_negative,
                               "The radius of a box's edges exceeds half of its width.");
                hi = max(hi - radius, center);
              }
            x[i] = slab(graph, x[i], lo, hi);
          }
        return product_distance(graph, x);
      });
    return shapes::offset(core, rounding);
  }

  template <int dim>
  LevelSet<dim>
  PlacedShapes<dim>::make_half_space(Place point, Place outward)
  {
    return Coordinates<dim>(point, outward, "length of a half space's normal")
      .make([](Graph &, const Arguments &x) { return x[0]; });
  }

  template <int dim>
  LevelSet<dim>
  PlacedShapes<dim>::make_capsule(Place a, Place b, const Quantity &radius)
  {
    const Quantity size = checked_size("radius of a capsule", radius),
                   length = length_of<dim>(b - a);
    if (length.is_constant() && length.value_at(0) == 0)
      return shapes::ball(a, size);
    const Coordinates<dim> coordinates(a, b - a, "length of a capsule");
    const LevelSet<dim> core = coordinates.make([&](Graph &graph, Arguments x) {
      x[0] = graph.binary(Op::max, slab(graph, x[0], 0, length), graph.constant(0));
      return norm_of(graph, x);
    });
    return shapes::offset(core, size);
  }

  template <int dim>
  LevelSet<dim>
  PlacedShapes<dim>::make_ellipsoid(Place center, Place semi_axes)
  {
    Quantities<dim> sizes = semi_axes;
    for (unsigned int i = 0; i < dim; ++i)
      sizes[i] = checked_size("semi-axis of an ellipsoid", semi_axes[i]);
    return translate(shapes::scale(shapes::ball(Quantities<dim>(), 1.), sizes), center);
  }

  template struct PlacedShapes<1>;
  template struct PlacedShapes<2>;
  template struct PlacedShapes<3>;
} // namespace isoquad::internal

namespace isoquad::shapes
{
  using namespace internal;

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
          return norm_of(graph, {x[0], step(graph, Op::subtract, distance_across(graph, x), ring)});
        });
    return offset(core, tube);
  }

  LevelSet<3>
  lattice_solid(const Lattice lattice, const Quantity &period, const Quantity &level)
  {
    const Quantity k = 2 * pi / checked_size("period of a lattice", period),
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
    return offset(
      combine<3>({lattice_solid(lattice, period)},
                 [](Graph &graph, const Arguments &f) { return graph.unary(Op::abs, f[0]); }),
      size);
  }

  template <int dim>
  LevelSet<dim>
  smooth_union(const LevelSet<dim> &first, const LevelSet<dim> &second, const Quantity &width)
  {
    const LevelSet<dim> size = as_level_set(checked_size("width of a smooth union", width), first);
    return combine<dim>({first, second, size}, [&](Graph &graph, const Arguments &f) {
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
    return combine<dim>(
      {level_set, as_level_set(checked_finite("distance of an offset", distance), level_set)},
      [](Graph &graph, const Arguments &f) { return graph.binary(Op::subtract, f[0], f[1]); });
  }

  template <int dim>
  LevelSet<dim>
  scale(const LevelSet<dim> &level_set, const Quantity &factor, const Quantities<dim> &center)
  {
    Quantities<dim> factors = center;
    for (unsigned int i = 0; i < dim; ++i)
      factors[i] = factor;
    return scale(level_set, factors, center);
  }

  template <int dim>
  LevelSet<dim>
  scale(const LevelSet<dim> &level_set,
        const Quantities<dim> &factors,
        const Quantities<dim> &center)
  {
    VaryingMotion motion;
    for (unsigned int i = 0; i < dim; ++i)
      {
        motion.factors[i] = checked_size("factor of a scaling", factors[i]);
        motion.from[i] = motion.to[i] = checked_finite("center of a scaling", center[i]);
        motion.growth = i == 0 ? factors[0] : min(motion.growth, factors[i]);
      }
    return after_motion(level_set, motion);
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
    return combine<3>(
      {evaluate_at<3>(profile, same),
       LevelSet<3>(std::make_shared<const Formula>(height.formula(root)), profile.get_time())},
      product_distance);
  }

  LevelSet<3>
  revolve(const LevelSet<2> &profile)
  {
    return evaluate_at<3>(profile, [](Graph &graph, const unsigned int i) {
      return i == 0 ? norm_of(graph, {graph.coordinate(0), graph.coordinate(1)})
                    : graph.coordinate(2);
    });
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template LevelSet<dim> smooth_union(const LevelSet<dim> &, const LevelSet<dim> &,                \
                                      const Quantity &);                                           \
  template LevelSet<dim> offset(const LevelSet<dim> &, const Quantity &);                          \
  template LevelSet<dim> scale(const LevelSet<dim> &, const Quantity &, const Quantities<dim> &);  \
  template LevelSet<dim> scale(const LevelSet<dim> &, const Quantities<dim> &,                     \
                               const Quantities<dim> &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad::shapes
