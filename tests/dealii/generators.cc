#include "support/meshes.h"

#include <deal.II/base/function_parser.h>

namespace tests
{
  BOOST_AUTO_TEST_SUITE(generators)

  BOOST_AUTO_TEST_CASE(on_boxes_and_cells)
  {
    isoquad::QuadratureGenerator<1> line(hp::QCollection<1>(QGauss<1>(2), QGauss<1>(5)));
    line.set_1D_quadrature(1);
    line.generate(Ball<1>(0.5), cube<1>(-1, 1));
    BOOST_TEST(
      (line.get_inside_quadrature().size() == 5 && line.get_surface_quadrature().size() == 2));
    line.generate_append(Ball<1>(0.25), cube<1>(-1, 1));
    BOOST_TEST(near(sum_of(line.get_inside_quadrature()), 1.5, 1e-15));
    line.clear_quadratures();
    BOOST_TEST(line.get_outside_quadrature().size() == 0);

    // On the reference cell of [0, 4] x [0, 1], the line x + 4y = 4 is the diagonal.
    Triangulation<2> mesh;
    GridGenerator::hyper_rectangle(mesh, {0, 0}, {4, 1});
    isoquad::QuadratureGenerator<2> generator(QGauss<1>(2));
    generator.generate(Expression<2>("x + 4*y - 4"), mesh.begin_active());
    BOOST_TEST(near(sum_of(generator.get_inside_quadrature()), 0.5, 1e-15));
    BOOST_TEST(near(sum_of(generator.get_surface_quadrature()), std::sqrt(2), 1e-15));
    BOOST_TEST(near(generator.get_surface_quadrature().normal_vector(0)[0], std::sqrt(0.5), 1e-15));
  }

  BOOST_AUTO_TEST_CASE(faces_agree_with_deal_ii)
  {
    const hp::QCollection<1> rules(QGauss<1>(8));
    const Expression<3> f("x + 2*y + 3*z + 0.1*x*y + 0.2*z^2 - 2.6");
    NonMatching::FaceQuadratureGenerator<3> theirs(rules);
    isoquad::FaceQuadratureGenerator<3> ours(
      rules, NonMatching::AdditionalQGeneratorData().max_box_splits);
    const auto moment = [](const Quadrature<2> &rule) {
      double sum = 0;
      for (unsigned int q = 0; q < rule.size(); ++q)
        sum += rule.weight(q) * (rule.point(q)[0] + 5 * rule.point(q)[1]);
      return sum;
    };
    for (unsigned int face = 0; face < 6; ++face)
      {
        theirs.generate(f, cube<3>(0, 1), face);
        ours.generate(f, cube<3>(0, 1), face);
        BOOST_TEST(near(moment(ours.get_inside_quadrature()),
                        moment(theirs.get_inside_quadrature()), 1e-10));
        BOOST_TEST(near(moment(ours.get_outside_quadrature()),
                        moment(theirs.get_outside_quadrature()), 1e-10));
        BOOST_TEST(near(moment(ours.get_surface_quadrature()),
                        moment(theirs.get_surface_quadrature()), 1e-10));
      }
    isoquad::FaceQuadratureGenerator<1> ends(rules);
    ends.generate(Expression<1>("x - 0.5"), cube<1>(0, 1), 0);
    BOOST_TEST(
      (ends.get_inside_quadrature().size() == 1 && ends.get_outside_quadrature().size() == 0));
    BOOST_TEST(refuses([&] { ours.generate(f, cube<3>(0, 1), 6); }, "face index is 6"));
  }

  BOOST_AUTO_TEST_CASE(tolerances_integrands_regions_and_compression)
  {
    Options options;
    options.tolerance = 1e-12;
    options.surface_tolerance = 1e-11;
    options.regions.outside = false;
    const Ball<2> disc(0.7);
    const Measures found = measures_of(Mesh<2>(Cells::distorted, 1), disc, 2, options);
    BOOST_TEST((found.outside == 0 && found.report.tolerance_met && found.report.certified));
    BOOST_TEST(near(found.inside, disc.volume, 4e-12));

    const Expression<2> bump("exp(-1000*(x^2 + y^2))");
    isoquad::QuadratureGenerator<2> generator(QGauss<1>(2), options);
    generator.set_integrand(bump);
    generator.generate(disc, cube<2>(-1, 1));
    double sum = 0;
    for (unsigned int q = 0; q < generator.get_inside_quadrature().size(); ++q)
      sum += bump.value(generator.get_inside_quadrature().point(q)) *
             generator.get_inside_quadrature().weight(q);
    BOOST_TEST(near(sum, pi / 1000, 4e-12));

    options.compression_degree = 3;
    isoquad::QuadratureGenerator<2> small(QGauss<1>(2), options);
    small.generate(disc, cube<2>(-1, 1));
    BOOST_TEST(small.get_inside_quadrature().size() <= 16);
    BOOST_TEST(near(sum_of(small.get_inside_quadrature()), disc.volume, 4e-12));
  }

  BOOST_AUTO_TEST_CASE(plain_functions_are_sampled_or_bounded)
  {
    const Mesh<2> cell(Cells::cartesian, 0);
    const Measures parsed =
      measures_of(cell, FunctionParser<2>("(x - 0.3)^2 + (y - 0.2)^2 - 0.01"), 6);
    BOOST_TEST(near(parsed.inside, 0.01 * pi, 1e-7));
    BOOST_TEST((!parsed.report.certified &&
                parsed.report.message.find("hessian_bound") != std::string::npos));

    Options options;
    options.hessian_bound = 2;
    const ScalarFunctionFromFunctionObject<2> speck([](const Point<2> &p) {
      return p.distance_square({0.3137, 0.7219}) - 1e-8;
    });
    const Measures bounded = measures_of(cell, speck, 6, options);
    BOOST_TEST(bounded.report.certified);
    BOOST_TEST(near(bounded.surface, 2e-4 * pi, 1e-8));
    options.hessian_bound = 1;
    BOOST_TEST(refuses([&] { measures_of(cell, speck, 2, options); }, "breaks its hessian_bound"));
  }

  BOOST_AUTO_TEST_CASE(errors_lose_nothing)
  {
    isoquad::QuadratureGenerator<2> generator(QGauss<1>(2));
    generator.generate(Expression<2>("x - 0.25"), cube<2>(0, 1));
    BOOST_TEST(refuses([&] { generator.generate(Expression<2>("sqrt(x) - 1"), cube<2>(-1, 1)); },
                       "undefined (NaN) at the point"));
    BOOST_TEST(
      refuses([&] { generator.generate(FunctionParser<2>("sqrt(x) - 1"), cube<2>(-1, 1)); },
              "undefined (NaN) at the point"));
    BOOST_TEST(refuses([&] { generator.generate(Ball<2>(1), cube<2>(1, 1)); }, "empty"));
    BOOST_TEST(near(sum_of(generator.get_inside_quadrature()), 0.25, 1e-15));

    Options options;
    options.max_boxes = 100;
    isoquad::QuadratureGenerator<2> limited(QGauss<1>(2), options);
    BOOST_TEST(refuses<isoquad::UnresolvedError>(
      [&] { limited.generate(Expression<2>("sin(1e9*x*y)"), cube<2>(0, 1)); }, "100 boxes"));
    BOOST_TEST(near(limited.get_report().unresolved_volume, 1, 1e-2));
  }

  BOOST_AUTO_TEST_CASE(a_distance_centred_in_the_cell)
  {
    BOOST_TEST(near(
      measures_of(Mesh<2>(Cells::cartesian, 0), Expression<2>("sqrt(x^2 + y^2) - 0.5"), 10).surface,
      pi, 1e-10));
  }

  BOOST_AUTO_TEST_CASE(a_face_that_a_torus_lies_on)
  {
    const Expression<3> torus("(sqrt(x^2 + y^2) - 0.6)^2 + (z - 0.1)^2 - 0.09");
    isoquad::FaceQuadratureGenerator<3> generator(QGauss<1>(2));
    for (const double height : {0.4, 0.4 - 2e-16, 0.4 + 2e-16})
      for (const bool solid : {true, false})
        {
          generator.generate(solid ? isoquad::LevelSet<3>(torus) : isoquad::complement(torus),
                             BoundingBox<3>({{0.3, 0.3, 0.2}, {0.5, 0.5, height}}), 5);
          BOOST_TEST(
            (generator.get_report().certified && generator.get_surface_quadrature().size() == 0));
          BOOST_TEST(near(sum_of(generator.get_inside_quadrature()), solid ? 0 : 0.04, 1e-16));
        }
  }

  BOOST_AUTO_TEST_CASE(wedges_are_refused)
  {
    Triangulation<3> mesh;
    GridGenerator::reference_cell(mesh, ReferenceCells::Wedge);
    isoquad::QuadratureGenerator<3> generator(QGauss<1>(2));
    BOOST_TEST(refuses([&] { generator.generate(Ball<3>(0.5), mesh.begin_active()); },
                       "Wedges and pyramids"));
  }

  BOOST_AUTO_TEST_CASE(a_plain_function_is_checked_between_its_nodes)
  {
    const FunctionParser<2> f("min(0.011 + 0.01*x, sqrt((x - 0.38)^2 + (y - 0.35)^2) - 0.2)");
    BOOST_TEST(near(measures_of(Mesh<2>(Cells::cartesian, 0), f, 8).inside, 0.04 * pi, 1e-8));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
