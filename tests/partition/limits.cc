// What cannot be done ends soon, and says why.
#include "support/core.h"

namespace tests
{
  namespace
  {
    bool
    says(const Run &run, const std::string &words)
    {
      return run.report.message.find(words) != std::string::npos;
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(limits)

  BOOST_AUTO_TEST_CASE(a_wild_function_meets_the_budget)
  {
    Run run("sin(1e9*x)*sin(1e9*y) - 0.1", cube(2, 0, 1));
    run.options.max_boxes = 5000;
    run.go(1, 4);
    BOOST_TEST(run.generator.leaves().size() <= 5010);
    BOOST_TEST((!run.report.certified && run.generator.too_much_unresolved()));
    BOOST_TEST(near(run.report.unresolved_volume, 1, 1e-12));
    BOOST_TEST((says(run, "5000 boxes") && says(run, "max_boxes")), run.report.message);
  }

  BOOST_AUTO_TEST_CASE(a_tolerance_below_rounding)
  {
    Run run("x^2 + y^2 - 0.49", cube(2, -1, 1));
    BOOST_TEST(near(run.go(1, 4, 1e-25).volume, 0.49 * pi, 1e-14));
    BOOST_TEST((!run.report.tolerance_met && says(run, "limit of rounding")), run.report.message);
  }

  BOOST_AUTO_TEST_CASE(jumps)
  {
    // The step is part of the boundary: 1 across and 0.4 up.
    for (const char *const formula : {"y - if(x < 0.3, 0.2, 0.6)", "y - 0.2 - 0.4*floor(x + 0.7)",
                                      "y - 0.4 - 0.2*sign(x - 0.3)"})
      {
        Run run(formula, cube(2, 0, 1));
        const Totals totals = run.go(1, 2);
        BOOST_TEST(near(totals.volume, 0.48, 1e-14));
        BOOST_TEST(near(totals.surface, 1.4, 1e-14));
      }
    Run pole("tan(3*x) - y", cube(2, 0, 1));
    pole.go(1, 4);
    BOOST_TEST((!pole.report.certified && says(pole, "jumps")), pole.report.message);
  }

  BOOST_AUTO_TEST_CASE(an_unnamed_node_ends_small)
  {
    Run run("(x^2 + y^2)^2 - 0.98*(x^2 - y^2)", cube(2, -1, 1));
    BOOST_TEST(near(run.go(1, 8).volume, 0.98, 1e-8));
    BOOST_TEST((!run.report.certified && run.report.unresolved_volume > 0 &&
                run.report.unresolved_volume < 4e-12));
  }

  // A derivative that varies only along the other axes is not narrowed by halving its own.
  BOOST_AUTO_TEST_CASE(mixed_terms_do_not_stall)
  {
    constexpr double c = 0.05;
    const std::size_t budget = isoquad::AdditionalQGeneratorData().max_boxes;
    Run saddle("0.05 - x*(y + z)", cube(3, -1, 1));
    BOOST_TEST(near(saddle.go(1, 8).volume, 4 - c * c - 4 * c * std::log(2 / c), 1e-7));
    BOOST_TEST((saddle.report.certified && saddle.generator.leaves().size() < budget / 10));

    // Twice the area above y = c/x - x/10, which meets y = 1 at x = a.
    Run sheared("0.05 - x*(y + 0.1*x)", cube(2, -1, 1));
    const double a = 5 * (std::sqrt(1 + 0.4 * c) - 1);
    BOOST_TEST(
      near(sheared.go(1, 8).volume, 2 * (1 - a + 0.05 * (1 - a * a) + c * std::log(a)), 1e-7));
    BOOST_TEST((sheared.report.certified && sheared.generator.leaves().size() < budget / 100));
  }

  BOOST_AUTO_TEST_CASE(a_speck_is_found_at_any_size)
  {
    for (const double radius : {1e-3, 1e-7, 1e-11})
      BOOST_TEST(near(
        Run("(x - 0.3)^2 + (y - 0.7)^2 - " + text(radius) + "^2", cube(2, 0, 1)).go(1, 4).surface /
          radius,
        2 * pi, 1e-3));
  }

  BOOST_AUTO_TEST_CASE(many_islands)
  {
    std::string islands = "min(1";
    Random random(1);
    for (unsigned int i = 0; i < 400; ++i)
      islands += ", (x - " + text((i % 20 + random.between(0.2, 0.8)) / 20) + ")^2 + (y - " +
                 text((std::floor(i / 20.) + random.between(0.2, 0.8)) / 20) + ")^2 - 1e-6";
    BOOST_TEST(near(Run(islands + ")", cube(2, 0, 1)).go(1, 4, 1e-13).volume, 4e-4 * pi, 1e-13));
  }

  BOOST_AUTO_TEST_CASE(undefined_points_are_named)
  {
    BOOST_TEST(refuses([] { Run("sqrt(x) - y", cube(2, -1, 1)).go(1, 2); },
                       "undefined (NaN) at the point (-1, -1)"));
    BOOST_TEST(
      refuses([] { Run("sqrt((x - 0.3)^2 + (y - 0.6)^2 - 1e-8) + 1", cube(2, 0, 1)).go(1, 2); },
              "at the point (0."));
    Run run("sqrt(x^2 - x + 0.3) - y", cube(2, 0, 1));
    run.go(1, 2);
    BOOST_TEST(run.report.certified);
  }

  BOOST_AUTO_TEST_CASE(bad_boxes_and_options)
  {
    const auto on = [](const Interval side) {
      return [side] { check_box({{{0, 1}, side, {}}}, 3); };
    };
    BOOST_TEST(refuses(on({1, 1}), "empty along y"));
    BOOST_TEST(refuses(on({0, infinity}), "not finite"));
    BOOST_TEST(refuses(on({not_a_number, 1}), "not finite"));
    BOOST_TEST(refuses([] { Run("x", cube(3, 0, 1)).go(1000, 2); }, "cells in all"));
    BOOST_TEST(refuses([] { check_order(65); }, "limits are 1 and 64"));
    const auto with = [](const std::function<void(AdditionalQGeneratorData &)> &change) {
      AdditionalQGeneratorData options;
      change(options);
      return [options] { check_options(options, 3); };
    };
    BOOST_TEST(refuses(with([](auto &data) { data.tolerance = 0; }), "tolerance is 0"));
    BOOST_TEST(refuses(with([](auto &data) { data.depth = 31; }), "the limit is 30"));
    BOOST_TEST(refuses(with([](auto &data) { data.max_boxes = 0; }), "budget of boxes"));
    BOOST_TEST(
      refuses(with([](auto &data) { data.compression_degree = 8; }), "compression degree 8"));
    BOOST_TEST(refuses(with([](auto &data) { data.method = Method::linear; }), "2D cells only"));
  }

  BOOST_AUTO_TEST_CASE(a_kink_in_a_face_is_proved_from_both_sides)
  {
    Run lens("(abs(x) + 0.2)^2 + y^2 + z^2 - 0.25", cube(3, -1, 1));
    const Totals totals = lens.go(4, 6);
    BOOST_TEST((lens.report.certified && lens.report.boundary_cells < 1000), lens.report.message);
    BOOST_TEST(near(totals.surface, 0.6 * pi, 1e-7));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
