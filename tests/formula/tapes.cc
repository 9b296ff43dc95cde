#include "support/core.h"

namespace tests
{
  namespace
  {
    std::string
    random_formula(Random &random, const unsigned int depth)
    {
      if (depth == 0)
        return random.below(4) == 0 ? text(random.between(-2, 2))
                                    : std::string(1, "xyz"[random.below(3)]);
      const std::string a = random_formula(random, depth - 1),
                        b = random_formula(random, random.below(depth));
      switch (random.below(4))
        {
          case 0:
            return std::string(traits(static_cast<Elementary>(random.below(n_elementary))).name) +
                   "(" + a + ")";
          case 1:
            return std::array{"sqrt(", "abs(", "-(", "floor(", "sec("}[random.below(5)] + a + ")^" +
                   std::array{"1", "2", "3", "-1", "1.5"}[random.below(5)];
          case 2:
            return std::array{"min(", "max(", "atan2(", "pow(", "if(x > y, "}[random.below(5)] + a +
                   ", " + b + ")";
          default: return "(" + a + ")" + "+-*/"[random.below(4)] + "(" + b + ")";
        }
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(tapes)

  BOOST_AUTO_TEST_CASE(enclosures_hold_values_and_differences)
  {
    Workspace workspace;
    unsigned int n_smooth = 0;
    for (unsigned int seed = 0; seed < n_seeds(4000); ++seed)
      {
        Random random(seed);
        const std::string source = random_formula(random, 1 + seed % 4);
        const Formula formula = parse_formula(source, 3);
        const std::unique_ptr<const Surface> f = make_function(formula);
        const double size = random.scale(1e-3, 1);
        Box box;
        for (Interval &range : box)
          range = exactly(random.between(-1, 1)) + Interval{0, size};
        Enclosure enclosure = f->enclose(box, workspace);
        f->tighten(enclosure, box, workspace);
        const Vector x = sample_point(box, seed % 50);
        const double value = evaluate(formula, x, 0);
        BOOST_TEST_INFO_SCOPE(source << " at " << to_text(x, 3));
        if (std::isnan(value))
          BOOST_TEST(!enclosure.is_continuous());
        else if (std::isfinite(value) && enclosure.value.is_bounded())
          BOOST_TEST(enclosure.value.contains(value));
        if (enclosure.defects != 0 || !(enclosure.value.magnitude() < 1e6) ||
            !(enclosure.gradient[0].magnitude() < 1e3))
          continue;

        ++n_smooth;
        const auto difference = [&](const double lo, const double hi) {
          return (f->precise_value({hi, x[1], x[2]}, workspace) -
                  f->precise_value({lo, x[1], x[2]}, workspace)) /
                 (hi - lo);
        };
        const double rounding = 1e-14 * (1 + enclosure.value.magnitude()) / size;
        BOOST_TEST((enclosure.gradient[0] + Interval{-rounding, rounding})
                     .contains(difference(box[0].lo, box[0].hi)));
        BOOST_TEST(near(f->sample(x, workspace).gradient[0],
                        difference(x[0] - 1e-6 * size, x[0] + 1e-6 * size),
                        1e-6 * (1 + enclosure.gradient[0].magnitude()) + 1e6 * rounding));
      }
    BOOST_TEST(n_smooth > 1000);
  }

  BOOST_AUTO_TEST_CASE(the_enclosure_is_of_second_order)
  {
    // The function rises from 0 with slope 1, so its range on [0, h] is h + O(h^2) wide.
    const std::unique_ptr<const Surface> f =
      make_function(parse_formula("5*sin(x) - 4*x*exp(x)", 1));
    Workspace workspace;
    for (const double h : {1e-2, 1e-4, 1e-6})
      {
        Enclosure enclosure = f->enclose(cube(1, 0, h), workspace);
        f->tighten(enclosure, cube(1, 0, h), workspace);
        BOOST_TEST(near(enclosure.value.width(), h, 10 * h * h));
      }
  }

  BOOST_AUTO_TEST_CASE(the_region_is_where_the_formula_is_negative)
  {
    Workspace workspace;
    for (unsigned int seed = 0; seed < n_seeds(3000); ++seed)
      {
        Random random(seed);
        const std::string source = random_formula(random, 1 + seed % 4) + "-" +
                                   text(seed % 3 == 0 ? 0 : random.between(-1, 1));
        const Formula formula = parse_formula(source, 3);
        const std::shared_ptr<const Shape> shape = make_shape(formula);
        for (unsigned int index = 0; index < 8; ++index)
          if (const Vector x = sample_point(cube(3, -1, 1), index);
              std::abs(evaluate(formula, x, 0)) > 1e-9 &&
              shape->whole->enclose(box_at(x), workspace).defects == 0)
            BOOST_TEST(is_inside_at(shape->region[0], x, workspace) ==
                         (evaluate(formula, x, 0) < 0),
                       source << " at " << to_text(x, 3));
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
