#include "support/meshes.h"

namespace tests
{
  namespace
  {
    namespace shapes = isoquad::shapes;

    /** A surface of 0 is not checked. */
    template <int dim>
    void
    check_shape(const isoquad::LevelSet<dim> &shape,
                const double volume,
                const double surface,
                const Cells kind = Cells::cartesian,
                const bool is_regular = true)
    {
      const Measures found = measures_of(Mesh<dim>(kind, dim == 3 ? 2 : 3), shape, 6);
      BOOST_TEST(near(found.inside, volume, 2e-7));
      BOOST_TEST(near(surface > 0 ? found.surface : 0, surface, 1e-5));
      BOOST_TEST((found.report.certified || !is_regular), found.report.message);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(ready_made)

  BOOST_AUTO_TEST_CASE(solids_have_their_volumes_and_areas)
  {
    // The points are 0.9 apart.
    const Point<3> a(-0.3, -0.1, -0.25), b(0.3, 0.2, 0.35), lower(-0.43, -0.33, -0.23),
      upper(0.57, 0.47, 0.37);
    for (const Cells kind : {Cells::cartesian, Cells::distorted, Cells::simplices})
      {
        BOOST_TEST_INFO_SCOPE("mesh " << static_cast<int>(kind));
        check_shape(shapes::ball(a, 0.6), 0.288 * pi, 1.44 * pi, kind);
        check_shape(shapes::box(lower, upper), 0.48, 3.76, kind);
        check_shape(shapes::box(lower, upper, 0.2), 0.048 + 0.176 + (0.048 + 0.032 / 3) * pi,
                    0.88 + 0.64 * pi, kind);
        check_shape(shapes::cylinder(a, b, 0.3), 0.081 * pi, 0.72 * pi, kind);
        check_shape(shapes::capsule(a, b, 0.3), 0.117 * pi, 0.9 * pi, kind);
      }
    check_shape(shapes::half_space(Point<3>(), Point<3>(0.6, 0.8, 0)), 4, 5);
    check_shape(shapes::cone(a, b, 0.4, 0.2), 0.084 * pi, (0.2 + 0.6 * std::hypot(0.9, 0.2)) * pi);
    check_shape(shapes::cone(a, b, 0.4), 0.048 * pi, (0.16 + 0.4 * std::hypot(0.9, 0.4)) * pi,
                Cells::cartesian, false);
    check_shape(shapes::torus(Point<3>(0.1, 0, 0), b - a, 0.5, 0.2), 0.04 * pi * pi, 0.4 * pi * pi);
    // A prolate spheroid of eccentricity 0.8.
    check_shape(shapes::ellipsoid(a, Point<3>(0.3, 0.5, 0.3)), 0.06 * pi,
                0.18 * pi * (1 + std::asin(0.8) / 0.48));
  }

  BOOST_AUTO_TEST_CASE(lower_dimensions)
  {
    const Point<2> a(-0.3, -0.1), b(0.3, 0.7);
    for (const Cells kind : {Cells::cartesian, Cells::curved, Cells::simplices})
      {
        check_shape(shapes::capsule(a, b, 0.25), 0.5 + pi / 16, 2 + pi / 2, kind);
        check_shape(shapes::box(a, b, 0.3), 0.12 + 0.09 * pi, 0.4 + 0.6 * pi, kind);
        check_shape(shapes::ellipsoid(a, Point<2>(0.5, 0.3)), 0.15 * pi,
                    2 * std::comp_ellint_2(0.8), kind);
      }
    check_shape(shapes::ball(Point<1>(0.1), 0.3), 0.6, 2);
    check_shape(shapes::capsule(Point<1>(0.3), Point<1>(0.1), 0.3), 0.8, 2);
  }

  BOOST_AUTO_TEST_CASE(values_are_distances)
  {
    const Point<3> lower(0, 0, 0), upper(1, 2, 3), top(0, 0, 2);
    BOOST_TEST(near(shapes::box(lower, upper).value(Point<3>(4, 6, 1)), 5, 1e-14));
    BOOST_TEST(near(shapes::box(lower, upper).value(Point<3>(0.7, 1, 1)), -0.3, 1e-14));
    BOOST_TEST(near(shapes::cylinder(lower, top, 1).value(Point<3>(0, 4, 6)), 5, 1e-14));
    BOOST_TEST(near(shapes::cone(lower, top, 1.5).value(Point<3>(0, 0, 1)), -0.6, 1e-14));
    BOOST_TEST(
      near(shapes::scale(shapes::ball(top, 1.), 2., upper).value(Point<3>(-1, -2, 6)), 3, 1e-14));
  }

  BOOST_AUTO_TEST_CASE(lattices)
  {
    const Point<3> p(0.11, 0.23, 0.37);
    const std::map<shapes::Lattice, std::string> forms = {
      {shapes::Lattice::gyroid, "sin(x)*cos(y) + sin(y)*cos(z) + sin(z)*cos(x)"},
      {shapes::Lattice::schwarz_p, "cos(x) + cos(y) + cos(z)"},
      {shapes::Lattice::diamond, "sin(x)*sin(y)*sin(z) + sin(x)*cos(y)*cos(z) + "
                                 "cos(x)*sin(y)*cos(z) + cos(x)*cos(y)*sin(z)"}};
    for (const auto &[lattice, form] : forms)
      {
        BOOST_TEST(near(shapes::lattice_solid(lattice, 2, 0.3).value(p),
                        Expression<3>(form).value(pi * p) - 0.3, 1e-14));
        // A symmetry swaps the two sides.
        check_shape(shapes::lattice_solid(lattice, 2), 4, 0, Cells::cartesian, false);
      }
    const Measures solid = measures_of(Mesh<3>(Cells::cartesian, 2),
                                       shapes::lattice_solid(shapes::Lattice::gyroid, 2, 0.3), 6);
    check_shape(shapes::lattice_sheet(shapes::Lattice::gyroid, 2, 0.3), 2 * (solid.inside - 4),
                2 * solid.surface);
  }

  BOOST_AUTO_TEST_CASE(operations)
  {
    const auto square = shapes::box(Point<2>(0.3, -0.2), Point<2>(0.7, 0.2));
    check_shape(shapes::offset(square, 0.1), 0.32 + 0.01 * pi, 1.6 + 0.2 * pi);
    check_shape(shapes::offset(square, -0.1), 0.04, 0.8);
    check_shape(shapes::scale(square, Point<2>(2, 3), Point<2>(0.5, 0)), 0.96, 4);
    check_shape(shapes::extrude(shapes::offset(square, 0.1), -0.3, 0.7), 0.32 + 0.01 * pi,
                2.24 + 0.22 * pi);
    // Pappus's theorems, and profiles that reach the axis.
    check_shape(shapes::revolve(square), 0.16 * pi, 1.6 * pi);
    check_shape(shapes::revolve(shapes::ball(Point<2>(), 0.6)), 0.288 * pi, 1.44 * pi);
    check_shape(shapes::revolve(shapes::box(Point<2>(0, -0.3), Point<2>(0.6, 0.7))), 0.36 * pi,
                1.92 * pi);

    // In a right angle the fillet is a parabola, which adds a sixth of the square of its width.
    const auto left = isoquad::tag(shapes::half_space(Point<2>(0.1, 0), Point<2>(1, 0)), 1),
               floor = isoquad::tag(shapes::half_space(Point<2>(0, 0.1), Point<2>(0, 1)), 2);
    const double arc = 0.4 * (1 + std::asinh(1.) / std::sqrt(2.));
    check_shape(shapes::smooth_union(left, floor, 0.4), 4 - 0.81 + 0.16 / 6, 1 + arc);
    check_shape(shapes::smooth_union(shapes::box(Point<2>(-2, -2), Point<2>(0.1, 2)),
                                     shapes::box(Point<2>(-2, -2), Point<2>(2, 0.1)), 0.4),
                4 - 0.81 + 0.16 / 6, 1 + arc);
  }

  BOOST_AUTO_TEST_CASE(bad_sizes_are_named)
  {
    const Point<3> a(0, 0, 0), b(1, 1, 1);
    BOOST_TEST(refuses([&] { shapes::ball(a, -1.); }, "radius of a ball is -1"));
    BOOST_TEST(refuses([&] { shapes::box(b, a); }, "width of a box"));
    BOOST_TEST(refuses([&] { shapes::box(a, b, 0.6); }, "exceeds half"));
    BOOST_TEST(refuses([&] { shapes::cylinder(a, a, 1); }, "length of a cylinder is 0"));
    BOOST_TEST(refuses([&] { shapes::cone(a, b, 0, 0); }, "first radius"));
    BOOST_TEST(refuses([&] { shapes::ball(Point<3>(0, 0, std::nan("")), 1.); }, "not finite"));
    BOOST_TEST(refuses([&] { shapes::scale(shapes::ball(a, 1.), 0.); }, "factor of a scaling"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
