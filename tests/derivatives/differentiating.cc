#include "sources/formula/formula_primitive.h"
#include "support/core.h"
#include "totals/grid_derivatives.h"

namespace tests
{
  namespace
  {
    /** By the constant a, on [-1, 1]^dim. */
    GridDerivatives
    derivatives_of(const std::string &formula,
                   const double a,
                   const unsigned int dim,
                   const std::size_t cells)
    {
      const auto parsed =
        std::make_shared<const Formula>(parse_formula(formula, dim, "", {{"a", a}}));
      const auto model = formula_tree(parsed);
      const AdditionalQGeneratorData options;
      return differentiate_grid(
        {&options, model->shape().get(), &gauss_rule(3), nullptr, dim, infinity, infinity, false},
        Grid(cube(dim, -1, 1), dim, cells, 1000), model, parsed.get(), nullptr, {"a"}, 1);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(differentiating)

  // At a = 0.5 the grids put faces, edges and corners into the walls of cells.
  BOOST_AUTO_TEST_CASE(closed_forms)
  {
    struct Case
    {
      std::string formula;
      unsigned int dim;
      double volume, surface;
    };

    const double root = std::sqrt(2.), a = 0.5, half_angle = std::acos(0.2 / a);
    const std::vector<Case> cases = {
      {"abs(x) - a", 1, 2, 0},
      {"x^2 + y^2 - a^2", 2, 2 * pi * a, 2 * pi},
      {"if(x^2 + y^2 < a^2, -1, 1)", 2, 2 * pi * a, 2 * pi},
      {"(hypot(x, y) - a)^3", 2, 2 * pi * a, 2 * pi},
      {"floor(hypot(x, y)/a) - 0.5", 2, 2 * pi * a, 2 * pi},
      {"max(abs(x), abs(y)) - a", 2, 8 * a, 8},
      {"abs(x) + abs(y) - a", 2, 4 * a, 4 * root},
      {"x + y - a", 2, 2 - a, -root},
      {"y - a*x", 2, 0, 2 * a / std::hypot(1, a)},
      {"(abs(x) + 0.2)^2 + y^2 - a^2", 2, 4 * half_angle * a,
       4 * half_angle + 0.8 / (a * std::sin(half_angle))},
      {"x^2 + y^2 + z^2 - a^2", 3, 4 * pi * a * a, 8 * pi * a},
      {"max(abs(x), abs(y), abs(z)) - a", 3, 24 * a * a, 48 * a},
      {"abs(x) + abs(y) + abs(z) - a", 3, 4 * a * a, 8 * std::sqrt(3.) * a},
      {"max(x^2 + y^2 - a^2, abs(z) - 0.5)", 3, 2 * pi * a, 2 * pi + 4 * pi * a},
      {"(abs(x) + 0.2)^2 + y^2 + z^2 - a^2", 3, 4 * pi * a * (a - 0.2), 4 * pi * (2 * a - 0.2)},
      {"hypot(max(abs(x) - a, 0), y, z) - 0.3", 3, 0.18 * pi, 1.2 * pi},
      {"z - a*x", 3, 0, 4 * a / std::hypot(1, a)}};
    for (const Case &one : cases)
      for (const std::size_t cells : {3, 4})
        {
          BOOST_TEST_INFO_SCOPE(one.formula << " on " << cells);
          const GridDerivatives found = derivatives_of(one.formula, a, one.dim, cells);
          BOOST_TEST((found.certified && !found.is_one_sided), found.message);
          BOOST_TEST(near(found.values[0].volume, one.volume, 1e-8));
          BOOST_TEST(near(found.values[0].surface, one.surface, 1e-8));
        }
  }

  BOOST_AUTO_TEST_CASE(random_booleans_agree_with_differences)
  {
    for (unsigned int seed = 0; seed < n_seeds(16); ++seed)
      {
        Random random(seed);
        const unsigned int dim = seed % 4 == 3 ? 3 : 2;
        const auto number = [&](const double lo, const double hi) {
          const double value = random.between(lo, hi);
          return "(" + text(value) + " + a*" + text(random.between(-1, 1)) + ")";
        };
        const auto part = [&] {
          const bool is_round = random.below(3) > 0;
          std::string sum = is_round ? "-" + number(0.2, 0.9) : number(-0.3, 0.3);
          for (unsigned int i = 0; i < dim; ++i)
            {
              const std::string term = number(-0.6, 0.6);
              sum +=
                is_round ? " + (" + term + " - " + "xyz"[i] + ")^2" : " + " + term + "*" + "xyz"[i];
            }
          return sum;
        };
        std::string formula = part();
        for (unsigned int i = 0; i < 2; ++i)
          {
            const std::string other = part();
            formula.insert(0, (random.below(2) == 0 ? "min((" : "max(-(") + other + "), ");
            formula.push_back(')');
          }
        BOOST_TEST_INFO_SCOPE("seed " << seed << ": " << formula);
        const std::size_t cells = 1 + random.below(3);
        const auto totals = [&](const double a) {
          return Run(make_shape(parse_formula(formula, dim, "", {{"a", a}})), cube(dim, -1, 1))
            .go(cells, 12);
        };
        constexpr double step = 2e-6;
        const Totals above = totals(step), below = totals(-step);
        const GridDerivatives found = derivatives_of(formula, 0, dim, cells);
        const double surface = found.values[0].surface;
        BOOST_TEST(found.certified, found.message);
        BOOST_TEST(near(found.values[0].volume, (above.volume - below.volume) / (2 * step), 1e-5));
        BOOST_TEST(near(surface, (above.surface - below.surface) / (2 * step),
                        1e-5 * (1 + surface * surface)));
      }
  }

  BOOST_AUTO_TEST_CASE(far_from_the_origin)
  {
    const auto parsed = std::make_shared<const Formula>(
      parse_formula("max(hypot(x - 1e6, y - 1e6) - a, y - 1e6)", 2, "", {{"a", 0.6}}));
    const auto model = formula_tree(parsed);
    const AdditionalQGeneratorData options;
    const GridDerivatives found = differentiate_grid(
      {&options, model->shape().get(), &gauss_rule(3), nullptr, 2, infinity, infinity, false},
      Grid(cube(2, 1e6 - 1, 1e6 + 1), 2, 1, 1), model, parsed.get(), nullptr, {"a"}, 1);
    BOOST_TEST((found.certified && near(found.values[0].surface, pi + 2, 1e-5)),
               found.values[0].surface << found.message);
  }

  BOOST_AUTO_TEST_CASE(doubts_are_told)
  {
    // Two tops in one plane, of which one moves; and a side in a face of the box.
    BOOST_TEST(
      derivatives_of("min(max(abs(x) - 0.6, y - a), max(abs(x) - 0.3, y - 0.5))", 0.5, 2, 3)
        .is_one_sided);
    BOOST_TEST(
      !derivatives_of("min(max(abs(x) - 0.6, y - a), max(abs(x) - 0.3, 2*y - 2*a))", 0.5, 2, 3)
         .is_one_sided);
    BOOST_TEST(derivatives_of("hypot(x, y) - 0.5 - abs(a)", 0, 2, 3).is_one_sided);
    BOOST_TEST(derivatives_of("abs(x) + abs(y) - a", 1, 2, 3).is_one_sided);
    const GridDerivatives flush = derivatives_of("x - a", 1, 2, 2);
    BOOST_TEST((flush.is_one_sided && near(flush.values[0].volume, 2, 1e-12)));
    const GridDerivatives steep = derivatives_of("x - sqrt(a)", 0, 2, 3);
    BOOST_TEST((!steep.certified && steep.message.find("no finite speed") != std::string::npos));
    BOOST_TEST(
      !derivatives_of("min(x^2 + y^2 - a^2, (x - 0.75)^2 + y^2 - 0.0625)", 0.5, 2, 3).certified);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
