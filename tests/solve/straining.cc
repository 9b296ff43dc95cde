// Elasticity in isoquad-solve.
#include "support/solver.h"

namespace tests
{
  namespace
  {
    const std::string block =
      "Equation = elasticity\nLevel set = max(-x, x - 1, -y, y - 1, -z, z - 2)\nYoung modulus = "
      "100\nPoisson ratio = 0.25\n"
      "Tags = 1: nz < -0.9; 2: nz > 0.9; 3: nx + ny < -0.9\nCells a side = 4\nRefinements = 0\n";
  } // namespace

  BOOST_AUTO_TEST_SUITE(straining)

  BOOST_AUTO_TEST_CASE(a_column_under_pressure_and_its_weight)
  {
    const Solved column(block + "Sliding tags = 1, 3\nPressure = 2: 5\nGravity = 0, 0, -2\nDensity "
                                "= 1.5\nProbes = 1, 0.5, 2; 0.3, 0.3, 0.5\nPoisson ratio = 0");
    BOOST_TEST(
      (near(column["reactions/1/2"], 11, 1e-6) && near(column["reactions/2/2"], -5, 1e-9)));
    BOOST_TEST((near(column["probes/0/value/2"], -(10 + 6) / 100., 1e-8) &&
                near(column["probes/1/stress/2/2"], -5 - 4.5, 1e-6)));
    const Solved pulled(
      block + "Sliding tags = 1, 3\nDirichlet data = 2: free, free, 0.02\nProbes = 1, 1, 2");
    BOOST_TEST(
      (near(pulled["reactions/2/2"], 1, 1e-7) && near(pulled["probes/0/value/0"], -0.0025, 1e-9)));
  }

  BOOST_AUTO_TEST_CASE(lames_tube_in_plane_stress_and_strain)
  {
    const std::string tube = "Equation = elasticity\nLevel set = max(tag(1 - hypot(x, y), 1), "
                             "hypot(x, y) - 2, tag(-y, 2), tag(y - x, 2))\n"
                             "Young modulus = 10\nPoisson ratio = 0.3\nSliding tags = 2\nPressure "
                             "= 1: 3\nProbes = 1, 0; 1.41421, 1.41422\nPlane stress = ";
    const Solved thin(tube + "true"), thick(tube + "false");
    BOOST_TEST(thin.gives("probes/0/stress", "/1/1", 5, 1e-3));
    BOOST_TEST(thin.gives("probes/0/value", "/0", (5 + 0.9) / 10, 1e-5));
    BOOST_TEST(thick.gives("probes/0/value", "/0", 1.3 * (0.4 + 4) / 10, 1e-5));
    BOOST_TEST(near(thin["probes/1/stress/0/1"], -1, 1e-3));
  }

  BOOST_AUTO_TEST_CASE(a_known_solution_in_a_graded_material)
  {
    const std::string disc =
      "Equation = elasticity\nLevel set = max(hypot(x, y) - 1, tag(-0.5 - x, 1))\nYoung modulus = "
      "2 + x*y\nPoisson ratio = 0.2 + 0.1*x\n"
      "Exact solution = sin(x + y), x * cos(y)\nClamped tags = 1\nRefinements = ";
    BOOST_TEST(std::log2(Solved(disc + "0")["l2_error"] / Solved(disc + "2")["l2_error"]) / 2 >
               2.8);
  }

  BOOST_AUTO_TEST_CASE(missing_supports_are_named)
  {
    BOOST_TEST(Solved(block + "Pressure = 2: 1").ends_with(2, "nothing holds it"));
    BOOST_TEST(Solved(block + "Dirichlet data = 1: 0, free, 0; 2: 0, free, 0")
                 .ends_with(2, "1, 0). It needs more support"));
    const std::string plane =
      "Equation = elasticity\nYoung modulus = 1\nPoisson ratio = 0.3\nRefinements = 0\n";
    BOOST_TEST(
      Solved(plane + "Level set = hypot(x, y) - 1\nSliding tags = 0").ends_with(2, "let it turn"));
    const std::string two = plane + "Level set = min(tag(hypot(x, y) - 1, 1), hypot(x - 2.001, y) "
                                    "- 1)\nClamped tags = 1\nRight-hand side = 0, 1";
    BOOST_TEST(Solved(two).ends_with(2, "volume 3.14, is loose"));
    BOOST_TEST(near(Solved(two + "\nDrop loose parts = true")["reactions/1/1"], -M_PI, 1e-5));
  }

  BOOST_AUTO_TEST_CASE(the_stress_at_a_tiny_hole_has_a_large_error)
  {
    const std::string plate =
      "Equation = elasticity\nTags = 1: x < -49.999 || y < -49.999; 2: x > 49.999\nSliding tags = "
      "1\nYoung modulus = 1\nPoisson ratio = 0\n"
      "Level set = max(abs(x) - 50, abs(y) - 50, 0.2 - hypot(x - 14.1, y - 3.7)";
    const Solved flat(plate + ")\nTraction = 2: (1, 0)\nProbes = 14.1, 3.9; -30, 20"),
      thick(plate + ", abs(z) - 5)\nTraction = 2: 1, 0, 0\nProbes = 14.1, 3.9, 1\nRefinements = "
                    "0\nDirichlet data = 0: free, free, 0");
    BOOST_TEST(
      (flat.gives("probes/0/stress", "/0/0", 3, 1) && flat["errors/probes/1/stress"] < 0.01));
    BOOST_TEST(thick.gives("probes/0/stress", "/0/0", 3, 1));
  }

  BOOST_AUTO_TEST_CASE(a_probe_on_an_interface_is_in_the_shape)
  {
    const Solved layers("Equation = elasticity\nLevel set = y - 0.1 - 0.2\nLower corner = 0, "
                        "0\nUpper corner = 1, 1\nYoung modulus = 5\nPoisson ratio = 0\n"
                        "Outside Young modulus = 1\nOutside Poisson ratio = 0\nDirichlet data = x, "
                        "0\nProbes = 0.5, 0.3; 0.5, 0.3 + 1e-15; 0.5, 0.301\nRefinements = 0");
    BOOST_TEST((near(layers["probes/0/stress/0/0"], 5, 1e-6) &&
                near(layers["probes/1/stress/0/0"], 5, 1e-6) &&
                near(layers["probes/2/stress/0/0"], 1, 1e-6)));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
