#include "io/spline/spline_file.h"
#include "sources/spline/spline_source.h"
#include "support/core.h"

#include <boost/algorithm/string/replace.hpp>

namespace tests
{
  namespace
  {
    /** x^2 + y^2 - r^2 as a spline. The coefficients of x^2 are the mean products of two of the
     * inner knots. */
    TensorSpline
    round_spline(const unsigned int dim,
                 const unsigned int degree,
                 const double radius,
                 Random &random)
    {
      TensorSpline spline{dim, {}, {-radius * radius}};
      for (unsigned int axis = 0; axis < dim; ++axis)
        {
          std::vector<double> knots(degree + 1, -1);
          for (unsigned int i = 0; i < 3; ++i)
            knots.insert(knots.end(), 1 + random.below(degree), random.between(-1, 1));
          knots.insert(knots.end(), degree + 1, 1);
          std::sort(knots.begin(), knots.end());
          spline.axes[axis] = {degree, knots};
          std::vector<double> extended;
          for (const double before : spline.coefficients)
            for (std::size_t i = 0; i < spline.axes[axis].size(); ++i)
              {
                double sum = 0;
                for (std::size_t a = i + 1; a <= i + degree; ++a)
                  for (std::size_t b = i + 1; b < a; ++b)
                    sum += knots[a] * knots[b];
                extended.push_back(before + 2 * sum / (degree * (degree - 1)));
              }
          spline.coefficients = extended;
        }
      spline.check();
      return spline;
    }

    Run
    run_of(const TensorSpline &spline)
    {
      return {make_shape(std::make_shared<const TensorSpline>(spline)), spline.domain()};
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(splines)

  BOOST_AUTO_TEST_CASE(any_degree_and_knots)
  {
    Random random(1);
    for (const unsigned int degree : {2, 3, 5, 9})
      {
        Run run = run_of(round_spline(2, degree, 0.7, random));
        const Totals disc = run.go(1, 4, 1e-12, 1e-11);
        BOOST_TEST(near(disc.volume, 0.49 * pi, 1e-12));
        BOOST_TEST(near(disc.surface, 1.4 * pi, 1e-11));
        BOOST_TEST(run.report.certified);
      }
    BOOST_TEST(
      near(run_of(round_spline(3, 2, 0.6, random)).go(2, 4, 1e-9).volume, 0.288 * pi, 1e-9));
    BOOST_TEST(near(run_of(round_spline(2, 3, 1e-3, random)).go(1, 6).surface, 2e-3 * pi, 1e-8));
  }

  BOOST_AUTO_TEST_CASE(samples_of_a_cubic_give_it_back)
  {
    constexpr std::size_t n = 24;
    std::vector<double> samples;
    for (std::size_t index = 0; index < n * n * n; ++index)
      {
        const auto at = [&](const std::size_t stride) {
          return 2 * static_cast<double>(index / stride % n) / (n - 1) - 1;
        };
        samples.push_back(std::pow(at(n * n) / 0.8, 2) + std::pow(at(n) / 0.5, 2) +
                          std::pow(at(1) / 0.25, 2) - 1);
      }
    const TensorSpline spline = interpolate_samples(3, cube(3, -1, 1), {n, n, n}, samples, 3);
    BOOST_TEST(spline.coefficients.size() == samples.size());
    BOOST_TEST(near(spline.derivative({0.8, 0, 0}, {}), 0, 1e-13));
    BOOST_TEST(near(run_of(spline).go(1, 5).volume, 0.4 * pi / 3, 1e-7));
    BOOST_TEST(refuses(
      [&] {
        interpolate_samples(3, cube(3, -1, 1), {n, n, 2}, samples, 1);
      },
      "the sizes of the grid need"));
  }

  BOOST_AUTO_TEST_CASE(a_boundary_on_a_knot_counts_once)
  {
    const Totals half =
      run_of(
        parse_spline(
          R"({"degree": [1, 1], "knots": [[0, 0, 0.3, 1, 1], [0, 0, 1, 1]], "coefficients": [[-1, -1], [0, 0], [5, 5]]})"))
        .go(1, 2);
    BOOST_TEST(near(half.volume, 0.3, 1e-15));
    BOOST_TEST(near(half.surface, 1, 1e-15));
  }

  BOOST_AUTO_TEST_CASE(errors_name_the_field)
  {
    const std::string good =
      R"({"degree": [1, 1], "knots": [[0, 0, 1, 1], [0, 0, 2, 2]], "coefficients": [[-1, 3], [4, 5]]})";
    const std::vector<std::array<std::string, 3>> edits = {
      {"0, 2, 2", "2, 0, 2", "knots[1] is out of order"},
      {"[4, 5]", "[4]", "coefficients[1] has 1 entries"},
      {"3]", "NaN]", "in coefficients"},
      {"3]", "null]", "coefficients[0][1] must be a finite number"},
      {"3]", "1e999]", "in coefficients"},
      {"[1, 1],", "[1, 1.5],", "degree[1] is 1.5"},
      {"[1, 1],", "[1],", "knots has 2 entries"},
      {"\"knots\"", "\"knot\"", "knots is missing"},
      {"[0, 0, 1, 1]", "[0, 1]", "knots[0] has 2 entries"},
      {"}", ", \"degree\": 1}", "degree is given twice"}};
    for (const auto &edit : edits)
      BOOST_TEST(
        refuses([&] { parse_spline(boost::replace_first_copy(good, edit[0], edit[1])); }, edit[2]));
    BOOST_TEST(refuses([] { parse_spline(std::string(100'000, '[')); }, "nested too deeply"));
    BOOST_TEST(refuses([] { read_spline(TEST_DATA "/none.json"); }, "No such file"));
    BOOST_TEST(refuses([&] { Run(run_of(parse_spline(good)).shape, cube(2, 0, 2)).go(1, 2); },
                       "defined for x from 0 to 1"));
    BOOST_TEST(parse_spline("\ufeff " + boost::replace_all_copy(good, ", ", " ,\r\n\t") + "\r\n")
                 .coefficients == parse_spline(good).coefficients);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
