// The example programs, as a user runs them.
#include "support/checks.h"
#include "support/scratch.h"

namespace tests
{
  namespace
  {
    /** Runs an example in a directory of its own. */
    struct Program
    {
      explicit Program(const std::string &command)
      {
        status = std::system(
          ("cd '" + scratch.path + "' && '" EXAMPLE_PROGRAMS "'/" + command + " > log 2>&1")
            .c_str());
        log = contents_of(scratch.path + "/log");
      }

      /** The rows of numbers under each line of words. */
      std::vector<std::vector<std::vector<double>>>
      tables() const
      {
        std::vector<std::vector<std::vector<double>>> result;
        std::istringstream lines(log);
        for (std::string line; std::getline(lines, line);)
          {
            std::istringstream words(line);
            const std::vector<double> row(std::istream_iterator<double>(words), {});
            if (line.find("cells a side") != std::string::npos)
              result.emplace_back();
            else if (!row.empty() && !result.empty())
              result.back().push_back(row);
          }
        return result;
      }

      /** Each table must converge one order faster than the one before, from 2. */
      void
      check_rates(const std::size_t n_degrees) const
      {
        BOOST_TEST_INFO_SCOPE(log);
        BOOST_REQUIRE((status == 0 && tables().size() == n_degrees));
        double rate = 1;
        for (const auto &rows : tables())
          BOOST_TEST(std::log2(rows.front().at(2) / rows.back().at(2)) /
                       static_cast<double>(rows.size() - 1) >
                     ++rate - 0.15);
      }

      bool
      says(const std::string &words) const
      {
        return log.find(words) != std::string::npos;
      }

      /** The number after these words at the start of a line. */
      double
      figure(const std::string &words) const
      {
        return std::stod(log.substr(log.find("\n" + words) + words.size() + 1));
      }

      Scratch scratch;
      int status;
      std::string log;
    };
  } // namespace

  BOOST_AUTO_TEST_SUITE(programs)

  BOOST_AUTO_TEST_CASE(all_converge_at_the_full_rate)
  {
    const Program annulus("poisson");
    annulus.check_rates(3);
    BOOST_TEST(contents_of(annulus.scratch.path + "/annulus.vtu").find("</VTKFile>") !=
               std::string::npos);
    Program("interface").check_rates(2);
  }

  BOOST_AUTO_TEST_CASE(refinement_restores_the_rate_at_a_corner)
  {
    // Degree 2 can make the error fall as 1 / unknowns. A uniform mesh gives the cube root of that.
    const Program program("matrix_free");
    BOOST_REQUIRE_MESSAGE(program.status == 0, program.log);
    const auto rows = program.tables().at(0);
    const std::vector<double> &first = rows.at(3), &last = rows.back();
    BOOST_TEST(std::log(first.at(2) / last.at(2)) / std::log(last[0] / first[0]) > 0.95,
               program.log);
    for (const std::vector<double> &row : rows)
      BOOST_TEST((row[1] <= 20 && row.at(3) > row[2] && row[3] < 10 * row[2]), program.log);
  }

  BOOST_AUTO_TEST_CASE(the_others_run)
  {
    BOOST_TEST(Program("area").says("area / pi      0.48000000"));
    BOOST_TEST(Program("paper").says("2.31e-03 / 0 / 24"));
  }

  BOOST_AUTO_TEST_CASE(heat_goes_round_the_slit_of_a_fork)
  {
    // It runs down one prong and up the other, each 0.3 wide and 1.3 long, and turns below them.
    const Program fork("fork");
    BOOST_REQUIRE_MESSAGE(fork.status == 0, fork.log);
    const double length = 0.3 / fork.figure("Space");
    BOOST_TEST((length > 2 * 1.3 && length < 2 * (1.3 + 0.3)), length);
    BOOST_TEST(fork.figure("DoFHandler") > 10 * fork.figure("Space"));
  }

  BOOST_AUTO_TEST_CASE(slivers_leave_the_condition_bounded)
  {
    const auto rows = Program("slivers").tables().at(0);
    BOOST_REQUIRE(rows.size() == 12);
    for (const std::vector<double> &row : rows)
      BOOST_TEST((row.at(1) < 1.1 * rows[2][1] && row.at(2) <= rows[0][2] &&
                  row.at(3) > 100 * std::max(row[1], row[2])));
  }

  BOOST_AUTO_TEST_CASE(a_cantilever_gets_stiffer)
  {
    const Program program("optimise 24 10");
    BOOST_REQUIRE_MESSAGE(program.status == 0, program.log);
    BOOST_TEST(near(program.figure("order of the Taylor remainder"), 2, 0.1));
    const auto rows = program.tables().at(0);
    BOOST_REQUIRE(rows.size() == 11);
    for (std::size_t step = 1; step < rows.size(); ++step)
      BOOST_TEST(
        (rows[step].at(1) < rows[step - 1][1] && near(rows[step].at(2), rows[0][2], 2e-6)));
    // The start has ten whole holes, and others that are open to the outside.
    BOOST_TEST(
      (rows[0].at(3) == 10 && rows.back()[1] < 0.8 * rows[0][1] && !program.says(" no\n")));
    BOOST_TEST(contents_of(program.scratch.path + "/optimise.pvd").find("optimise_010.vtu") !=
               std::string::npos);
  }

  BOOST_AUTO_TEST_CASE(the_tutorial_is_its_program)
  {
    const auto code_of = [](const std::string &path, bool is_code) {
      std::istringstream lines(contents_of(path));
      std::string code;
      for (std::string line; std::getline(lines, line);)
        if (line.rfind("```", 0) == 0)
          is_code = line == "```cpp";
        else if (is_code && line.rfind("//", 0) != 0)
          std::remove_copy(line.begin(), line.end(), std::back_inserter(code), ' ');
      return code;
    };
    BOOST_TEST(code_of(EXAMPLES_DIRECTORY "/../docs/tutorial.md", false) ==
               code_of(EXAMPLES_DIRECTORY "/tutorial/tutorial.cc", true));
    const Program program("tutorial");
    BOOST_REQUIRE_MESSAGE(program.status == 0, program.log);
    BOOST_TEST(
      near(program.figure("heat flow in the jacket"), 2 * std::acos(-1.) / std::acosh(1.55), 5e-3));
    BOOST_TEST((program.figure("heat flow in the bearing") > 0 &&
                contents_of(program.scratch.path + "/bearing.vtu").find("temperature") !=
                  std::string::npos));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
