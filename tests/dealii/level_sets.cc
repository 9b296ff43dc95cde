#include "support/meshes.h"

#include <deal.II/base/function_parser.h>

#include <sstream>

namespace tests
{
  BOOST_AUTO_TEST_SUITE(level_sets)

  BOOST_AUTO_TEST_CASE(expressions_agree_with_function_parser)
  {
    Random random(1);
    for (const char *const formula :
         {"-x^2 + 2^y^2 - 2^-x*c", "x/y/c - x--y", "if(x, 1, 2) + (x > y ? x : y < 0 ? 3 : 4)",
          "(x | y & 0) + 2*(x < y == 1) + 4*(x >= 0 && y <= 0 || x != x)",
          "min(x, y, c) * max(x, -y) + sum(x, y, 1) / avg(x, c, 9)",
          "int(3*x) + rint(3*y) + ceil(x) - floor(y) + sign(x)",
          "sin(x) + cos (y) + tan(x/2) + cot(y) + csc(x) + sec(y/2)",
          "asin(x/3) + acos(y/3) + atan(x) + atan2(y, x)",
          "sinh(x) + cosh(y) + tanh(x) + asinh(y) + acosh(3 + x) + atanh(y/3)",
          "exp(x) + log(3 + y) + ln(c) + log2(3 + x) + log10(3 + y)",
          "sqrt(abs(x)) + pow(3 + x, y) + erfc(x) + _e"})
      {
        FunctionParser<2> theirs;
        theirs.initialize("x,y", formula, {{"c", 1.7}});
        const Expression<2> ours(formula, {{"c", 1.7}});
        for (unsigned int trial = 0; trial < 50; ++trial)
          {
            const double x = random.between(-2, 2);
            const Point<2> p(x, random.between(-2, 2));
            BOOST_TEST(
              near(ours.value(p), theirs.value(p), 1e-13 * (1 + std::abs(theirs.value(p)))),
              formula << " at " << p);
          }
      }
  }

  BOOST_AUTO_TEST_CASE(derivatives_are_exact)
  {
    const double x = 0.3, y = -0.7;
    const auto traced = isoquad::make_level_set<2>(
      [](const auto &p) { return std::sin(p[0] * p[1]) + p[0] * p[0] * p[0]; });
    for (const isoquad::LevelSet<2> &f :
         {traced, isoquad::LevelSet<2>(Expression<2>("sin(x*y) + x^3"))})
      {
        BOOST_TEST(near(f.gradient({x, y})[0], y * std::cos(x * y) + 3 * x * x, 1e-15));
        BOOST_TEST(near(f.hessian({x, y})[0][1], std::cos(x * y) - x * y * std::sin(x * y), 1e-15));
        BOOST_TEST(near(f.laplacian({x, y}), 6 * x - (x * x + y * y) * std::sin(x * y), 1e-15));
      }
  }

  BOOST_AUTO_TEST_CASE(lambdas_branch_and_freeze)
  {
    double radius = 2;
    auto f = isoquad::make_level_set<2>([&](const auto &p, const auto &t) {
      return isoquad::select(p[0] < 0, p.norm(), p.distance(Point<2>(3, 0)) + p.square()) -
             radius * t;
    });
    radius = 100;
    f.set_time(radius / 200);
    BOOST_TEST(f.value({-3, 4}) == 4);
    BOOST_TEST(f.value({3, 4}) == 28);
    BOOST_TEST(refuses([] { isoquad::make_level_set<2>([](const auto &p) { return p[2]; }); },
                       "asks for coordinate 2"));
  }

  BOOST_AUTO_TEST_CASE(time_moves_the_boundary)
  {
    Expression<2> disc("u^2 + v^2 - s", {}, "u, v, s");
    auto both = isoquad::unite(disc, isoquad::translate(disc, Tensor<1, 2>({1, 0})));
    isoquad::QuadratureGenerator<2> generator(QGauss<1>(12));
    for (const double time : {0.04, 0.09})
      {
        both.set_time(time);
        generator.generate(both, cube<2>(-2, 2));
        BOOST_TEST(near(sum_of(generator.get_inside_quadrature()), 2 * pi * time, 1e-11));
      }
  }

  BOOST_AUTO_TEST_CASE(booleans_and_motions)
  {
    const Expression<3> bar("max(abs(x - 0.3) - 0.3, abs(y) - 0.1, abs(z) - 0.2)");
    const auto turned = isoquad::rotate(bar, Tensor<1, 3>({0, 0, 2}), pi / 2);
    BOOST_TEST((turned.value({0, 0.5, 0}) < 0 && turned.value({0.5, 0, 0}) > 0));
    BOOST_TEST(isoquad::rotate(Expression<2>("x"), pi / 2, {1, 0}).value({5, 2}) == 3);
    const auto tilt = [](const isoquad::LevelSet<3> &f) {
      return isoquad::rotate(f, Tensor<1, 3>({1, 2, 3}), 0.7);
    };
    isoquad::QuadratureGenerator<3> generator(QGauss<1>(2));
    for (const auto &[f, volume] : {std::pair(isoquad::unite(bar, turned), 0.092),
                                    {isoquad::intersect(bar, turned), 0.004},
                                    {isoquad::subtract(bar, turned), 0.044},
                                    {isoquad::complement(bar), 7.952}})
      {
        generator.generate(tilt(f), cube<3>(-1, 1));
        BOOST_TEST(near(sum_of(generator.get_inside_quadrature()), volume, 1e-12));
      }
    BOOST_TEST(refuses([&] { isoquad::rotate(bar, Tensor<2, 3>()); }, "orthogonal"));
  }

  BOOST_AUTO_TEST_CASE(splines_are_functions)
  {
    const auto spline = isoquad::Spline<2>::read(TEST_DATA "/paper_spline.json");
    Options options;
    options.tolerance = 1e-12;
    BOOST_TEST(near(
      isoquad::Subdivision<2>(spline, spline.domain(), QGauss<1>(4), options).integrate().volume,
      0.7726676405598518, 1e-12));
    isoquad::QuadratureGenerator<2> generator(QGauss<1>(4), options);
    generator.generate(spline, spline.domain());
    BOOST_TEST(near(sum_of(generator.get_inside_quadrature()), 0.7726676405598518, 1e-12));
    BOOST_TEST(refuses([&] { spline.value({2, 0}); }, "defined for x from 0 to 1"));

    // x * y - 0.25 on a grid of 2 by 3 samples.
    const auto scan = isoquad::Spline<2>::from_samples(cube<2>(0, 1), {2, 3},
                                                       {-0.25, -0.25, -0.25, -0.25, 0.25, 0.75});
    BOOST_TEST(near(scan.gradient({0.3, 0.8})[1], 0.3, 1e-15));
    BOOST_TEST(near(scan.hessian({0.3, 0.8})[0][1], 1, 1e-15));
    generator.generate(scan, scan.domain());
    BOOST_TEST(near(sum_of(generator.get_inside_quadrature()), 0.25 * (1 + std::log(4)), 1e-12));
  }

  BOOST_AUTO_TEST_CASE(subdivisions_show_what_the_command_does)
  {
    Options options;
    options.method = isoquad::Method::quadratic;
    const isoquad::Subdivision<2> parabola(Expression<2>("y - 0.1 - 0.5*x^2"), cube<2>(0, 1),
                                           QGauss<1>(2), options);
    const std::vector<isoquad::BezierCell<2>> cells = parabola.get_bezier_cells();
    const auto curve = std::find_if(cells.begin(), cells.end(), [](const auto &cell) {
      return cell.kind == isoquad::BezierCell<2>::Kind::surface;
    });
    BOOST_REQUIRE(curve != cells.end());
    BOOST_TEST(curve->control_points.at(1).distance({0.5, 0.1}) < 1e-14);
    BOOST_TEST(parabola.compute_topology().components.size() == 1);
    std::ostringstream csv;
    parabola.write_csv(csv);
    BOOST_TEST(csv.str().find("region,x,y,weight") == 0);
    csv.setstate(std::ios::badbit);
    BOOST_TEST(refuses([&] { parabola.write_svg(csv); }, "failed"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
