#include "support/parts.h"

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_bernstein.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q_iso_q1.h>
#include <deal.II/grid/grid_tools.h>

namespace tests
{
  namespace
  {
    using isoquad::MovingBoundary;
    using isoquad::RuleCache;
    using isoquad::ShapeVariables;
    using PlaneAndSpace =
      std::tuple<std::integral_constant<int, 2>, std::integral_constant<int, 3>>;

    /** It depends on the place, the normal and the tag, and jumps from cell to cell. */
    template <int dim>
    isoquad::IntegrandValue<dim>
    rough_integrand(const Point<dim> &x,
                    const Tensor<1, dim> &normal,
                    const unsigned int tag,
                    const unsigned int cell)
    {
      isoquad::IntegrandValue<dim> g;
      g.value = 1 + tag + 0.3 * (cell % 3) + x[0] * x[dim - 1] + (2 + x[0]) * normal[0];
      g.gradient[0] = x[dim - 1] + normal[0];
      g.gradient[dim - 1] += x[0];
      g.by_normal[0] = 2 + x[0];
      return g;
    }

    /** The integrals of that over the inside, where the normal and the tag are 0, and over the
     * boundary. */
    template <int dim>
    std::array<double, 2>
    functionals(const Mesh<dim> &mesh, RuleCache<dim> &cache)
    {
      cache.refresh();
      isoquad::PointValues<dim> values(
        *mesh.mapping, FE_Nothing<dim>(mesh.begin()->reference_cell()), update_default);
      std::array<long double, 2> sums{};
      for (const auto &cell : mesh.active_cell_iterators())
        {
          const isoquad::CellRules<dim> &rules = cache.get_rules(cell);
          values.reinit(cell, rules.inside);
          for (const unsigned int q : values.quadrature_point_indices())
            sums[0] += values.JxW(q) * rough_integrand<dim>(values.quadrature_point(q), {}, 0,
                                                            cell->active_cell_index())
                                         .value;
          values.reinit(cell, rules.surface);
          for (const unsigned int q : values.quadrature_point_indices())
            sums[1] += values.JxW(q) *
                       rough_integrand<dim>(values.quadrature_point(q), values.normal_vector(q),
                                            rules.surface_tags[q], cell->active_cell_index())
                         .value;
        }
      return {static_cast<double>(sums[0]), static_cast<double>(sums[1])};
    }

    /** `move(step)` puts the variables at their start plus that much of the direction. What the
     * gradients leave of each change must fall as the square of the step. */
    template <int dim>
    void
    check_taylor(const Mesh<dim> &mesh,
                 RuleCache<dim> &cache,
                 const ShapeVariables<dim> &variables,
                 const Vector<double> &direction,
                 const std::function<void(double)> &move,
                 const AffineConstraints<double> &constraints = AffineConstraints<double>())
    {
      const std::array<double, 2> start = functionals(mesh, cache);
      MovingBoundary<dim> boundary(cache, variables);
      std::array<double, 2> slopes{};
      for (const bool on_surface : {false, true})
        {
          const auto integrand = [&](const isoquad::BoundaryPoints<dim> &at,
                                     std::vector<isoquad::IntegrandValue<dim>> &g) {
            for (unsigned int q = 0; q < at.size(); ++q)
              g[q] =
                rough_integrand<dim>(at.points[q], on_surface ? at.normals[q] : Tensor<1, dim>(),
                                     on_surface ? at.tags[q] : 0, at.cell->active_cell_index());
          };
          Vector<double> gradient(boundary.n_variables());
          on_surface ? boundary.add_surface_gradient(integrand, gradient, constraints)
                     : boundary.add_volume_gradient(integrand, gradient, constraints);
          slopes[on_surface ? 1 : 0] = gradient * direction;
          BOOST_TEST((boundary.get_report().certified && !boundary.is_one_sided()),
                     boundary.get_report().message);
        }
      std::array<std::array<double, 2>, 2> rests{};
      for (unsigned int k = 0; k < 2; ++k)
        {
          const double step = k == 0 ? 1e-4 : 1e-5;
          move(step);
          const std::array<double, 2> now = functionals(mesh, cache);
          for (unsigned int i = 0; i < 2; ++i)
            rests[i][k] = std::abs(now[i] - start[i] - step * slopes[i]);
        }
      for (unsigned int i = 0; i < 2; ++i)
        BOOST_TEST(rests[i][1] <= 0.015 * rests[i][0] + 1e-11,
                   "integral " << i << " with the slope " << slopes[i] << " leaves " << rests[i][0]
                               << " and " << rests[i][1]);
    }

    /** Of the edges of one kind. They must be certified. */
    template <int dim>
    double
    length_of_edges(const Mesh<dim> &mesh,
                    const isoquad::LevelSet<dim> &shape,
                    const typename isoquad::EdgeRule<dim>::Kind kind)
    {
      const RuleCache<dim> cache = fresh_cache<dim>(mesh, shape, 4);
      MovingBoundary<dim> boundary(cache);
      double length = 0;
      for (const auto &cell : mesh.active_cell_iterators())
        for (const isoquad::EdgeRule<dim> &edge : boundary.get_edges(cell))
          length += edge.kind == kind
                      ? std::accumulate(edge.sides[0].JxW.begin(), edge.sides[0].JxW.end(), 0.)
                      : 0;
      BOOST_TEST(boundary.get_report().certified, boundary.get_report().message);
      return length;
    }

    Vector<double>
    random_direction(const std::size_t size)
    {
      Random random(size);
      Vector<double> direction(size);
      for (double &entry : direction)
        entry = random.between(-1, 1);
      return direction;
    }

    template <int dim>
    void
    check_by_parameter(const Cells kind, isoquad::LevelSet<dim> shape)
    {
      const Mesh<dim> mesh(kind, dim == 3 ? 1 : 2);
      RuleCache<dim> cache(*mesh.mapping, mesh, shape, QGauss<1>(dim == 3 ? 8 : 10));
      check_taylor<dim>(mesh, cache, ShapeVariables<dim>::parameters({"p"}), Vector<double>({1.}),
                        [&](const double step) { shape.set_parameter("p", step); });
    }

    template <int dim>
    void
    check_by_field(const Cells kind, const FiniteElement<dim> &element)
    {
      BOOST_TEST_INFO_SCOPE(element.get_name() << " on kind " << static_cast<int>(kind));
      const Mesh<dim> mesh(kind, dim == 3 ? 1 : 2);
      const Expression<dim> shape(std::string("0.4*(x + 0.2)^2 + 0.73*x - 0.21") +
                                  (dim > 1 ? " + 0.2*y^2 + 0.37*y" : "") +
                                  (dim > 2 ? " + 0.27*z" : ""));
      Field<dim> field(
        mesh, *(element.has_support_points() ? element.clone() : FE_Q<dim>(element.degree).clone()),
        shape);
      field.dofs.distribute_dofs(element);
      AffineConstraints<double> hanging;
      DoFTools::make_hanging_node_constraints(field.dofs, hanging);
      hanging.close();
      const Vector<double> direction = random_direction(field.values.size());
      field.values.add(0.003, direction);
      hanging.distribute(field.values);
      const Vector<double> start = field.values;
      RuleCache<dim> cache(*mesh.mapping, field.dofs, field.values, QGauss<1>(dim == 3 ? 8 : 10));
      const auto move = [&](const double step) {
        field.values = start;
        field.values.add(step, direction);
        hanging.distribute(field.values);
      };
      check_taylor<dim>(mesh, cache, {}, direction, move, hanging);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(moving)

  BOOST_AUTO_TEST_CASE(speeds_curvatures_and_edges_of_a_cylinder)
  {
    using Kind = isoquad::EdgeRule<3>::Kind;
    // Its top lies in faces of cells, and its foot is beyond the mesh.
    Expression<3> shape("max(tag(hypot(x - t, y) - r, 1), tag(z - h, 2))", {{"r", 0.6}, {"h", 0}});
    for (const Cells kind : {Cells::cartesian, Cells::simplices, Cells::hanging, Cells::curved})
      {
        shape.set_parameter("h", kind == Cells::curved ? 0.2 : 0);
        const Mesh<3> mesh(kind, 1);
        const RuleCache<3> cache = fresh_cache(mesh, shape, 4);
        MovingBoundary<3> boundary(cache, ShapeVariables<3>::parameters({"h", "r"})),
          in_time(cache, ShapeVariables<3>::time());
        std::map<Kind, double> lengths;
        double worst = 0;
        for (const auto &cell : mesh.active_cell_iterators())
          {
            const isoquad::BoundaryPoints<3> at = boundary.get_surface(cell),
                                             moving = in_time.get_surface(cell);
            for (unsigned int q = 0; q < at.size(); ++q)
              if (const Tensor<1, 3> &n = at.normals[q]; at.JxW[q] > 1e-12)
                {
                  const bool is_side = at.tags[q] == 1;
                  const isoquad::NormalSpeed<3> &own = at.speeds[q].at(0);
                  worst = std::max(
                    {worst, std::abs(at.mean_curvatures[q] - (is_side ? 1 / 0.6 : 0)),
                     std::abs(own.value - 1), own.variable == (is_side ? 1U : 0U) ? 0. : 1.});
                  for (const isoquad::NormalSpeed<3> &speed : moving.speeds[q])
                    worst =
                      std::max({worst, std::abs(speed.value - n[0]),
                                (speed.gradient - (Point<3>(1, 0, 0) - n[0] * n) / 0.6).norm()});
                }
            for (const isoquad::EdgeRule<3> &edge : boundary.get_edges(cell))
              for (unsigned int q = 0; q < edge.sides[0].size(); ++q)
                {
                  lengths[edge.kind] += edge.sides[0].JxW[q];
                  if (edge.kind == Kind::kink)
                    worst =
                      std::max({worst, std::abs(edge.sides[0].tags[q] * edge.sides[1].tags[q] - 2.),
                                (edge.sides[0].conormals[q] - edge.sides[1].normals[q]).norm()});
                }
          }
        BOOST_TEST_INFO_SCOPE("kind " << static_cast<int>(kind));
        BOOST_TEST((worst < 1e-9 && boundary.get_report().certified),
                   worst << ' ' << boundary.get_report().message);
        BOOST_TEST(near(lengths[Kind::kink], 1.2 * pi, 1e-7));
        BOOST_TEST(near(lengths[Kind::mesh_end], 1.2 * pi, 1e-4));
        BOOST_TEST((kind != Cells::cartesian || near(lengths[Kind::cell_face], 4 * 1.6, 1e-12)));
      }
  }

  BOOST_AUTO_TEST_CASE(each_edge_counts_once)
  {
    using Kind = isoquad::EdgeRule<3>::Kind;
    Mesh<3> bent(Cells::cartesian, 1);
    GridTools::transform(
      [](const Point<3> &p) {
        return Point<3>(p[0] * (1 + 0.2 * p[1]), p[1] * (1 + 0.15 * p[2] + 0.1 * p[0]),
                        p[2] * (1 + 0.2 * p[1]));
      },
      bent);
    BOOST_TEST(near(
      length_of_edges<3>(
        bent, Expression<3>("min(hypot(x - 0.5, y, z), hypot(x + 0.5, y, z)) - 0.7"), Kind::kink),
      2 * pi * std::sqrt(0.24), 1e-7));

    // A Boolean of two solids leaves slivers along their edges.
    const Mesh<3> mesh(Cells::cartesian, 1);
    const auto ring = solid_of<3>(faceted_ring(40, 16, 0.5, 0.3));
    Random random(3);
    for (unsigned int i = 0; i < 3; ++i)
      {
        const Point<3> lower(random.between(-0.2, 0.2), random.between(-0.2, 0.2),
                             random.between(-0.2, 0));
        BOOST_TEST(near(
          length_of_edges<3>(
            mesh,
            isoquad::subtract(ring,
                              solid_of<3>(brick({lower[0], lower[1], lower[2]}, {0.71, 0.9, 0.5}))),
            Kind::kink),
          length_of_edges<3>(mesh,
                             isoquad::subtract(ring, isoquad::shapes::box(lower, {0.71, 0.9, 0.5})),
                             Kind::kink),
          1e-8));
      }
  }

  BOOST_AUTO_TEST_CASE(a_tag_that_changes_on_a_flat_face)
  {
    using namespace isoquad::shapes;
    const Mesh<3> mesh(Cells::cartesian, 1);
    isoquad::SolidOptions<3> options;
    options.facet_tags = [](const Point<3> &x, const Tensor<1, 3> &n) {
      return n[2] > 0.9 && x[0] > 0 ? 1 : 0;
    };
    const auto half_top = solid_of<3>(brick({-0.4, -0.3, -0.2}, {0.4, 0.3, 0.2}), options);
    BOOST_TEST(
      near(length_of_edges<3>(mesh, half_top, isoquad::EdgeRule<3>::Kind::tag_change), 1, 1e-12));

    const Mesh<2> plane(Cells::simplices, 2);
    const auto bar = scale(isoquad::unite(isoquad::tag(box<2>({-0.6, -0.3}, {0.2, 0.3}), 1),
                                          box<2>({0.2, -0.3}, {0.7, 0.3})),
                           isoquad::parameter("s", 1));
    BOOST_TEST(length_of_edges<2>(plane, bar, isoquad::EdgeRule<2>::Kind::tag_change) == 2);
    const RuleCache<2> cache = fresh_cache<2>(plane, bar, 2);
    MovingBoundary<2> boundary(cache, ShapeVariables<2>::parameters({"s"}));
    Vector<double> gradient(1);
    boundary.add_surface_gradient(Functions::ConstantFunction<2>(1), gradient);
    BOOST_TEST((boundary.get_report().certified && near(gradient[0], 3.8, 1e-9)));
    boundary.add_surface_gradient(
      [](const isoquad::BoundaryPoints<2> &at, std::vector<isoquad::IntegrandValue<2>> &g) {
        for (unsigned int q = 0; q < at.size(); ++q)
          g[q].value = at.tags[q];
      },
      gradient);
    BOOST_TEST(boundary.get_report().message.find("the tag changes") != std::string::npos);
  }

  BOOST_AUTO_TEST_CASE(a_linear_spline_has_its_normal_on_slanted_faces)
  {
    const auto spline =
      isoquad::Spline<2>::from_samples(cube<2>(-2, 2), {2, 2}, {-1.5, 2.5, -2.7, 1.3});
    const Mesh<2> mesh(Cells::simplices, 1);
    const RuleCache<2> cache = fresh_cache<2>(mesh, spline, 2);
    MovingBoundary<2> boundary(cache);
    unsigned int n_edges = 0;
    for (const auto &cell : mesh.active_cell_iterators())
      for (const isoquad::EdgeRule<2> &edge : boundary.get_edges(cell))
        {
          BOOST_TEST(
            near(edge.sides[0].normals.at(0) * Point<2>(-0.3, 1), std::hypot(0.3, 1), 1e-12));
          ++n_edges;
        }
    BOOST_TEST(n_edges > 3);
  }

  BOOST_AUTO_TEST_CASE(gradients_by_parameters)
  {
    using namespace isoquad::shapes;
    const isoquad::Quantity p = isoquad::parameter("p", 0);
    const auto pack =
      isoquad::make_balls<2>({{0.1, 0.2}, {0.5, 0.3}, {-0.9, -0.4}}, {0.37, 0.3, 0.33});
    const auto part = solid_of<3>(brick({-0.53, -0.42, -0.4}, {0.45, 0.57, 1.3}, 3));
    for (const Cells kind : all_kinds)
      {
        BOOST_TEST_INFO_SCOPE("kind " << static_cast<int>(kind));
        check_by_parameter<2>(
          kind, isoquad::subtract(isoquad::rotate(box<2>({-0.61, -0.7}, {0.63 + p, 1.4}), 0.3 + p),
                                  isoquad::tag(ball<2>({0.5, p}, 0.41 - p), 2)));
        check_by_parameter<2>(
          kind, isoquad::intersect(isoquad::translate(scale(pack, {1 + p, 1.1}), {p, 2 * p}),
                                   half_space<2>({0, 0.31}, {p, 1})));
        if (kind != Cells::curved)
          check_by_parameter<3>(
            kind, isoquad::intersect(isoquad::tag(ball<3>({0.6, 0.1, p}, 0.93 + p), 1),
                                     half_space<3>({0.4, 0, 0}, {1, 0.3 + p, 0.2})));
      }
    for (const Cells kind : {Cells::cartesian, Cells::simplices})
      check_by_parameter<3>(
        kind, isoquad::subtract(isoquad::rotate(part, {1, 2, 3 + p}, 0.3 + p),
                                isoquad::tag(ball<3>({0.4, 0.4, -0.3}, 0.33 + p), 1)));
    check_by_parameter<1>(Cells::cartesian, ball(Point<1>(0.1), 0.3 + p));
  }

  BOOST_AUTO_TEST_CASE(gradients_by_a_field)
  {
    for (const Cells kind : all_kinds)
      for (const unsigned int degree : {1, 2})
        {
          check_by_field<2>(kind, *lagrange_element<2>(kind, degree));
          check_by_field<3>(kind, *lagrange_element<3>(kind, degree));
        }
    check_by_field<1>(Cells::cartesian, FE_Q<1>(3));
    check_by_field<2>(Cells::curved, FE_Q<2>(4));
    check_by_field<2>(Cells::hanging, FE_DGQ<2>(2));
    check_by_field<2>(Cells::cartesian, FE_Bernstein<2>(3));
    check_by_field<2>(Cells::distorted, FE_Q_iso_Q1<2>(3));
    check_by_field<3>(Cells::cartesian, FE_Q_iso_Q1<3>(2));
  }

  BOOST_AUTO_TEST_CASE(gradients_by_a_spline)
  {
    for (const unsigned int degree : {1, 3})
      for (const Cells kind : {Cells::cartesian, Cells::simplices})
        {
          constexpr unsigned int n = 7;
          const Vector<double> direction = random_direction(n * n);
          const auto spline_at = [&](const double step) {
            std::vector<double> knots(n + degree + 1), coefficients(n * n);
            for (unsigned int i = 0; i < knots.size(); ++i)
              knots[i] = -1.5 + 3.1 * (1. * i - degree) / (n - degree);
            for (unsigned int i = 0; i < n * n; ++i)
              coefficients[i] = Point<2>(std::floor(1. * i / n), i % n).distance({3, 3}) - 1.43 +
                                (0.1 + step) * direction[i];
            return isoquad::Spline<2>({degree, degree}, {knots, knots}, coefficients);
          };
          const auto shape_of = [](const isoquad::Spline<2> &spline) {
            return isoquad::intersect(isoquad::rotate(spline, 0.2),
                                      Expression<2>("tag(y - 0.21, 1)"));
          };
          const isoquad::Spline<2> spline = spline_at(0);
          isoquad::LevelSet<2> shape = shape_of(spline);
          const Mesh<2> mesh(kind, 2);
          RuleCache<2> cache(*mesh.mapping, mesh, shape, QGauss<1>(10));
          check_taylor<2>(mesh, cache, ShapeVariables<2>::coefficients(spline), direction,
                          [&](const double step) { shape = shape_of(spline_at(step)); });
        }
  }

  BOOST_AUTO_TEST_CASE_TEMPLATE(gradients_by_vertices, Dim, PlaneAndSpace)
  {
    constexpr int dim = Dim::value;
    const Polyhedron start =
      brick({-0.53, -0.42, dim == 3 ? -0.4 : 0}, {0.45, 0.57, dim == 3 ? 0.62 : 0}, dim);
    const Vector<double> direction = random_direction(dim * start.vertices.size());
    // Equal corners move as the first of them, which gets their derivative.
    const auto solid_at = [&](const double step) {
      Polyhedron shape = start;
      for (std::size_t v = 0; v < shape.vertices.size(); ++v)
        for (unsigned int i = 0; i < dim; ++i)
          shape.vertices[v][i] +=
            step * direction[dim * (std::find(start.vertices.begin(), start.vertices.end(),
                                              start.vertices[v]) -
                                    start.vertices.begin()) +
                             i];
      return solid_of<dim>(shape);
    };
    std::vector<Point<dim>> vertices(start.vertices.size());
    for (std::size_t i = 0; i < dim * vertices.size(); ++i)
      vertices[i / dim][i % dim] = start.vertices[i / dim][i % dim];
    for (const Cells kind : {Cells::cartesian, Cells::simplices, Cells::hanging})
      {
        const isoquad::LevelSet<dim> solid = solid_at(0);
        isoquad::LevelSet<dim> shape = isoquad::shapes::scale(solid, 1.3);
        const Mesh<dim> mesh(kind, 1);
        RuleCache<dim> cache(*mesh.mapping, mesh, shape, QGauss<1>(3));
        check_taylor<dim>(
          mesh, cache, ShapeVariables<dim>::vertices(solid, vertices), direction,
          [&](const double step) { shape = isoquad::shapes::scale(solid_at(step), 1.3); });
        BOOST_TEST(isoquad::get_vertices(solid).size() == 1U << dim);
        BOOST_TEST(refuses([&] { isoquad::get_vertices(shape); }, "before any motion"));
        BOOST_TEST(refuses(
          [&] {
            MovingBoundary<dim>(cache, ShapeVariables<dim>::vertices(solid, vertices))
              .get_surface(mesh.begin_active());
          },
          "no part of the level set"));
      }
  }

  // The diagonal passes through vertices of the mesh, where a field's perimeter has no one
  // derivative.
  BOOST_AUTO_TEST_CASE(a_boundary_through_vertices)
  {
    for (const Cells kind : {Cells::cartesian, Cells::simplices})
      {
        const Mesh<2> mesh(kind, 3);
        const Field<2> field(mesh, *lagrange_element<2>(kind, 1), Expression<2>("x + 2*y - 0.5"));
        RuleCache<2> cache(*mesh.mapping, field.dofs, field.values, QGauss<1>(3));
        cache.refresh();
        MovingBoundary<2> boundary(cache);
        Vector<double> gradient(field.values.size());
        boundary.add_surface_gradient(Functions::ConstantFunction<2>(1), gradient);
        // Adding x turns the line, whose length is 2 hypot(1, slope).
        const Field<2> turn(mesh, field.dofs.get_fe(), Expression<2>("x"));
        BOOST_TEST((boundary.is_one_sided() &&
                    near(gradient * turn.values, 0.5 / std::hypot(1, 0.5), 1e-12)));
      }
  }

  BOOST_AUTO_TEST_CASE(what_has_no_speed_is_refused)
  {
    const Mesh<2> mesh(Cells::cartesian, 1);
    const Functions::ConstantFunction<2> plain(1);
    const Ball<2> disc(0.5);
    const RuleCache<2> of_plain = fresh_cache<2>(mesh, plain, 2),
                       cache = fresh_cache<2>(mesh, disc, 2);
    Vector<double> gradient(1);
    BOOST_TEST(refuses([&] { MovingBoundary<2>{of_plain}; }, "plain dealii::Function"));
    BOOST_TEST(refuses([&] { MovingBoundary<2>(cache).add_volume_gradient(plain, gradient); },
                       "0 variables"));
    BOOST_TEST(refuses(
      [&] {
        MovingBoundary<2>(cache, ShapeVariables<2>::parameters({"radius"}))
          .add_volume_gradient(plain, gradient);
      },
      "no parameter 'radius'"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
