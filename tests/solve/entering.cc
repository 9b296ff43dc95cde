// What isoquad-solve makes of files as people write them, and of several ranks.
#include "support/solver.h"

namespace tests
{
  BOOST_AUTO_TEST_SUITE(entering)

  BOOST_AUTO_TEST_CASE(files_as_people_save_them)
  {
    const std::string text = "set Level set = x^2 + y^2 - r^2\nset Constants = a: 4, r: a/5\nset "
                             "Right-hand side = 1\nset Degrees = 2\nset Refinements = 0\n";
    std::string wide = "\xFF\xFE";
    for (const char c : text)
      wide += {c, '\0'};
    for (const std::string &saved :
         {text, wide, "\ufeff" + boost::replace_all_copy(text, "\n", "  \r\n"),
          boost::replace_all_copy(text, "\n", "\r"),
          boost::replace_all_copy(text, "x^2 + y^2 -", "x**2\u00a0+ y**2 \u2212")})
      BOOST_TEST(near(Solved("", {{"own.prm", saved}})["integral"], M_PI * 0.4096 / 8, 1e-8));
  }

  BOOST_AUTO_TEST_CASE(bad_entries_are_named)
  {
    for (const auto &[entries, words] :
         {std::pair("Dirichlet data = 2x", "'Dirichlet data': Bad formula at position 2"),
          {"Degres = 1", "Line 4 sets 'Degres', which is no entry. Did you mean 'Degrees'?"},
          {"Young's modulus = 1", "Did you mean 'Young modulus'?"},
          {"Young modulus = 1", "no effect with 'Equation = heat'"},
          {"Threshold = 1", "no effect without 'Image'"},
          {"Equation = elasticity\nYoung modulus = 1\nPoisson ratio = 0,3",
           "Write decimals with a point"},
          {"Equation = elasticity\nYoung modulus = 1\nPoisson ratio = 0.5", "below 0.5"},
          {"Conductivity = x", "must be positive"},
          {"Upper corner = 1, 1, 1", "two coordinates each"},
          {"Level set = 1", "empty"},
          {"Level set = -1", "no boundary with Dirichlet data"},
          {"Tags = 1: x > 1.1", "The tag 1 of 'Tags' picks nothing"},
          {"Tags = 1: x", "neither true nor false"},
          {"Neumann tags = 7", "The tag 7 of 'Neumann tags' picks nothing"},
          {"Heat flux = 0: 5\nHeat flux = 1: 6", "'Heat flux' is set twice"},
          {"Tags = 1: x < 0, 2: x > 0", "semicolons between tags"},
          {"Constants = x: 3", "'Constants'"},
          {"Heat flux = 5", "must start with a tag"},
          {"Heat flux = 0: 5\nDirichlet data = 0: 1", "exclude each other"},
          {"Probes = 0, 0; 1.01, 0", "(1.01, 0) lies outside"},
          {"Cells a side = 100000", "GB of memory"},
          {"Output = none/u.vtu", "Cannot write"},
          {"Output = own.prm", "a file that is read"}})
      BOOST_TEST(Solved("Level set = x^2 + y^2 - 1\n" + std::string(entries)).ends_with(2, words));
  }

  BOOST_AUTO_TEST_CASE(ranks_agree, *boost::unit_test::enable_if<HAS_RANKS>())
  {
    const std::string small = "Cells a side = 8\nRefinements = 0\nOutput = u.vtu";
    for (const auto &[file, figure, more] :
         {std::tuple("checks/membrane", "probes/0/stress/1/1", "\nAccuracy ="),
          {"checks/discs", "effective/0/0", ""},
          {"checks/drag", "effective/0/0", ""},
          {"flow/flow", "reactions/3/0", ""},
          {"porous/porous", "effective/0/1", ""}})
      {
        const std::string path = EXAMPLES "/" + std::string(file) + ".prm";
        const Solved one = Solved::from_file(path, small + more),
                     three = Solved::from_file(path, small + more, 3);
        BOOST_TEST(near(three[figure], one[figure], 1e-6 * std::abs(one[figure])), file);
        BOOST_TEST((three.file("u.vtu").find("</VTKFile>") != std::string::npos));
      }
    BOOST_TEST(
      Solved("Level set = x^2 + y^2 - 1\nTags = 1: x > 2", {}, 2).ends_with(2, "picks nothing"));
    // Only one rank meets this.
    BOOST_TEST(Solved("Level set = x^2 + sqrt(y + 0.9) - 1\nLower corner = -1, -1", {}, 2)
                 .ends_with(2, "level set"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
