#include <isoquad/combinations.h>
#include <isoquad/shapes.h>

#include "dealii/cells/composition.h"

namespace isoquad::shapes
{
  using dealii::Point;
  using dealii::Tensor;
  using internal::Arguments;
  using internal::Graph;
  using internal::NodeId;
  using internal::Op;

  namespace
  {
    void
    check_size(const char *const what, const double size, const bool may_be_zero = false)
    {
      if (!std::isfinite(size) || size < 0 || (size == 0 && !may_be_zero))
        throw InputError(std::string("The ") + what + " is " + internal::to_text(size) +
                         "; it must be finite and " +
                         (may_be_zero ? "not negative." : "positive."));
    }

    void
    check_finite(const char *const what, const double value)
    {
      if (!std::isfinite(value))
        throw InputError(std::string("The ") + what + " is not finite.");
    }

    /** Coordinates along perpendicular unit vectors. */
    template <int dim>
    class Coordinates
    {
    public:
      explicit Coordinates(const Point<dim> &origin)
        : origin(origin)
        , rows(dealii::unit_symmetric_tensor<dim>())
      {
        for (unsigned int i = 0; i < dim; ++i)
          check_finite("position of a shape", origin[i]);
      }

      /** The first runs along `axis`. If that is a coordinate axis, the others are too. */
      Coordinates(const Point<dim> &origin, const Tensor<1, dim> &axis, const char *const what)
        : Coordinates(origin)
      {
        length = internal::norm(internal::to_vector(Point<dim>(axis)));
        check_size(what, length);
        for (unsigned int i = 0; i < dim; ++i)
          rows[0][i] = axis[i] / length;
        if constexpr (dim == 2)
          rows[1] = cross_product_2d(rows[0]);
        if constexpr (dim == 3)
          {
            unsigned int flattest = 0;
            for (unsigned int i = 1; i < 3; ++i)
              flattest = std::abs(axis[i]) < std::abs(axis[flattest]) ? i : flattest;
            rows[1] = cross_product_3d(rows[0], Point<3>::unit_vector(flattest));
            rows[1] /= rows[1].norm();
            rows[2] = cross_product_3d(rows[0], rows[1]);
          }
      }

      /** The level set that `build(graph, coordinates)` gives. */
      template <typename Build>
      LevelSet<dim>
      make(const Build &build) const
      {
        internal::Motion motion;
        motion.to = internal::to_vector(origin);
        for (unsigned int i = 0; i < dim; ++i)
          motion.rotation[i] = internal::to_vector(transpose(rows)[i]);
        Graph graph;
        Arguments x;
        for (unsigned int i = 0; i < dim; ++i)
          x.push_back(internal::preimage_coordinate(graph, motion, i));
        const NodeId root = build(graph, x);
        return LevelSet<dim>(std::make_shared<const internal::Formula>(graph.formula(root)));
      }

      /** Of the axis. */
      double length = 0;

    private:
      Point<dim> origin;
      Tensor<2, dim> rows;
    };

    NodeId
    length_of(Graph &graph, const Arguments &components)
    {
      return internal::builtins().at("hypot").build(graph, components);
    }

    /** The signed distance from lo <= x <= hi. */
    NodeId
    slab(Graph &graph, const NodeId x, const double lo, const double hi)
    {
      const NodeId below = graph.unary(Op::shift, graph.unary(Op::negate, x), lo);
      return graph.binary(Op::max, below, graph.unary(Op::shift, x, -hi));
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

    template <int dim>
    LevelSet<dim>
    apply_step(const LevelSet<dim> &level_set, const Op op, const double k)
    {
      return internal::combine<dim>(
        {level_set}, [&](Graph &graph, const Arguments &f) { return graph.unary(op, f[0], k); });
    }
  } // namespace

  template <int dim>
  LevelSet<dim>
  ball(const Point<dim> &center, const double radius)
  {
    check_size("radius of a ball", radius);
    return offset(Coordinates<dim>(center).make(length_of), radius);
  }

  template <int dim>
  LevelSet<dim>
  box(const Point<dim> &lower, const Point<dim> &upper, const double radius)
  {
    check_size("radius of a box's edges", radius, true);
    return offset(Coordinates<dim>({}).make([&](Graph &graph, Arguments x) {
      for (unsigned int i = 0; i < dim; ++i)
        {
          const internal::Interval side = {lower[i], upper[i]};
          check_size("width of a box, from its lower to its upper corner,", side.width());
          if (2 * radius > side.width() + internal::resolution(side))
            throw InputError("The radius " + internal::to_text(radius) +
                             " of a box's edges exceeds half of its width " +
                             internal::to_text(side.width()) + ".");
          x[i] = slab(graph, x[i], std::min(side.lo + radius, side.center()),
                      std::max(side.hi - radius, side.center()));
        }
      return product_distance(graph, x);
    }),
                  radius);
  }

  template <int dim>
  LevelSet<dim>
  half_space(const Point<dim> &point, const Tensor<1, dim> &outward)
  {
    return Coordinates<dim>(point, outward, "length of a half space's normal")
      .make([](Graph &, const Arguments &x) { return x[0]; });
  }

  LevelSet<3>
  cylinder(const Point<3> &a, const Point<3> &b, const double radius)
  {
    check_size("radius of a cylinder", radius);
    const Coordinates<3> coordinates(a, b - a, "length of a cylinder");
    return coordinates.make([&](Graph &graph, const Arguments &x) {
      return product_distance(graph,
                              {graph.unary(Op::shift, length_of(graph, {x[1], x[2]}), -radius),
                               slab(graph, x[0], 0, coordinates.length)});
    });
  }

  LevelSet<3>
  cone(const Point<3> &a, const Point<3> &b, const double radius_at_a, const double radius_at_b)
  {
    check_size("first radius of a cone", radius_at_a, radius_at_b > 0);
    check_size("second radius of a cone", radius_at_b, true);
    const Coordinates<3> coordinates(a, b - a, "length of a cone");
    const double slope = (radius_at_b - radius_at_a) / coordinates.length;
    return coordinates.make([&](Graph &graph, const Arguments &x) {
      const NodeId radius =
                     graph.unary(Op::shift, graph.unary(Op::scale, x[0], slope), radius_at_a),
                   side = graph.unary(
                     Op::shrink, graph.binary(Op::subtract, length_of(graph, {x[1], x[2]}), radius),
                     std::hypot(1, slope));
      // A tip needs no plane through it.
      const NodeId below = graph.unary(Op::negate, x[0]),
                   above = graph.unary(Op::shift, x[0], -coordinates.length);
      return reduce(graph, Op::max,
                    {side, radius_at_a > 0 ? below : above, radius_at_b > 0 ? above : below});
    });
  }

  template <int dim>
  LevelSet<dim>
  capsule(const Point<dim> &a, const Point<dim> &b, const double radius)
  {
    check_size("radius of a capsule", radius);
    if (a == b)
      return ball(a, radius);
    const Coordinates<dim> coordinates(a, b - a, "length of a capsule");
    return offset(coordinates.make([length = coordinates.length](Graph &graph, Arguments x) {
      x[0] = graph.binary(Op::max, slab(graph, x[0], 0, length), graph.constant(0));
      return length_of(graph, x);
    }),
                  radius);
  }

  LevelSet<3>
  torus(const Point<3> &center,
        const Tensor<1, 3> &axis,
        const double ring_radius,
        const double tube_radius)
  {
    check_size("radius of a torus's ring", ring_radius);
    check_size("radius of a torus's tube", tube_radius);
    return offset(
      Coordinates<3>(center, axis, "length of a torus's axis")
        .make([&](Graph &graph, const Arguments &x) {
          return length_of(
            graph, {x[0], graph.unary(Op::shift, length_of(graph, {x[1], x[2]}), -ring_radius)});
        }),
      tube_radius);
  }

  template <int dim>
  LevelSet<dim>
  ellipsoid(const Point<dim> &center, const Tensor<1, dim> &semi_axes)
  {
    for (unsigned int i = 0; i < dim; ++i)
      check_size("semi-axis of an ellipsoid", semi_axes[i]);
    return translate(scale(ball(Point<dim>(), 1.), semi_axes), center);
  }

  LevelSet<3>
  lattice_solid(const Lattice lattice, const double period, const double level)
  {
    check_size("period of a lattice", period);
    check_finite("level of a lattice", level);
    return make_level_set<3>([&](const auto &p) {
      const double k = 2 * internal::pi / period;
      const auto x = k * p[0], y = k * p[1], z = k * p[2];
      if (lattice == Lattice::gyroid)
        return sin(x) * cos(y) + sin(y) * cos(z) + sin(z) * cos(x) - level;
      // The diamond's four products gather into two, which are enclosed more tightly.
      return (lattice == Lattice::diamond ? sin(x) * cos(y - z) + cos(x) * sin(y + z)
                                          : cos(x) + cos(y) + cos(z)) -
             level;
    });
  }

  LevelSet<3>
  lattice_sheet(const Lattice lattice, const double period, const double level)
  {
    check_size("level of a lattice's sheet", level);
    return offset(apply_step(lattice_solid(lattice, period), Op::abs, 0), level);
  }

  template <int dim>
  LevelSet<dim>
  smooth_union(const LevelSet<dim> &first, const LevelSet<dim> &second, const double width)
  {
    check_size("width of a smooth union", width);
    return internal::combine<dim>({first, second}, [&](Graph &graph, const Arguments &f) {
      const NodeId gap = graph.binary(Op::subtract, f[0], f[1]),
                   early = graph.unary(Op::shift, gap, width);
      const NodeId fillet = graph.binary(
        Op::subtract, f[0], graph.unary(Op::shrink, graph.unary(Op::square, early), 4 * width));
      // Both choices are continuous. Unlike a form with min, this leaves each part as it is outside
      // the fillet.
      const NodeId rest =
        graph.make({Op::select, graph.unary(Op::shift, gap, -width), fillet, f[1], 1});
      return graph.make({Op::select, early, f[0], rest, 1});
    });
  }

  template <int dim>
  LevelSet<dim>
  offset(const LevelSet<dim> &level_set, const double distance)
  {
    check_finite("distance of an offset", distance);
    return apply_step(level_set, Op::shift, -distance);
  }

  template <int dim>
  LevelSet<dim>
  scale(const LevelSet<dim> &level_set, const double factor, const Point<dim> &center)
  {
    Tensor<1, dim> factors;
    for (unsigned int i = 0; i < dim; ++i)
      factors[i] = factor;
    return scale(level_set, factors, center);
  }

  template <int dim>
  LevelSet<dim>
  scale(const LevelSet<dim> &level_set, const Tensor<1, dim> &factors, const Point<dim> &center)
  {
    internal::Motion motion;
    motion.growth = factors[0];
    for (unsigned int i = 0; i < dim; ++i)
      {
        check_size("factor of a scaling", factors[i]);
        check_finite("center of a scaling", center[i]);
        motion.growth = std::min(motion.growth, factors[i]);
        motion.factors[i] = factors[i];
      }
    motion.from = motion.to = internal::to_vector(center);
    return internal::moved_by(level_set, motion);
  }

  LevelSet<3>
  extrude(const LevelSet<2> &profile, const double bottom, const double top)
  {
    check_size("height of an extrusion, from its bottom to its top,", top - bottom);
    const auto same = [](Graph &graph, const unsigned int i) { return graph.coordinate(i); };
    return internal::combine<3>(
      {internal::evaluate_at<3>(profile, same)}, [&](Graph &graph, const Arguments &f) {
        return product_distance(graph, {f[0], slab(graph, graph.coordinate(2), bottom, top)});
      });
  }

  LevelSet<3>
  revolve(const LevelSet<2> &profile)
  {
    return internal::evaluate_at<3>(profile, [](Graph &graph, const unsigned int i) {
      return i == 0 ? length_of(graph, {graph.coordinate(0), graph.coordinate(1)})
                    : graph.coordinate(2);
    });
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template LevelSet<dim> ball(const Point<dim> &, double);                                         \
  template LevelSet<dim> box(const Point<dim> &, const Point<dim> &, double);                      \
  template LevelSet<dim> half_space(const Point<dim> &, const Tensor<1, dim> &);                   \
  template LevelSet<dim> capsule(const Point<dim> &, const Point<dim> &, double);                  \
  template LevelSet<dim> ellipsoid(const Point<dim> &, const Tensor<1, dim> &);                    \
  template LevelSet<dim> smooth_union(const LevelSet<dim> &, const LevelSet<dim> &, double);       \
  template LevelSet<dim> offset(const LevelSet<dim> &, double);                                    \
  template LevelSet<dim> scale(const LevelSet<dim> &, double, const Point<dim> &);                 \
  template LevelSet<dim> scale(const LevelSet<dim> &, const Tensor<1, dim> &, const Point<dim> &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad::shapes
