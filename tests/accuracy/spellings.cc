// Shapes as people write them: each kind in several spellings, and off the axes.

#include "support/cases.h"
#include "support/checks.h"
#include "topology/topology.h"

#include <boost/algorithm/string/replace.hpp>

namespace tests
{
  namespace
  {
    /** Puts turned and shifted coordinates for P and Q in the plane, and for U, V and W in space. A
     * and B are the distances from the sides of a rectangle. */
    std::string
    placed(std::string formula)
    {
      for (const auto &[name, value] : {std::pair("A", "(abs(P) - 0.4)"),
                                        {"B", "(abs(Q) - 0.3)"},
                                        {"P", "(0.6*x + 0.8*y - 0.05)"},
                                        {"Q", "(0.6*y - 0.8*x)"},
                                        {"U", "((2*x - y + 2*z)/3 - 0.02)"},
                                        {"V", "((2*x + 2*y - z)/3 + 0.03)"},
                                        {"W", "((2*y - x + 2*z)/3)"}})
        boost::replace_all(formula, name, value);
      return formula;
    }

    /** Checks the default rules on a grid, and returns their totals. */
    Totals
    check_measures(Run &run,
                   const double volume,
                   const std::optional<double> surface,
                   const double share = 1e-5)
    {
      Totals totals = run.go(4, 4);
      BOOST_TEST(!run.generator.fell_short(), run.report.message);
      BOOST_TEST(near(totals.volume, volume, share * volume));
      if (surface)
        BOOST_TEST(near(totals.surface, *surface, 10 * share * *surface));
      return totals;
    }

    std::size_t
    check_certified(const std::string &formula,
                    const unsigned int dim,
                    const double volume,
                    const double surface)
    {
      BOOST_TEST_INFO_SCOPE(formula.substr(0, 200));
      Run run(placed(formula), cube(dim, -1, 1));
      const Totals totals = check_measures(run, volume, surface);
      BOOST_TEST(run.report.certified, run.report.message);
      return totals.points;
    }

    TopologyData
    counts_of(const std::string &formula, const unsigned int dim)
    {
      Run run(placed(formula), cube(dim, -1, 1));
      run.options.max_boxes = 100'000;
      run.go(1, 2);
      return box_topology(run.generator);
    }

    /** The sides of a regular polygon around a circle of this radius. */
    std::string
    sides(const unsigned int n, const std::string &radius)
    {
      std::string list;
      for (unsigned int i = 0; i < n; ++i)
        list += "," + text(std::cos(2 * pi * i / n + 0.1)) + "*x+" +
                text(std::sin(2 * pi * i / n + 0.1)) + "*y-" + radius;
      return list.substr(1);
    }

    double
    unit_superball(const double p, const unsigned int dim)
    {
      return std::pow(2 * std::tgamma(1 + 1 / p), dim) / std::tgamma(1 + dim / p);
    }

    /** The integral of |grad f| / f^dim over the unit sphere, for the p-norm f, by the midpoint
     * rule. */
    double
    unit_superball_surface(const double p, const unsigned int dim)
    {
      const unsigned int n = 400, n_rings = dim == 3 ? n : 1;
      double sum = 0;
      for (unsigned int i = 0; i < n * n_rings; ++i)
        {
          const unsigned int ring = i / n;
          const double u = 0.5 * pi * (i % n + 0.5) / n,
                       v = dim == 3 ? 0.5 * pi * (ring + 0.5) / n : 0;
          double powers = 0, slopes = 0;
          for (const double x : {std::cos(u) * std::cos(v), std::sin(u) * std::cos(v), std::sin(v)})
            {
              powers += std::pow(x, p);
              slopes += std::pow(x, 2 * p - 2);
            }
          sum += std::cos(v) * std::sqrt(slopes) / std::pow(powers, (p - 1 + dim) / p);
        }
      return 2 * pi * sum / n * (dim == 3 ? pi / n : 1);
    }

    /** The integral of hypot(a t, b) by t. */
    double
    hypot_integral(const double a, const double b, const double from, const double to)
    {
      const auto primitive = [&](const double t) {
        return 0.5 * (t * std::hypot(a * t, b) + b * b / a * std::asinh(a * t / b));
      };
      return primitive(to) - primitive(from);
    }

    const std::string box_distance =
      "hypot(max(abs(U) - 0.4, 0), max(abs(V) - 0.3, 0), max(abs(W) - 0.25, 0)) + min(max(abs(U) - "
      "0.4, abs(V) - 0.3, abs(W) - 0.25), 0)";
  } // namespace

  BOOST_AUTO_TEST_SUITE(spellings)

  BOOST_AUTO_TEST_CASE(published_shapes)
  {
    for (const Json &entry : Json::parse(std::ifstream(TEST_DATA "/everyday.json")))
      {
        BOOST_TEST_INFO_SCOPE(entry["name"]);
        Run run = run_of(entry);
        check_measures(run, entry["volume"],
                       entry["surface"].is_null() ? std::nullopt
                                                  : std::optional(entry["surface"].get<double>()));
      }
  }

  BOOST_AUTO_TEST_CASE(exact_distances)
  {
    for (const std::string distance :
         {"sqrt(max(A, 0)^2 + max(B, 0)^2) + min(max(A, B), 0)",
          "max(min(A, 0), min(B, 0)) + (pow(max(0, A), 2) + pow(max(0, B), 2))^0.5",
          "hypot((A + abs(A))/2, (B + abs(B))/2) - max(-max(A, B), 0)",
          "if(max(A, B) < 0, max(A, B), hypot(max(A, 0), max(B, 0)))",
          "(A > 0 && B > 0 ? hypot(A, B) : max(A, B))"})
      {
        check_certified(distance, 2, 0.48, 2.8);
        check_certified("-(" + distance + ")", 2, 3.52, 2.8);
        check_certified(distance + " + 0.1", 2, 0.24, 2);
        check_certified(distance + " - 0.1", 2, 0.76 + 0.01 * pi, 2.8 + 0.2 * pi);
      }
    BOOST_TEST(check_certified(box_distance, 3, 0.24, 2.36) < 20'000);
  }

  BOOST_AUTO_TEST_CASE(flat_parts_of_a_rounded_shape_may_lie_in_faces)
  {
    for (const unsigned int dim : {2, 3})
      {
        const std::string rounded =
          std::string("hypot(max(abs(x) - 0.3, 0), max(abs(y) - 0.3, 0)") +
          (dim == 3 ? ", max(abs(z) - 0.3, 0)" : "") + ") - 0.2";
        const double volume = dim == 2 ? 0.84 + 0.04 * pi : 0.648 + (0.072 + 0.032 / 3) * pi,
                     surface = dim == 2 ? 2.4 + 0.4 * pi : 2.16 + 0.88 * pi;
        Run run(rounded, cube(dim, -1, 1));
        check_measures(run, volume, surface);
        // A block that is flush with its flat side hides that.
        const double side = std::pow(0.6, dim - 1);
        Run glued("min(" + rounded + ", max(abs(0.6 - y) - 0.1, abs(x) - 0.3" +
                    (dim == 3 ? ", abs(z) - 0.3" : "") + "))",
                  cube(dim, -0.9, 1));
        check_measures(glued, volume + 0.2 * side, surface + 0.2 * (dim == 2 ? 2 : 2.4));
      }
  }

  BOOST_AUTO_TEST_CASE(fractional_powers)
  {
    check_certified("abs(P)^1.5 + abs(Q)^1.5 - 0.7^1.5", 2, 0.49 * unit_superball(1.5, 2),
                    0.7 * unit_superball_surface(1.5, 2));
    check_certified("(abs(U)^2.5 + abs(V)^2.5 + abs(W)^2.5)^(1/2.5) - 0.6", 3,
                    0.216 * unit_superball(2.5, 3), 0.36 * unit_superball_surface(2.5, 3));
    check_certified("(x^2)^1.35 + ((y - 0.1)^2)^1.35 + (z*z)^1.35 - 0.7^2.7", 3,
                    0.343 * unit_superball(2.7, 3), 0.49 * unit_superball_surface(2.7, 3));
    // A parabola, and the astroid.
    check_certified("max(abs(Q) - 0.5*sqrt(max(P, 0)), P - 0.64, -0.2 - P)", 2, 1.024 / 3,
                    0.8 + hypot_integral(8, 1, -0.4, 0.4));
    Run astroid(placed("abs(P)^(2/3) + abs(Q)^(2/3) - 0.7^(2/3)"), cube(2, -1, 1));
    check_measures(astroid, 3 * pi / 8 * 0.49, 4.2);
  }

  BOOST_AUTO_TEST_CASE(repetitions)
  {
    const double tangent = std::tan(pi / 5);
    for (const std::string angle : {"mod(T + pi/5, 2*pi/5) - pi/5", "T - 2*pi/5*rint(T*5/(2*pi))",
                                    "(fract(T*5/(2*pi)) - 0.5)*2*pi/5", "acos(cos(5*T))/5"})
      check_certified("hypot(P, Q)*cos(" + boost::replace_all_copy(angle, "T", "atan2(Q, P)") +
                        ") - 0.6",
                      2, 1.8 * tangent, 6 * tangent);
    // Each radius from 0.4 to 0.5 is as frequent as any other.
    const auto flank = [](const double slope) {
      return 40 * pi * hypot_integral(std::hypot(1, slope), slope / (4 * pi), 0.4, 0.5);
    };
    for (const auto &[thread, surface] :
         {std::pair<std::string, double>("2*abs((2*z - atan2(y, x)/(2*pi)) % 1 - 0.5)", flank(0.4)),
          {"0.5 + asin(sin(4*pi*z + atan2(y, x)))/pi", flank(0.4)},
          {"fract(2*z + atan2(y, x)/(2*pi))",
           flank(0.2) + 8 * pi * hypot_integral(1, 1 / (4 * pi), 0.4, 0.5)}})
      check_certified("hypot(x, y) - 0.4 - 0.1*(" + thread + ")", 3, 2 * pi * (0.2 + 0.01 / 3),
                      surface);
    // Eight balls, each less six caps.
    check_certified("hypot(x % 1 - 0.5, y % 1 - 0.5, z % 1 - 0.5) - 0.55", 3,
                    8 * pi * (4 * 0.166375 / 3 - 2 * 0.0025 * 1.6), 8 * pi * (1.21 - 0.33));
  }

  BOOST_AUTO_TEST_CASE(a_small_jump_is_not_taken_for_a_kink)
  {
    for (const double jump : {1e-3, 1e-7})
      {
        Run run("y - if(x < 0.1, x - 0.1, 0.1 - x + " + text(jump) + ")", cube(2, -0.5, 0.5));
        const Totals totals = run.go(1, 4);
        // The left slope leaves the box at x = -0.4.
        BOOST_TEST(near(totals.surface, 0.9 * std::sqrt(2.) + jump, 1e-13));
      }
  }

  BOOST_AUTO_TEST_CASE(many_planes)
  {
    for (const unsigned int n : {12, 40})
      {
        const double base = 0.25 * n * std::tan(pi / n);
        BOOST_TEST(check_certified("max(-0.4 - z," + sides(n, "0.5*(0.6 - z)") + ")", 3, base / 3,
                                   base * (1 + std::sqrt(5.))) < 50'000);
        BOOST_TEST(check_certified("max(-0.4 - z, max(" + sides(n, "0") + ") + 0.5*z - 0.3)", 3,
                                   base / 3, base * (1 + std::sqrt(5.))) < 50'000);
      }
    // Four times the sides would cost 16 times the work if it grew as their square.
    std::vector<double> work;
    for (const unsigned int n : {1500, 6000})
      {
        Run run("max(" + sides(n, "0.7") + ")", cube(2, -1, 1));
        check_measures(run, 0.49 * n * std::tan(pi / n), 1.4 * n * std::tan(pi / n), 1e-13);
        work.push_back(static_cast<double>(run.generator.rules.partition.workspace.work));
      }
    BOOST_TEST(work[1] < 10 * work[0]);
  }

  BOOST_AUTO_TEST_CASE(the_boxes_of_a_polyhedron_grow_as_its_faces)
  {
    for (const unsigned int n : {300, 3000})
      {
        std::string planes;
        for (unsigned int i = 0; i < n; ++i)
          {
            const double z = (2 * i + 1.) / n - 1, r = std::sqrt(1 - z * z),
                         angle = pi * (3 - std::sqrt(5.)) * i;
            planes += "," + text(r * std::cos(angle)) + "*x+" + text(r * std::sin(angle)) + "*y+" +
                      text(z) + "*z-0.7";
          }
        Run run("max(" + planes.substr(1) + ")", cube(3, -1, 1));
        const Totals totals = run.go(1, 1);
        // It is the union of pyramids of height 0.7 on its faces.
        BOOST_TEST((run.report.certified && near(totals.volume, 0.7 * totals.surface / 3, 1e-12) &&
                    near(totals.surface, 1.96 * pi, 20. / n)));
        BOOST_TEST(run.generator.leaves().size() < n / 10);
      }
  }

  BOOST_AUTO_TEST_CASE(a_heart_in_any_spelling)
  {
    // The cube root gives a quadratic equation for z; its roots were integrated in polar
    // coordinates.
    constexpr double volume = 3.3451015;
    for (const std::string heart :
         {"(x^2 + 9/4*y^2 + z^2 - 1)^3 - x^2*z^3 - 9/80*y^2*z^3",
          "(x*x + 2.25*y*y + z*z - 1)^3 - z*z*z*(x*x + 0.1125*y*y)",
          "320*(x^2 + 9*y^2/4 + z^2 - 1)^3 - (320*x^2 + 36*y^2)*z^3",
          "-(x*z)^2*z - 9*z^3*y^2/80 - (1 - x^2 - 2.25*y^2 - z^2)^2*(1 - x^2 - 2.25*y^2 - z^2)"})
      {
        BOOST_TEST_INFO_SCOPE(heart);
        Run run(heart, cube(3, -1.5, 1.6));
        check_measures(run, volume, std::nullopt);
      }
  }

  BOOST_AUTO_TEST_CASE(expanded_cusps_meet_a_tolerance)
  {
    Run astroid(
      "x^6 + 3*x^4*y^2 + 3*x^2*y^4 + y^6 - 3*x^4 + 21*x^2*y^2 - 3*y^4 + 3*x^2 + 3*y^2 - 1",
      cube(2, -1.2, 1.3));
    const Totals totals = astroid.go(1, 4, 1e-11, 1e-5);
    BOOST_TEST(astroid.report.tolerance_met, astroid.report.message);
    BOOST_TEST(near(totals.volume, 3 * pi / 8, 1e-11));
    BOOST_TEST(near(totals.surface, 6, 1e-5));
  }

  BOOST_AUTO_TEST_CASE(rules_break_where_the_integrand_switches)
  {
    const double r = 0.7, disc = pi * r * r, ball = 4 * disc * r / 3;
    for (const auto &[dim, integrand, integral] :
         {std::tuple(2U, "max(0, 0.25 - x^2 - y^2) + floor(2*x) + abs(x*y)",
                     pi / 32 - disc / 2 + std::pow(r, 4) / 2),
          {2U, "atan2(y, x)^2", disc * pi * pi / 3},
          {3U, "abs(0.6*x + 0.8*z) + if(y > 0, 1, 0)", disc * r * r / 2 + ball / 2}})
      {
        Run run(std::string(dim == 3 ? "z^2 + " : "") + "x^2 + y^2 - 0.49", cube(dim, -1, 1.1));
        run.set_integrand(integrand);
        BOOST_TEST(near(run.go(8, 4).integral, integral, 1e-3));
        const Totals totals = run.go(1, 4, 1e-9);
        BOOST_TEST((run.report.certified && run.report.tolerance_met && totals.points < 400'000));
        BOOST_TEST(near(totals.integral, integral, 1e-9));
      }
  }

  BOOST_AUTO_TEST_CASE(a_point_without_a_value_is_no_error)
  {
    // r = 0.5 + 0.1 cos(angle), with a vertex of the grid at its center.
    Run run("hypot(x, y) - 0.5 - 0.1*x/hypot(x, y)", cube(2, -1, 1));
    check_measures(run, 0.255 * pi, 2.4 * std::comp_ellint_2(std::sqrt(5.) / 3));
    BOOST_TEST((!run.report.certified && run.report.message.find("no value") != std::string::npos),
               run.report.message);
    BOOST_TEST(
      refuses([] { Run("sqrt(x^2 + y^2 - 1e-8) - 0.5", cube(2, -1, 1)).go(3, 2); }, "undefined"));
  }

  BOOST_AUTO_TEST_CASE(shapes_with_a_continuous_normal_have_certified_counts)
  {
    const std::string ring = "(hypot(hypot(x, y) - 0.5, z) - 0.15)",
                      ball = "(hypot(x - 0.6, y, z - 0.1) - 0.3)",
                      blend = "min(" + ring + "," + ball + ") - max(0.1 - abs(" + ring + "-" +
                              ball + "), 0)^2/0.4";
    for (const auto &[formula, handles] : {std::pair(box_distance + " - 0.15", 0U),
                                           {"(abs(x)^2.5 + abs(y)^2.5)^0.6 + abs(z)^1.5 - 0.7", 0U},
                                           {blend, 1U}})
      {
        const TopologyData counts = counts_of(formula, 3);
        BOOST_TEST(counts.certified, formula << ": " << counts.message);
        BOOST_TEST(
          (counts.components.size() == 1 && counts.holes == 0 && counts.handles == handles));
      }
  }

  BOOST_AUTO_TEST_CASE(uncertified_counts_are_plausible)
  {
    for (const auto &[formula, components, holes, handles] :
         {std::tuple("max(U^2 + V^2 - 0.16, abs(W) - 0.6, 0.16 - U^2 - V^2 - W^2)", 2U, 1U, 0U),
          {"max(hypot(U, V) + abs(W) - 0.7, 0.01 - (U - 0.3)^2 - V^2)", 1U, 0U, 1U}})
      {
        const TopologyData counts = counts_of(formula, 3);
        BOOST_TEST((counts.certified || counts.message.find("plausible") != std::string::npos));
        BOOST_TEST((counts.components.size() == components && counts.holes == holes &&
                    counts.handles == handles),
                   formula << ": " << counts.components.size() << ", " << counts.holes << ", "
                           << counts.handles);
      }
  }

  BOOST_AUTO_TEST_CASE(messages_name_the_cause_and_the_lost_surface)
  {
    for (const auto &[formula, cause] : {std::pair("y^2 - x^3 + x^4", "only rises or falls"),
                                         {"y - sqrt(x + 1)", "has no bound"},
                                         {"y - tan(3*x)", "a pole or no value"}})
      {
        Run run(formula, cube(2, -1, 1));
        run.options.max_boxes = 5000;
        run.go(1, 2);
        const std::string &message = run.report.message;
        BOOST_TEST((message.find(cause) != std::string::npos &&
                    message.find("a surface of") != std::string::npos &&
                    message.find("smaller cells") == std::string::npos),
                   message);
      }
  }

  BOOST_AUTO_TEST_CASE(a_pole_on_a_face_hides_nothing)
  {
    // Left of 0 the pole does not count, and right of it the function stays above the level.
    Run run("max(0.3 - x, 0)^2 + max(0, 4/x)^2 - 0.25", cube(1, -1, 1));
    BOOST_TEST(near(run.go(2, 3).volume, 0.2, 1e-12));
  }

  BOOST_AUTO_TEST_CASE(a_jump_counts_far_from_the_origin)
  {
    const Box box = {{{1e6 - 12, 1e6 + 12}, {-12, 12}, {0, 0}}};
    BOOST_TEST(near(Run("if(y < 0, (x - 1e6)^2 + y^2 - 100, (x - 1e6)^2 + y^2 - 100.005)", box)
                      .go(1, 4, 1e-6)
                      .volume,
                    100.0025 * pi, 1e-6));
  }

  BOOST_AUTO_TEST_CASE(clipped_facets_meet_far_from_the_origin)
  {
    const std::string polygon = boost::replace_all_copy(sides(100, "0.5"), "x", "(x - 1e6)");
    const Box box = {{{1e6 - 1, 1e6 + 1}, {-1, 1}, {0, 0}}};
    BOOST_TEST(
      near(Run("max(" + polygon + ")", box).go(1, 2).surface, 100 * std::tan(pi / 100), 1e-11));
  }

  BOOST_AUTO_TEST_CASE(floors_of_floors)
  {
    check_certified("mod(floor(2*x + 0.3), 2) - 0.5", 2, 2, 8);
    check_certified("floor(floor(4*x)/2) - y", 2, 2.5, 3);
    // Six lines divide the board, and half of its rim bounds a square that is inside.
    check_certified("mod(floor(2*x) + floor(2*y), 2) - 0.5", 2, 2, 12 + 4);
  }

  BOOST_AUTO_TEST_CASE(a_disc_that_touches_the_rim_is_no_hole)
  {
    const TopologyData counts = counts_of("1 - x^2 - y^2", 2);
    BOOST_TEST((counts.components.size() == 4 && counts.holes == 0), counts.components.size()
                                                                       << ", " << counts.holes);
  }
  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
