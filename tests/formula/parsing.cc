#include "support/core.h"

namespace tests
{
  BOOST_AUTO_TEST_SUITE(parsing)

  BOOST_AUTO_TEST_CASE(precedence_and_conventions)
  {
    const std::vector<std::pair<std::string, double>> at_three = {{"-x^2", -9},
                                                                  {"2^3^2", 512},
                                                                  {"2^-1", 0.5},
                                                                  {"(-x)^3", -27},
                                                                  {"0^0", 1},
                                                                  {"2*-x", -6},
                                                                  {"x--x", 6},
                                                                  {"if(0.4, 1, 2)", 2},
                                                                  {"if(0.5, 1, 2)", 1},
                                                                  {"0.4 ? 1 : 2", 1},
                                                                  {"0 ? 1 : 0 ? 2 : 3", 3},
                                                                  {"1|0&0", 1},
                                                                  {"3>2>1", 0},
                                                                  {"min(x)", 3},
                                                                  {"avg(1, 2, x)", 2},
                                                                  {"int(-2.5)", -3},
                                                                  {"rint(-2.5)", -2},
                                                                  {"sign(x - 3)", 0},
                                                                  {"1.e2 + .5 + 5.", 105.5},
                                                                  {"_pi", pi},
                                                                  {"-x % 2", 1},
                                                                  {"mod(x, -2)", -1},
                                                                  {"1 + 7 % x * 2", 3},
                                                                  {"fract(-x/4)", 0.25},
                                                                  {"clamp(x, 0, 2)", 2},
                                                                  {"hypot(x, 4, 12)", 13},
                                                                  {"cbrt(x - 11)", -2}};
    for (const auto &[formula, value] : at_three)
      BOOST_TEST(evaluate(parse_formula(formula, 1), {3, 0, 0}, 0) == value, formula);
  }

  BOOST_AUTO_TEST_CASE(other_spellings)
  {
    BOOST_TEST(evaluate(parse_formula("\ufeff x**2\u00a0\u2212 2\u00d7y\r\n", 2), {3, 1, 0}, 0) ==
               7);
    BOOST_TEST(evaluate(parse_formula("a*u + v*s", 2, "u, v, s", {{"a", 2}}), {3, 5, 0}, 10) == 56);
  }

  BOOST_AUTO_TEST_CASE(errors_give_the_position_and_the_cause)
  {
    const std::vector<std::pair<std::string, std::string>> errors = {
      {"2x", "position 2: an operator is missing"},
      {"sqr(x)", "the nearest is 'sqrt'"},
      {"arctan(x)", "write 'atan'"},
      {"xy", "as in x*y"},
      {"x + PI", "position 5: unknown name 'PI'; names are case-sensitive, write 'pi'"},
      {"(x + 1", "position 7: the formula ends where ')'"},
      {"", "the formula ends"},
      {"x = 5", "assignment"},
      {"0,5*x", "decimals take a point"},
      {"sin(x, y)", "takes 1 argument, not 2"},
      {"min()", "at least 1"},
      {"rand()", "no enclosure"},
      {"z", "the variables are x, y"},
      {"1e999", "range of a double"},
      {"x\u00b2", "x^2"},
      {"tag(x, y)", "constant whole number"},
      {"sin x", "needs '('"}};
    for (const auto &error : errors)
      BOOST_TEST(refuses([&] { parse_formula(error.first, 2); }, error.second));
    BOOST_TEST(refuses([] { parse_formula("x", 2, "x"); }, "must name 2 coordinates"));
    BOOST_TEST(refuses([] { parse_formula("x", 1, "", {{"x", 1}}); }, "given to two"));
  }

  BOOST_AUTO_TEST_CASE(names_that_function_parser_leaves_free_stay_free)
  {
    BOOST_TEST(evaluate(parse_formula("mod(mod, clamp)", 1, "mod", {{"clamp", 2}}), {3, 0, 0}, 0) ==
               1);
    BOOST_TEST(refuses([] { parse_formula("x", 1, "", {{"sin", 1}}); }, "cannot name"));
    BOOST_TEST(refuses(
      [] {
        parse_formula("raduis", 1, "", {{"radius", 1}});
      },
      "the nearest is 'radius'"));
  }

  BOOST_AUTO_TEST_CASE(limits_on_size)
  {
    const auto nested = [](const std::size_t n) {
      return std::string(n, '(') + "x" + std::string(n, ')');
    };
    BOOST_TEST(parse_formula(nested(max_nesting), 1).size() == 1);
    BOOST_TEST(refuses([&] { parse_formula(nested(100'000), 1); }, "nesting exceeds"));
    BOOST_TEST(
      refuses([&] { parse_formula(std::string(100'000, '-') + "x", 1); }, "nesting exceeds"));
    BOOST_TEST(refuses([] { parse_formula(std::string(max_formula_length + 1, ' '), 1); },
                       "the limit is 1000000"));
    std::string sum = "x";
    for (std::size_t i = 0; i < max_formula_steps; ++i)
      sum += "+x";
    BOOST_TEST(refuses([&] { parse_formula(sum, 1); }, "operations; the limit"));
  }

  BOOST_AUTO_TEST_CASE(long_chains_need_no_deep_recursion)
  {
    std::string chain = "0";
    for (unsigned int i = 0; i < 20'000; ++i)
      chain += "+(x<0.5)";
    BOOST_TEST(
      near(Run("y - 0.25 - 1e-5*(" + chain + ")", cube(2, 0, 1)).go(1, 2).volume, 0.35, 1e-12));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
