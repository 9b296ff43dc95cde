// Stokes flow in isoquad-solve.
#include "support/solver.h"

namespace tests
{
  BOOST_AUTO_TEST_SUITE(flowing)

  BOOST_AUTO_TEST_CASE(poiseuilles_pipe)
  {
    const Solved pipe(
      "Equation = stokes\nLevel set = hypot(y, z) - 0.5\nLower corner = 0, -0.6, -0.6\nUpper "
      "corner = 2, 0.6, 0.6\n"
      "Tags = 1: nx < -0.9; 2: nx > 0.9\nPressure = 1: 8; 2: 2\nViscosity = 0.5\nCells a side = "
      "10, 6, 6\nRefinements = 0\nProbes = 1, 0, 0\nOutput = u.vtu");
    const double flow = M_PI * std::pow(0.5, 4) * 3 / (8 * 0.5);
    BOOST_TEST((near(pipe["inflows/1"], flow, 1e-5) && near(pipe["inflows/2"], -flow, 1e-5)));
    BOOST_TEST((near(pipe["probes/0/value/0"], 2 * flow / (M_PI / 4), 1e-4) &&
                near(pipe["probes/0/pressure"], 5, 1e-3)));
    BOOST_TEST(near(pipe["reactions/0/0"], -6 * M_PI / 4, 1e-3));
    BOOST_TEST((pipe.file("u.vtu").find("pressure") != std::string::npos));
  }

  BOOST_AUTO_TEST_CASE(couettes_cylinders)
  {
    // The inner one turns once in a unit of time over 2 pi.
    const Solved gap("Equation = stokes\nLevel set = max(tag(1 - hypot(x, y), 1), hypot(x, y) - "
                     "2)\nDirichlet data = 1: -y, x\nProbes = 1.5, 0");
    BOOST_TEST(gap.gives("probes/0/value", "/1", (4 / 1.5 - 1.5) / 3, 1e-3));
    BOOST_TEST(near(gap["probes/0/stress/0/1"], -8 / (3 * 2.25), 2e-3));
  }

  BOOST_AUTO_TEST_CASE(water_at_rest_has_archimedes_force)
  {
    const Solved tank(
      "Equation = stokes\nLevel set = tag(0.3 - hypot(x, y), 1)\nLower corner = -1, -1\nUpper "
      "corner = 1, 1\nGravity = 0, -10\nDensity = 2\nProbes = 0.5, -1\nRefinements = 0");
    BOOST_TEST((near(tank["reactions/1/1"], -20 * M_PI * 0.09, 1e-6) &&
                near(tank["probes/0/pressure"], 20, 1e-6) && near(tank["integral/1"], 0, 1e-9)));
    BOOST_TEST(tank["error_estimate"] < 1e-3);
  }

  BOOST_AUTO_TEST_CASE(flow_needs_a_way_out_and_a_wall)
  {
    const std::string disc = "Equation = stokes\nLevel set = hypot(x, y) - 1\n";
    BOOST_TEST(Solved(disc + "Dirichlet data = x, 0").ends_with(2, "no outflow"));
    BOOST_TEST(Solved(disc + "Neumann tags = 0").ends_with(2, "needs a wall"));
    BOOST_TEST(Solved(disc + "Degrees = 1").ends_with(2, "start at 2"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
