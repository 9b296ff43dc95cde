#include "bounds/integral.h"
#include "sources/balls/balls.h"
#include "sources/spline/spline_source.h"

#include "support/core.h"

namespace tests
{
  namespace
  {
    IntegralEnclosure
    bounds_of(const Run &run,
              const bool on_surface,
              const double tolerance = 0,
              const std::size_t max_boxes = 200'000)
    {
      ShapeInCell problem;
      problem.shape = run.shape.get();
      problem.dim = run.dim;
      problem.box = run.box;
      return enclose_integral({problem, nullptr, run.integrand.get(), true, on_surface}, tolerance,
                              max_boxes);
    }

    /** Asks for this half-width. */
    void
    check_bounds(const Run &run,
                 const bool on_surface,
                 const long double exact,
                 const double tolerance)
    {
      const IntegralEnclosure found = bounds_of(run, on_surface, tolerance);
      BOOST_TEST((found.is_proved && found.value.lo <= exact && exact <= found.value.hi &&
                  found.value.width() <= 2 * tolerance),
                 exact << " and " << found.value.lo << " + " << found.value.width());
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(containing)

  BOOST_AUTO_TEST_CASE(each_function_has_a_model_of_itself_and_its_slope)
  {
    // The area under a graph and the length of that graph, against Gauss rules on a fine grid.
    for (const char *const name :
         {"sqrt", "exp",  "log",  "log2", "log10", "sin",   "cos",  "tan", "asin", "acos",
          "atan", "sinh", "cosh", "tanh", "asinh", "atanh", "cbrt", "erf", "erfc", "abs"})
      for (const std::string &f : {name + std::string("(0.5 + 0.3*x)"),
                                   "acosh(4 + " + std::string(name) + "(0.6 - 0.3*x^2)/2)"})
        {
          BOOST_TEST_INFO_SCOPE(f);
          Run run("y - " + f, {{{-1, 1}, {-3, 3}, {0, 0}}});
          const Totals fine = run.go(16, 12);
          for (const std::size_t boxes : {30, 300, 3000})
            for (const bool on_surface : {false, true})
              {
                const Interval value = bounds_of(run, on_surface, 0, boxes).value;
                BOOST_TEST((near(on_surface ? fine.surface : fine.volume, value.center(),
                                 0.5 * value.width() + 1e-14) &&
                            (boxes < 3000 || value.width() < 1e-9)),
                           value.width());
              }
        }
  }

  BOOST_AUTO_TEST_CASE(the_stated_widths_are_reached)
  {
    const long double pi_long = std::acos(-1.L);
    Run disc("sqrt((x - 0.125)^2 + y^2) - 0.75", cube(2, -1, 1));
    check_bounds(disc, true, 1.5L * pi_long, 4e-11);
    disc.set_integrand("exp((x - 0.125)^2 + y^2)");
    check_bounds(disc, false, pi_long * std::expm1(0.5625L), 2e-11);
    check_bounds(disc, true, 1.5L * pi_long * std::exp(0.5625L), 8e-11);

    const Run lens("max((x - 0.25)^2, (x + 0.25)^2) + y^2 - 0.25", cube(2, -1, 1));
    check_bounds(lens, false, pi_long / 6 - std::sqrt(3.L) / 8, 3e-10);
    check_bounds(lens, true, 2 * pi_long / 3, 2e-9);

    Run ball("x^2 + (y - 0.125)^2 + z^2 - 0.25", cube(3, -1, 1));
    check_bounds(ball, true, pi_long, 3e-8);
    ball.set_integrand("cos(2*x)");
    check_bounds(ball, false, pi_long * (std::sin(1.L) - std::cos(1.L)) / 2, 4e-9);

    const Run pack(balls_tree({{{-0.25, 0, 0}, 0.5, 0}, {{0.25, 0, 0}, 0.5, 0}}, 3)->shape(),
                   cube(3, -1, 1));
    check_bounds(pack, false, 9 * pi_long / 32, 8e-6);
    check_bounds(pack, true, 1.5L * pi_long, 4e-5);
  }

  BOOST_AUTO_TEST_CASE(flush_boundaries_count_as_in_the_rules)
  {
    check_bounds(Run("x", cube(2, -1, 0)), true, 1, 1e-12);
    check_bounds(Run("x", cube(2, 0, 1)), true, 0, 1e-12);
    check_bounds(Run("0.5 - floor(y + 1)", cube(2, 0, 1)), true, 1, 1e-9);
    check_bounds(Run("min(max(abs(x + 0.25), abs(y)) - 0.25, max(abs(x - 0.125), abs(y)) - 0.125)",
                     cube(2, -1, 1)),
                 true, 2.5, 1e-11);
  }

  BOOST_AUTO_TEST_CASE(a_spline_is_bounded_span_by_span)
  {
    // The samples of x y - 1/8, which is its own interpolant.
    std::vector<double> samples(25);
    for (unsigned int i = 0; i < 25; ++i)
      samples[i] = std::floor(i / 5.) * (i % 5) / 16 - 0.125;
    for (const unsigned int degree : {1, 3})
      {
        Run run(make_shape(std::make_shared<const TensorSpline>(
                  interpolate_samples(2, unit_box(2), {5, 5, 1}, samples, degree))),
                unit_box(2));
        check_bounds(run, false, (1 + std::log(8.L)) / 8, 1e-11);
      }
  }

  BOOST_AUTO_TEST_CASE(singular_points_widen_the_bounds)
  {
    const Run cardioid("(x^2 + y^2 + x)^2 - (x^2 + y^2)", {{{-2.5, 0.5}, {-1.5, 1.5}, {0, 0}}});
    check_bounds(cardioid, false, 1.5 * pi, 1e-8);
    check_bounds(cardioid, true, 8, 1e-2);
    for (const std::size_t boxes : {1, 10, 100, 1000})
      BOOST_TEST((bounds_of(cardioid, false, 0, boxes).value.contains(1.5 * pi) &&
                  bounds_of(cardioid, true, 0, boxes).value.contains(8)));
  }

  BOOST_AUTO_TEST_CASE(it_says_what_has_no_bound)
  {
    Run run("x^2 + y^2 - 0.25", cube(2, -1, 1));
    const auto with = [&](const char *const integrand) {
      run.set_integrand(integrand);
      return bounds_of(run, false, 1e-6, 20'000);
    };
    const IntegralEnclosure pole = with("1/(x^2 + y^2)"), undefined = with("sqrt(x)"),
                            far_pole = with("1/(0.5 - x^2 - y^2)");
    BOOST_TEST((pole.value.hi == infinity &&
                pole.message.find("integrand has no bound") != std::string::npos),
               pole.message);
    BOOST_TEST(
      (!undefined.is_proved && undefined.message.find("is undefined") != std::string::npos),
      undefined.message);
    BOOST_TEST((far_pole.value.contains(pi * std::log(2.)) && far_pole.value.width() < 2e-6 &&
                far_pole.message.empty()));
    const IntegralEnclosure cone =
      bounds_of(Run("sqrt(x^2 + y^2) - z", cube(3, -1, 1)), true, 1e-2, 40'000);
    BOOST_TEST((cone.value.hi == infinity && cone.value.lo > 4 &&
                cone.value.contains(std::sqrt(2.) * pi) &&
                cone.message.find("surface has no bound") != std::string::npos),
               cone.value.lo << cone.message);
  }

  BOOST_AUTO_TEST_CASE(a_flat_box_keeps_its_surface)
  {
    check_bounds(Run("abs(y - 0.5) - 1e-6", {{{1e6, 1e6 + 0x1p-10}, {0, 1}, {0, 0}}}), true, 0x1p-9,
                 1e-9);
    check_bounds(Run("y - 1e-9", {{{1, 1 + 0x1p-20}, {0, 1}, {0, 0}}}), true, 0x1p-20, 1e-12);
  }

  BOOST_AUTO_TEST_CASE(a_boundary_that_touches_is_not_flush)
  {
    const double curve = Run("y - x^8", {{{-0.5, 0.5}, {-1, 1}, {0, 0}}}).go(16, 12).surface;
    for (const auto &[run, exact] :
         {std::pair(Run("y - x^8", {{{-0.5, 0.5}, {0, 1}, {0, 0}}}), curve),
          std::pair(Run("max(y - x^8, -y)", {{{-0.5, 0.5}, {-1, 1}, {0, 0}}}), curve + 1),
          std::pair(Run("max(x^2 + y^2 - 1, 0.25 - (x - 0.5)^2 - y^2)", cube(2, -1, 1)), 3 * pi)})
      for (const std::size_t boxes : {300, 3000})
        BOOST_TEST(bounds_of(run, true, 0, boxes).value.contains(exact));

    const IntegralEnclosure circle = bounds_of(Run("x^2 + y^2 - 1", cube(2, -1, 1)), true, 1e-12);
    BOOST_TEST((circle.value.contains(2 * pi) && circle.value.width() < 1e-5));
    BOOST_TEST(circle.message_for(1e-12).find("within rounding of a face") != std::string::npos,
               circle.shortfall);
    BOOST_TEST(circle.message_for(1e-5).empty());
  }

  BOOST_AUTO_TEST_CASE(remainders_do_not_underflow)
  {
    Run line("-1", {{{1.5e23, 3.75e23}, {0, 0}, {0, 0}}});
    line.set_integrand("1/x");
    check_bounds(line, false, std::log(2.5L), 1e-5);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
