// The checks of the manual, at a small size, and the other parameter files that come with it.
#include "support/solver.h"

namespace tests
{
  BOOST_AUTO_TEST_SUITE(published)

  BOOST_AUTO_TEST_CASE(nafems_le1_and_le10)
  {
    const Solved membrane = Solved::from_file(EXAMPLES "/checks/membrane.prm", "Accuracy = 0.01");
    BOOST_TEST((membrane.status == 0 && membrane["error_estimate"] < 0.01));
    BOOST_TEST(membrane.gives("probes/0/stress", "/1/1", 92.7, 0.005));
    // The pull of 10 MPa acts on the projections of the rim.
    BOOST_TEST(near(membrane["reactions/2/1"], -32.5, 1e-7));
    const Solved plate = Solved::from_file(EXAMPLES "/checks/thick_plate.prm",
                                           "Cells a side = 24\nRefinements = 0\nOutput =");
    BOOST_TEST(plate.gives("probes/0/stress", "/1/1", -5.38, 0.03));
    BOOST_TEST(near(plate["reactions/4/2"], M_PI / 4 * (3.25 * 2.75 - 2), 1e-6));
  }

  BOOST_AUTO_TEST_CASE(howlands_hole)
  {
    BOOST_TEST(Solved::from_file(EXAMPLES "/checks/hole.prm", "Refinements = 2\nOutput =")
                 .gives("probes/0/stress", "/0/0", 3.14, 0.01));
  }

  BOOST_AUTO_TEST_CASE(arrays_of_discs_and_spheres)
  {
    const double t = -51. / 49, f = 0.5,
                 discs =
                   1 -
                   2 * f /
                     (t + f - 0.305827 * t * std::pow(f, 4) / (t * t - 1.402958 * std::pow(f, 8)) -
                      0.013362 * std::pow(f, 8) / t);
    BOOST_TEST(near(Solved::from_file(EXAMPLES "/checks/discs.prm")["effective/1/1"], discs, 2e-4));
    const Solved spheres = Solved::from_file(EXAMPLES "/checks/spheres.prm", "Refinements = 0");
    BOOST_TEST(
      near(spheres["effective/2/2"], 1 - 0.9 / (2.3 - 0.9784 * std::pow(0.3, 10. / 3)), 2e-4));
    BOOST_TEST(near(spheres["volume_share"], 0.7, 1e-6));
  }

  BOOST_AUTO_TEST_CASE(zick_and_homsys_drag)
  {
    for (const auto &[share, drag] : {std::pair(0.216, 7.442), {0.45, 28.1}})
      {
        const Solved array =
          Solved::from_file(EXAMPLES "/checks/drag.prm",
                            "Refinements = 0\nConstants = share: " + std::to_string(share));
        BOOST_TEST(near(1 / (6 * M_PI * std::cbrt(share * 0.75 / M_PI) * array["effective/0/0"]),
                        drag, 0.005 * drag));
      }
  }

  BOOST_AUTO_TEST_CASE(the_examples_run)
  {
    const Solved bearing = Solved::from_file(EXAMPLES "/elasticity/elasticity.prm",
                                             "Cells a side = 12\nRefinements = 0");
    BOOST_TEST(near(bearing["reactions/1/2"] / bearing["reactions/1/0"], -2, 1e-6));
    BOOST_TEST((bearing.file("elasticity.vtu").find("von_mises") != std::string::npos));
    // No medium conducts better than straight tubes of its porosity.
    const Solved pores = Solved::from_file(EXAMPLES "/porous/porous.prm", "Refinements = 0");
    BOOST_TEST((pores["effective/0/0"] > 0 && pores["effective/0/0"] < pores["volume_share"] &&
                pores.json["notes"].empty()));
    BOOST_TEST(near(Solved::from_file(EXAMPLES "/flow/flow.prm", "Refinements = 0")["inflows/2"],
                    -0.41 * 2 / 3, 1e-7));
  }

  BOOST_AUTO_TEST_CASE(files_of_earlier_releases_run)
  {
    BOOST_TEST(
      Solved::from_file(TEST_DATA "/release_1/flower.prm").ends_with(0, "Wrote flower.vtu"));
    const Solved bearing = Solved::from_file(TEST_DATA "/release_2/bearing.prm");
    BOOST_TEST(bearing.ends_with(0, "Wrote bearing.vtu"));
    BOOST_TEST((bearing["integral"] > 20 * bearing["volume"] &&
                bearing["integral"] < 80 * bearing["volume"]));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
