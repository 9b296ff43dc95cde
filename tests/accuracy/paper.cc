// The published method against the tables of Yang, Qarariyah, Kang and Deng.
#include "support/cases.h"

namespace tests
{
  namespace
  {
    struct Outcome
    {
      double error;
      std::size_t points;
      Report report;

      std::size_t
      cells() const
      {
        return report.interior_cells + report.boundary_cells;
      }
    };

    Outcome
    on_domain(
      const std::string &name,
      const Method method,
      const double tolerance,
      const std::function<void(Run &)> &prepare = [](Run &) {})
    {
      const Json entry = reference_case("paper_" + name);
      Run run = run_of(entry);
      run.options.method = method;
      if (entry["kind"] == "singular")
        run.options.singular_points = {{0, 0, 0}};
      prepare(run);
      const Totals totals = run.go(1, method == Method::high_order ? 4 : 2, tolerance);
      return {
        std::abs(totals.integral - entry[run.integrand ? "integral" : "volume"].get<double>()),
        totals.points, run.report};
    }

    const std::array<std::string, 4> paper_domains = {"annulus", "spline", "cardioid",
                                                      "lemniscate"};
  } // namespace

  BOOST_AUTO_TEST_SUITE(paper)

  BOOST_AUTO_TEST_CASE(the_annulus_column)
  {
    const std::vector<std::tuple<double, std::size_t, std::size_t, double>> rows = {
      {2.31e-3, 0, 24, 0.86},   {1.10e-4, 8, 56, 0.74},    {1.17e-5, 32, 104, 0.67},
      {5.18e-6, 72, 168, 0.63}, {3.83e-8, 196, 376, 0.60}, {5.81e-9, 380, 728, 0.60}};
    double tolerance = 1;
    for (const auto &[error, interior, boundary, ratio] : rows)
      {
        const Outcome found = on_domain("annulus", Method::quadratic, tolerance /= 10);
        BOOST_TEST(near(found.error, error, 0.005 * std::pow(10, std::floor(std::log10(error)))));
        BOOST_TEST(found.report.interior_cells == interior);
        BOOST_TEST(found.report.boundary_cells == boundary);
        BOOST_TEST(near(found.report.acceptance_ratio.value(), ratio, 0.005));
        BOOST_TEST(found.report.certified);
      }
  }

  BOOST_AUTO_TEST_CASE(errors_stay_below_the_tolerance)
  {
    for (const std::string &name : paper_domains)
      for (int digits = 1; digits <= 8; ++digits)
        for (const bool with_integrand : {false, true})
          {
            const double tolerance = std::pow(10., -digits);
            const Outcome found = on_domain(name, Method::quadratic, tolerance, [&](Run &run) {
              if (with_integrand)
                run.set_integrand(reference_case("paper_" + name)["integrand"]);
            });
            BOOST_TEST((found.error < tolerance && found.report.tolerance_met),
                       name << " at " << tolerance << ": " << found.error << " "
                            << found.report.message);
          }
  }

  BOOST_AUTO_TEST_CASE(adaptive_beats_q_and_q_beats_l)
  {
    for (const char *const name : {"spline", "lemniscate"})
      {
        // The fewest cells from which on the error stays under the goal.
        const auto cells_for = [](const std::function<Outcome(unsigned int)> &at) {
          unsigned int step = 1;
          while (std::max(at(step).error, at(step + 1).error) > 3.5e-6)
            ++step;
          return at(step).cells();
        };
        const auto at_depth = [&](const Method method) {
          return cells_for([&](const unsigned int depth) {
            return on_domain(name, method, infinity, [&](Run &run) { run.options.depth = depth; });
          });
        };
        const std::size_t adaptive = cells_for([&](const unsigned int step) {
          return on_domain(name, Method::quadratic, std::pow(0.1, 0.5 * step));
        });
        BOOST_TEST(adaptive < at_depth(Method::quadratic));
        BOOST_TEST(at_depth(Method::quadratic) < at_depth(Method::linear));
      }
  }

  BOOST_AUTO_TEST_CASE(corner_signs_miss_features)
  {
    const auto by_corners = [](Run &run) { run.options.classification = Classification::corners; };
    const Outcome annulus = on_domain("annulus", Method::quadratic, 1e-5, by_corners),
                  spline = on_domain("spline", Method::quadratic, 1e-5, by_corners);
    BOOST_TEST(near(annulus.error, 0.48 * pi, 1e-12));
    BOOST_TEST(near(spline.error, 2.4e-2, 1e-3));
    BOOST_TEST((!annulus.report.certified && !spline.report.certified));
  }

  BOOST_AUTO_TEST_CASE(the_default_method_needs_fewer_points)
  {
    for (const char *const name : {"annulus", "spline"})
      {
        const Outcome high = on_domain(name, Method::high_order, 1e-12);
        BOOST_TEST(high.error < 1e-12);
        BOOST_TEST(high.points < on_domain(name, Method::quadratic, 1e-7).points);
      }
  }

  BOOST_AUTO_TEST_CASE(the_weaknesses_are_mended)
  {
    // A hole beside an arc, an inflection with parallel end tangents, and a node that is not named.
    for (const auto &[formula, area] :
         {std::pair("(y - 0.5) * ((x - 0.3)^2 + (y + 0.2)^2 - 1e-4) + 0*x", 3 - 1e-4 * pi),
          {"y - 0.5*x^3", 2.},
          {"(x^2 + y^2)^2 - 0.98*(x^2 - y^2)", 0.98}})
      for (const Method method : {Method::quadratic, Method::linear})
        {
          Run run(formula, cube(2, -1, 1));
          run.options.method = method;
          BOOST_TEST(near(run.go(1, 2, 1e-5).volume, area, 1e-5));
          BOOST_TEST(run.report.tolerance_met);
        }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
