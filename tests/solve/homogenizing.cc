// Effective properties in isoquad-solve.
#include "support/solver.h"

namespace tests
{
  namespace
  {
    const std::string cell =
      "Homogenize = true\nLower corner = 0, 0\nUpper corner = 1, 1\nRefinements = 0\n";
  } // namespace

  BOOST_AUTO_TEST_SUITE(homogenizing)

  BOOST_AUTO_TEST_CASE(layers_have_their_means)
  {
    // Slanted layers repeat with the box. Along them the mean is arithmetic, and across harmonic.
    const Solved slanted(
      cell + "Level set = sin(2*pi*(x + y))\nConductivity = 9\nOutside conductivity = 1");
    BOOST_TEST((near(slanted["effective/0/0"], (5 + 1.8) / 2, 1e-7) &&
                near(slanted["effective/0/1"], (1.8 - 5) / 2, 1e-7)));
    const Solved two(cell + "Level set = x - 0.3\nConductivity = 9\nOutside conductivity = 1");
    BOOST_TEST(two.ends_with(0, "mirrored"));
    BOOST_TEST((near(two["effective/0/0"], 1 / (0.3 / 9 + 0.7), 1e-7) &&
                near(two["effective/1/1"], 3.4, 1e-7)));
    BOOST_TEST(
      Solved(cell + "Level set = x - 0.3\nSample = periodic").ends_with(2, "Move the box"));
    const Solved wall(cell + "Level set = 0.005 - abs(x - 0.513)");
    BOOST_TEST((near(wall["effective/0/0"], 0, 1e-9) && near(wall["effective/1/1"], 0.99, 1e-9)));
    BOOST_TEST(
      near(Solved(cell + "Equation = stokes\nLevel set = abs(y - 0.47) - 0.2")["effective/0/0"],
           std::pow(0.4, 3) / 12, 1e-9));
  }

  BOOST_AUTO_TEST_CASE(backus_stiffness_of_layers)
  {
    // Lame's parameters are 4 and 4 in a share of 0.3, and 0 and 0.5 in the rest.
    for (const std::string layer : {"z - 0.3", "abs(z - 0.4) - 0.15"})
      {
        const Solved stack(
          "Equation = elasticity\nHomogenize = true\nLower corner = 0, 0, 0\nUpper corner = 1, 1, "
          "1\nCells a side = 3\nRefinements = 0\nDegrees = 1\n"
          "Young modulus = 10\nPoisson ratio = 0.25\nOutside Young modulus = 1\nOutside Poisson "
          "ratio = 0\nOutput = u.vtu\nLevel set = " +
          layer);
        const double across = 1 / (0.3 / 12 + 0.7);
        BOOST_TEST((near(stack["effective/2/2"], across, 1e-7) &&
                    near(stack["effective/0/2"], 0.1 * across, 1e-7)));
        BOOST_TEST((near(stack["effective/3/3"], 1 / (0.3 / 4 + 1.4), 1e-7) &&
                    near(stack["effective/5/5"], 1.55, 1e-7)));
        BOOST_TEST((stack.file("u.vtu").find("stress_yz") != std::string::npos));
      }
  }

  BOOST_AUTO_TEST_CASE(a_mirrored_sample_is_a_quarter_of_a_periodic_one)
  {
    for (const std::string equation :
         {"heat", "stokes", "elasticity\nYoung modulus = 1\nPoisson ratio = 0.3"})
      {
        // It has a hole with an island in it.
        const std::string shape = "\nLevel set = min(0.3 - hypot(abs(x) - 0.2, abs(y) - 0.6), "
                                  "hypot(abs(x) - 0.2, abs(y) - 0.6) - 0.11)\nHomogenize = true\n"
                                  "Upper corner = 1, 1\nRefinements = 0\nDegrees = 2\nEquation = " +
                                  equation;
        const Solved quarter("Lower corner = 0, 0\nCells a side = 16" + shape),
          whole("Lower corner = -1, -1\nCells a side = 32" + shape);
        BOOST_TEST((quarter.ends_with(0, "mirrored") && whole.json["notes"].empty()));
        for (std::size_t i = 0; i < whole.json["effective"].size(); ++i)
          for (const std::string &entry :
               {"effective/0/" + std::to_string(i),
                "effective/" + std::to_string(i) + "/" + std::to_string(i)})
            BOOST_TEST(near(quarter[entry], whole[entry], 1e-3 * whole["effective/1/1"]),
                       equation << entry);
      }
  }

  BOOST_AUTO_TEST_CASE(balls_and_solids_repeat_with_the_box)
  {
    // Sangani and Acrivos give the drag 102.9 for discs with the solid share 0.3.
    const Solved discs(cell +
                         "Equation = stokes\nBalls = b.csv\nComplement = true\nCells a side = 32",
                       {{"b.csv", "x,y,r\n0.1,0.95,0.309019362\n"}});
    BOOST_TEST(near(1 / discs["effective/1/1"], 102.9, 0.1));
    const Solved frame(
      "Homogenize = true\nSolid = s.wkt\nDegrees = 2",
      {{"s.wkt",
        "POLYGON((0 0, 2 0, 2 2, 0 2, 0 0), (0.5 0.5, 1.5 0.5, 1.5 1.5, 0.5 1.5, 0.5 0.5))"}});
    // Obnosov's value for insulating squares with the share 1/4.
    BOOST_TEST(frame.gives("effective", "/0/0", 1 / std::sqrt(3.), 2e-3));
  }

  BOOST_AUTO_TEST_CASE(periods_that_end_on_the_box)
  {
    // Keller's value for a checkerboard is the geometric mean.
    const std::string board =
      "Homogenize = true\nLower corner = 0, 0\nUpper corner = 1, 1\nOutside conductivity = 1\n"
      "Level set = sin(2*pi*x) * sin(2*pi*y)\n";
    BOOST_TEST(Solved(board + "Conductivity = 3\nSample = periodic")
                 .gives("effective", "/0/0", std::sqrt(3.), 0.01));
    BOOST_TEST(
      Solved(board + "Conductivity = 100\nSample = mirrored").gives("effective", "/0/0", 10, 0.05));
    // Stripes along a diagonal fill half of this image, and conduct along that alone.
    std::string stripes;
    for (unsigned int i = 0; i < 16 * 16; ++i)
      stripes += (i % 16 + i / 16) % 16 < 8 ? 'a' : 'b';
    const Solved image("Homogenize = true\nImage = a.raw\nRaw shape = 16, 16\nLabel = 97",
                       {{"a.raw", stripes}});
    BOOST_TEST((near(image["effective/0/0"], 0.25, 0.01) &&
                near(image["effective/0/1"], -image["effective/0/0"], 1e-7)),
               image.log);
  }

  BOOST_AUTO_TEST_CASE(a_high_contrast_keeps_its_digits)
  {
    const std::string disc = cell + "Level set = hypot(x - 0.5, y - 0.5) - 0.4\nDegrees = "
                                    "2\nOutside conductivity = 1\nConductivity = ";
    const Solved high(disc + "1e6"), higher(disc + "1e9"), extreme(disc + "1e17");
    BOOST_TEST((near(higher["effective/0/0"], high["effective/0/0"], 1e-4) &&
                higher["error_estimate"] < 0.01));
    BOOST_TEST((extreme.status == 3 || extreme["error_estimate"] > 1));
  }

  BOOST_AUTO_TEST_CASE(an_oblique_scan_conducts_along_its_layers)
  {
    const Solved scan(
      "Homogenize = true\nImage = a.nrrd\nThreshold = 109.5\nRefinements = 0",
      {{"a.nrrd", "NRRD0004\ntype: uint8\ndimension: 2\nspace dimension: 2\nsizes: 3 4\nspace "
                  "directions: (0.6,0.8) (-0.8,0.6)\nencoding: raw\n\naaaaaazzzzzz"}});
    BOOST_TEST((near(scan["effective/0/0"], 0.5 * 0.36, 1e-7) &&
                near(scan["effective/0/1"], 0.5 * 0.48, 1e-7)));
  }

  BOOST_AUTO_TEST_CASE(on_a_scan_the_estimate_covers_further_refinement)
  {
    for (unsigned int seed = 0; seed < n_seeds(2); ++seed)
      {
        const auto run = [&](const unsigned int cells) {
          return Solved(
            std::string(
              "Homogenize = true\nImage = a.raw\nRaw shape = 17, 17, 17\nRefinements = 0\n") +
              (seed % 2 == 0 ? "Label = 0"
                             : "Label = 85\nConductivity = 10\nOutside conductivity = 1") +
              "\nCells a side = " + std::to_string(cells),
            {{"a.raw", random_phases(17, seed)}});
        };
        const Solved finest = run(40);
        for (const unsigned int cells : {4, 8, 16})
          {
            const Solved coarse = run(cells);
            for (const std::string entry : {"/0/0", "/1/1", "/2/2"})
              BOOST_TEST(coarse.gives("effective", entry, finest["effective" + entry], 10),
                         cells << " cells, seed " << seed);
          }
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
