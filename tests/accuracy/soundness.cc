// Inputs that invite a wrong answer with a certificate.

#include "bounds/integral.h"
#include "driver/cell_quadrature.h"
#include "support/cases.h"
#include "topology/topology.h"
#include "totals/grid_stream.h"

namespace tests
{
  namespace
  {
    /** Passes if the run is right, or says that it may not be. */
    boost::test_tools::predicate_result
    is_honest(Run &run, const double found, const double expected, const double bound)
    {
      return near(found, expected,
                  run.report.certified && run.report.tolerance_met
                    ? bound
                    : bound + run.report.error_estimate);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(soundness)

  BOOST_AUTO_TEST_CASE(reference_cases_are_right_or_declined)
  {
    for (const Json &entry : Json::parse(std::ifstream(TEST_DATA "/soundness.json")))
      {
        BOOST_TEST_INFO_SCOPE(entry["name"]);
        Run run = run_of(entry);
        run.options.max_boxes = 50'000;
        if (!entry["integrand"].is_null())
          run.set_integrand(entry["integrand"]);
        const double expected = entry["integral"].is_null() ? entry["volume"] : entry["integral"],
                     bound = 1e-8 * expected;
        for (const std::size_t cells : {1, 3})
          {
            const double found = run.go(cells, 4, bound).integral;
            BOOST_TEST(is_honest(run, found, expected, bound));
            BOOST_TEST((entry.value("may_refuse", false) ||
                        (run.report.certified && run.report.tolerance_met)),
                       run.report.message);
          }
        const IntegralEnclosure bounds = enclose_integral({run.generator.whole_problem()}, 0, 2000);
        BOOST_TEST(bounds.value.contains(entry["volume"]));
      }
  }

  BOOST_AUTO_TEST_CASE(a_slanted_quadric_keeps_its_digits_far_from_the_origin)
  {
    for (const double far : {1e2, 1e4, 1e6, 1e9})
      {
        Run run("(x - y)^2 + z - 0.3", {{{far - 1, far + 1}, {far - 0.25, far + 0.25}, {-2, 1}}});
        BOOST_TEST(near(run.go(4, 10).volume, 2.3 - 17. / 48, 1e-13 + 16 * epsilon * far), far);
      }
  }

  BOOST_AUTO_TEST_CASE(the_estimate_covers_a_rim_that_touches_a_wall)
  {
    // A disc leaves two slivers of a strip. Rounding moves their tips by the root of epsilon.
    Random random(0);
    for (unsigned int trial = 0; trial < 40; ++trial)
      {
        const double radius = (30 + random.below(20)) / 100., middle = random.below(30) / 100.;
        Run run("max(max(-" + text(radius) + " - x, x + 0.1), max(abs(y - " + text(middle) +
                  ") - 0.1, " + text(radius) + " - sqrt(x^2 + (y - " + text(middle) + ")^2)))",
                cube(2, -1, 1));
        const double expected = 0.2 + 2 * radius * std::asin(0.1 / radius) +
                                2 * (radius - std::sqrt(radius * radius - 0.01));
        const double found = run.go(1 + trial % 3, 4, 1e-13, 1e-10).surface;
        BOOST_TEST(near(found, expected, 1e-10 + run.report.surface_error_estimate), trial);
      }
  }

  BOOST_AUTO_TEST_CASE(every_island_has_points_at_any_order)
  {
    // sin(k x) exceeds 0.99 once in each period, for 2 acos(0.99) / k.
    for (const unsigned int n : {16, 60, 300})
      for (const unsigned int order : {1, 6})
        {
          Run run("y - 0.001*(sin(" + text(2 * pi * n) + "*x) - 0.99)", cube(2, 0, 1));
          run.go(1, order);
          std::set<int> islands;
          run.whole_rule().inside.for_each_point(
            [&](const Vector &x, double) { islands.insert(static_cast<int>(x[0] * n)); });
          BOOST_TEST((run.report.certified && islands.size() == n), islands.size() << " of " << n);
        }
  }

  BOOST_AUTO_TEST_CASE(a_shallow_cap_is_located_and_measured)
  {
    for (const double depth : {1e-4, 1e-7, 1e-12})
      {
        Run run("z + 0.1*((x - 0.3)^2 + (y - 0.4)^2) - " + text(depth), cube(3, 0, 1));
        BOOST_TEST(near(run.go(1, 4).volume / (5 * pi * depth * depth), 1, 1e-3));
        ShapeInCell problem = run.generator.whole_problem();
        BOOST_TEST((CellQuadrature({}).locate(problem) == Location::cut));
      }
  }

  BOOST_AUTO_TEST_CASE(a_root_may_be_flat_on_one_side)
  {
    for (const char *const formula : {"-(x + sqrt(x^2))^2", "-(x + (x^2)^0.5)^3",
                                      "-(x + asin(sin(abs(x))))^2", "-(x + acos(cos(x)))^2"})
      {
        Run run(formula, cube(2, -1, 1));
        run.options.max_boxes = 2000;
        const double volume = run.go(1, 2).volume;
        BOOST_TEST(is_honest(run, volume, 2, 1e-12), formula);
      }
  }

  BOOST_AUTO_TEST_CASE(a_divisor_that_is_zero_on_a_whole_set)
  {
    Run run("floor(1/floor(1.5*x))", cube(1, -1, 1));
    for (const std::size_t cells : {1, 2, 3})
      BOOST_TEST(near(run.go(cells, 2).volume, 1, 1e-14));

    // On the right half, only the sign of the second factor is left.
    Run infinite("min(1, (x^2 - 0.3)/min(x, 0)^2) - 0.5", cube(1, -1, 1));
    BOOST_TEST(near(infinite.go(1, 2).volume, std::sqrt(0.6) + std::sqrt(0.3), 1e-12));
  }

  BOOST_AUTO_TEST_CASE(a_level_at_the_end_of_a_function_s_range)
  {
    for (const char *const formula :
         {"atan(x) + pi/2", "atan2(1, max(x, x^2 - 0.25))", "pi/2 - atan(3*x)"})
      BOOST_TEST(Run(formula, cube(1, -1, 1)).go(2, 2).volume == 0, formula);
  }

  BOOST_AUTO_TEST_CASE(a_side_of_a_kink_stands_for_no_points_where_it_has_no_value)
  {
    // The argument of the sine lies between -1 and 0.
    const Run run("sin(-0.08*(acosh(1 + abs(x^2 - 0.25)) + sqrt((x^2 - 0.25)^2 + 0.4) + "
                  "tag(sqrt((x^2 - 0.25)^2 + 0.4), 3)))",
                  cube(1, -1, 1));
    Workspace workspace;
    for (const double x : {-0.8, -0.2, 0.3, 0.7})
      BOOST_TEST(is_inside_at(run.shape->region[0], {x, 0, 0}, workspace), x);
  }

  BOOST_AUTO_TEST_CASE(the_estimate_holds_a_plateau_that_cancellation_hides)
  {
    // Below pi/2 the test is false, so the domain is x^2 < 0.25.
    for (const std::size_t cells : {1, 3})
      {
        Run run("if(asin(sin(x^2 + 0.1)) > x^2 + 0.1, -1, x^2 - 0.25)", cube(1, -1, 1));
        const double volume = run.go(cells, 2, 1e-8).volume;
        BOOST_TEST(near(volume, 1, run.report.error_estimate + 1e-8));
      }
  }

  BOOST_AUTO_TEST_CASE(a_jump_on_a_face_is_surface)
  {
    // The right half is inside, and the switch is decided on all of it.
    Run run("(floor(-3*x - 0.1*y + 0.5) > x) - 0.5", cube(2, -1, 1));
    for (const std::size_t cells : {1, 2, 4})
      BOOST_TEST(near(run.go(cells, 2).surface, 2, 1e-14));
  }

  BOOST_AUTO_TEST_CASE(a_jump_just_beyond_a_face_where_no_switch_is_left)
  {
    // The upper half is inside, and the minimum hides the floor on all of it.
    Run run("0.95 - sin(1 + min(floor(y), -0.83)^2)", cube(2, -1, 1));
    for (const std::size_t cells : {1, 2, 3})
      BOOST_TEST(near(run.go(cells, 2).surface, 2, 1e-14));
  }

  BOOST_AUTO_TEST_CASE(an_integrand_that_overflows_or_diverges)
  {
    Run steep("x - 0.3", cube(2, -1, 1));
    steep.set_integrand("3000*exp(3000*(x - 0.3))");
    BOOST_TEST(near(steep.go(1, 4, 1e-6).integral, 2, 1e-6));

    Run divergent("-x", cube(2, -1, 1));
    divergent.options.max_boxes = 5000;
    divergent.set_integrand("1/x");
    divergent.go(1, 4, 1e-3);
    BOOST_TEST((!divergent.report.tolerance_met &&
                divergent.report.message.find("no bound") != std::string::npos),
               divergent.report.message);
  }

  BOOST_AUTO_TEST_CASE(a_contact_at_a_point_is_proved)
  {
    // A saddle that touches a face, and an edge that does.
    Run saddle("z - 0.3*(x - 0.1)*(y - 0.2) - 1e-20*x", cube(3, -1, 1));
    BOOST_TEST(near(saddle.go(2, 6).volume, 4.024, 1e-12));
    BOOST_TEST(saddle.report.certified, saddle.report.message);
    Run octant(
      "max((x - 1e-9)^2 + (y - 0.1)^2 + (z - 0.125)^2 - 0.25, x - 1e-9, z - 0.125, 0.1 - y)",
      cube(3, -1, 1));
    BOOST_TEST(near(octant.go(5, 8).volume, pi / 48, 1e-10));
    BOOST_TEST(octant.report.certified, octant.report.message);
  }

  BOOST_AUTO_TEST_CASE(branches_that_agree_at_samples_are_not_taken_for_one)
  {
    // They part only in a bump whose area is 1e-7 sqrt(pi).
    Run run("max(y - 0.5 - 1e-3*exp(-1e8*(x - 0.337)^2), 0.5 - y)", cube(2, 0, 1));
    run.options.max_boxes = 20'000;
    const double volume = run.go(1, 4, 1e-12).volume;
    BOOST_TEST(near(volume, 1e-7 * std::sqrt(pi), 1e-12));
  }

  BOOST_AUTO_TEST_CASE(the_budget_bounds_the_size_of_the_rule)
  {
    Run run("z - 0.001*(sin(100*x)*sin(100*y) - 0.5)", cube(3, 0, 1));
    run.options.max_boxes = 1;
    BOOST_TEST(run.go(1, 64).points < 1'000'000);
    BOOST_TEST((!run.report.certified && run.generator.too_much_unresolved()));
  }

  BOOST_AUTO_TEST_CASE(unresolved_boxes_have_rules)
  {
    // No slope of this disc's level set is ever clear of zero.
    Run run("(x^2 + y^2)^3 - 1.5*(x^2 + y^2)^2 + 0.75*(x^2 + y^2) - 0.125", cube(2, -1, 1));
    run.options.max_boxes = 2000;
    const Totals totals = run.go(4, 4);
    BOOST_TEST((!run.report.certified && run.report.unresolved_volume > 1e-3));
    BOOST_TEST(near(totals.volume, 0.5 * pi, 0.01 * run.report.unresolved_volume));
    BOOST_TEST(near(totals.surface, std::sqrt(2.) * pi, 0.05));
  }

  BOOST_AUTO_TEST_CASE(a_block_with_a_singular_point_gets_the_budget)
  {
    Run run("(x^2 + y^2)^2 - 0.98*(x^2 - y^2)", cube(2, -1.1, 1));
    run.options.max_boxes = 20'000;
    const GridIntegrals found = integrate_grid(
      {&run.options, run.shape.get(), &gauss_rule(4), nullptr, 2, 1e-11, infinity, true},
      Grid(run.box, 2, 500, max_streamed_cells), 2);
    BOOST_TEST(!found.findings.fell_short(), found.findings.report.message);
    BOOST_TEST(near(found.totals.volume, 0.98, 1e-11));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
