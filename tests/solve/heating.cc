// Heat in isoquad-solve: boxes, tags, conditions and estimates.
#include "support/solver.h"

namespace tests
{
  BOOST_AUTO_TEST_SUITE(heating)

  BOOST_AUTO_TEST_CASE(errors_fall_at_the_full_rate)
  {
    for (const auto &[file, degree, more] :
         {std::tuple("poisson/annulus", 3, ""),
          {"poisson/annulus", 2, "\nStabilization = aggregation"},
          {"poisson/triangles", 2, ""},
          {"poisson/torus", 1, ""},
          {"plate/plate", 2, "\nConductivity = 2 + sin(3*x*y)"}})
      {
        const auto error = [&, file = file, degree = degree, more = more](const int n) {
          return Solved::from_file(EXAMPLES "/" + std::string(file) + ".prm",
                                   "Output =\nDegrees = " + std::to_string(degree) +
                                     "\nRefinements = " + std::to_string(n) + more)["l2_error"];
        };
        BOOST_TEST(std::log2(error(0) / error(2)) / 2 > degree + 0.8, file);
      }
  }

  BOOST_AUTO_TEST_CASE(the_box_comes_from_the_shape)
  {
    // On a ball of radius r the integral is pi r^4 / 8, or 4 pi r^5 / 45.
    const std::string heated = "\nRight-hand side = 1\nDegrees = 2\nRefinements = 0";
    BOOST_TEST(Solved("Level set = x^2 + y^2 - 1.44" + heated)
                 .gives("integral", "", M_PI * std::pow(1.2, 4) / 8, 1e-8));
    BOOST_TEST(Solved("Level set = hypot(x - 5e3, y + 70) - 0.01" + heated)
                 .gives("integral", "", M_PI * 1e-8 / 8, 1e-6));
    BOOST_TEST(near(Solved("Level set = x^2 + y^2 + z^2 - 9" + heated)["integral"],
                    4 * M_PI * 243 / 45, 1e-4));
    BOOST_TEST(near(Solved("Balls = b.csv" + heated, {{"b.csv", "x,y,r\n7,8,2\n"}})["integral"],
                    2 * M_PI, 1e-7));
    // A shape without end keeps the square, whose faces are insulated.
    const Solved half("Level set = x" + heated);
    BOOST_TEST((near(half["integral"], 2. / 3, 1e-9) && half.ends_with(0, "from -1 to 1")));
  }

  BOOST_AUTO_TEST_CASE(conditions_by_tag)
  {
    // A bar of length 2 and section 1 with the conductivity 4. Its ends are picked on the shape,
    // and then on the box.
    for (const char *const shape :
         {"Solid = bar.wkt", "Level set = -1\nLower corner = 0, 0\nUpper corner = 2, 1"})
      {
        const auto bar = [&](const std::string &entries) {
          return Solved(std::string(shape) +
                          "\nTags = 1: nx < -0.9; 2: x > 2 - 1e-9\nConductivity = 4\nRefinements = "
                          "0\nProbes = 2, 1; 0.5, 0.3\n" +
                          entries,
                        {{"bar.wkt", "POLYGON((0 0, 2 0, 2 1, 0 1, 0 0))"}});
        };
        const Solved held = bar("Dirichlet data = 1: 10; 2: 20");
        BOOST_TEST((near(held["reactions/2"], 20, 1e-7) && near(held["reactions/1"], -20, 1e-7) &&
                    near(held["probes/1/value"], 12.5, 1e-8)));
        const Solved cooled = bar("Heat flux = 2: 6\nRobin coefficient = 1: 3\nRobin data = 5");
        BOOST_TEST((near(cooled["probes/0/value"], 5 + 2 + 3, 1e-8) &&
                    near(cooled["reactions/1"], -6, 1e-8)));
        BOOST_TEST(
          near(bar("Dirichlet data = 1: 0\nNeumann data = 2: 3")["reactions/1"], -12, 1e-7));
      }
  }

  BOOST_AUTO_TEST_CASE(two_materials_fill_the_box)
  {
    // An inclusion in a uniform field.
    const Solved disc(
      "Level set = x^2 + y^2 - 0.25\nLower corner = -1, -1\nUpper corner = 1, 1\nConductivity = "
      "9\nOutside conductivity = 1\n"
      "Dirichlet data = x * (1 - 0.2/(x^2 + y^2))\nDegrees = 2\nProbes = 0.3, 0.1\nOutput = u.vtu");
    BOOST_TEST(disc.gives("probes/0/value", "", 0.06, 1e-5));
    BOOST_TEST((disc.file("u.vtu").find("material") != std::string::npos));
  }

  BOOST_AUTO_TEST_CASE(nothing_crosses_a_gap)
  {
    BOOST_TEST(
      Solved("Level set = max(abs(y) - 0.5, abs(x) - 0.9, tag(1e-4 - abs(y - 0.013), 2))\n"
             "Exact solution = if(y > 0.013, 1 + x, -x)\nNeumann tags = 2\nRefinements = 0")
        ["l2_error"] < 1e-9);
  }

  BOOST_AUTO_TEST_CASE(loose_parts)
  {
    const std::string discs = "Level set = min(tag(hypot(x + 2, y) - 1, 1), hypot(x - 2, y) - "
                              "1)\nNeumann tags = 0\nDegrees = 2\nRefinements = 0\n";
    BOOST_TEST(Solved(discs + "Right-hand side = 1").ends_with(2, "is loose"));
    BOOST_TEST(near(Solved(discs + "Right-hand side = 1\nDrop loose parts = true")["integral"],
                    M_PI / 8, 1e-5));
    const Solved unloaded(discs + "Dirichlet data = 1");
    BOOST_TEST(
      (near(unloaded["integral"], M_PI, 1e-5) && unloaded.ends_with(0, "It has the solution 0")));
  }

  BOOST_AUTO_TEST_CASE(accuracy_is_met_or_missed_aloud)
  {
    // The torsion of the unit square, by its Fourier series.
    const std::string square =
      "Level set = max(abs(x), abs(y)) - 0.5\nRight-hand side = 1\nAccuracy = ";
    const Solved met(square + "1e-3");
    BOOST_TEST((met.gives("integral", "", 0.03514425374, 1e-3) && met["error_estimate"] < 1e-3 &&
                met["cells/0"] > 16));
    const Solved missed(square + "1e-7\nMemory = 0.25");
    BOOST_TEST((missed.ends_with(3, "GB of memory") && missed["error_estimate"] > 1e-7));
  }

  BOOST_AUTO_TEST_CASE(the_estimate_sees_a_wall_within_one_cell)
  {
    // No mesh here resolves the parabola across the wall.
    const Solved wall("Level set = abs(y - 0.013) - 0.002\nLower corner = -1, -1\nUpper corner = "
                      "1, 1\nRight-hand side = 1\nRefinements = 1");
    const double integral = 2 * std::pow(0.004, 3) / 12;
    BOOST_TEST((std::abs(wall["integral"] - integral) > 0.1 * integral &&
                wall.gives("integral", "", integral, 10)),
               wall.log);
  }

  BOOST_AUTO_TEST_CASE(a_wire_thinner_than_a_cell_is_not_overlooked)
  {
    const std::string wire = "Level set = max(x^2 + y^2 - 1, tag(0.005 - hypot(x - 0.055, y), "
                             "1))\nDirichlet data = 1: 1; 0: 0\n";
    const double flow = 2 * M_PI / std::acosh((1 + 0.005 * 0.005 - 0.055 * 0.055) / 0.01);
    const Solved coarse(wire + "Degrees = 1"), met(wire + "Accuracy = 0.08\nDegrees = 2");
    BOOST_TEST(
      (coarse.gives("reactions/1", "", flow, 1) && coarse.ends_with(0, "smaller than the cells")));
    BOOST_TEST((met.status == 0 && met.gives("reactions/1", "", flow, 0.08)), met.log);
  }

  BOOST_AUTO_TEST_CASE(a_box_that_cuts_says_so)
  {
    const std::string box =
      "\nLower corner = -1, -1\nUpper corner = 1, 1\nDirichlet data = x\nRefinements = 0";
    BOOST_TEST(
      Solved("Level set = x^2 + y^2 - 1.44" + box).ends_with(0, "The box cuts the domain off"));
    // This square is the box, but for its last digits.
    const Solved square("Solid = s.wkt" + box,
                        {{"s.wkt", "POLYGON((-1 -1, 1.000001 -1, 1.000001 1, -1 1, -1 -1))"}});
    BOOST_TEST(square.ends_with(0, "Tag 0 has the area 8:"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
