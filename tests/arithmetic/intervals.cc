// Every interval operation against 50 digits.
#include <boost/math/special_functions/cbrt.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>

#include "support/core.h"

namespace tests
{
  namespace
  {
    using Exact = boost::multiprecision::cpp_bin_float_50;

    /** Ordinary, huge, subnormal and zero bounds, on points and on wide intervals. */
    Interval
    any_interval(Random &random, const double most = 1e300)
    {
      const auto number = [&] {
        return random.sign() *
               std::array{
                 0., 1., random.between(0, 2), random.scale(1e-3, 30),
                 std::min(most, std::pow(10., random.between(-320, 300)))}[random.below(5)];
      };
      const double a = number(), b = std::array{a, a + std::abs(a) * random.scale(1e-16, 1),
                                                number()}[random.below(3)];
      return {std::min(a, b), std::max(a, b)};
    }

    double
    member_of(const Interval a, Random &random)
    {
      return std::array{a.lo, a.hi,
                        std::clamp(random.between(a.lo, a.hi), a.lo, a.hi)}[random.below(3)];
    }

    bool
    holds(const Interval range, const Exact &truth)
    {
      return range.lo <= truth && truth <= range.hi;
    }

    Exact
    exact_value(const Elementary function, const Exact &x)
    {
      switch (function)
        {
          case Elementary::exp: return exp(x);
          case Elementary::log: return log(x);
          case Elementary::log2: return log(x) / log(Exact(2));
          case Elementary::log10: return log(x) / log(Exact(10));
          case Elementary::sin: return sin(x);
          case Elementary::cos: return cos(x);
          case Elementary::tan: return tan(x);
          case Elementary::asin: return asin(x);
          case Elementary::acos: return acos(x);
          case Elementary::atan: return atan(x);
          case Elementary::sinh: return sinh(x);
          case Elementary::cosh: return cosh(x);
          case Elementary::tanh: return std::min(Exact(1), std::max(Exact(-1), Exact(tanh(x))));
          case Elementary::asinh:
            return abs(x) < 1e-20 ? x : Exact((x < 0 ? -1 : 1) * log(abs(x) + sqrt(x * x + 1)));
          case Elementary::acosh: return log(x + sqrt(x * x - 1));
          case Elementary::atanh: return abs(x) < 1e-20 ? x : Exact(log((1 + x) / (1 - x)) / 2);
          case Elementary::cbrt: return boost::math::cbrt(x);
          case Elementary::erfc: break;
        }
      return boost::math::erfc(x);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(intervals)

  BOOST_AUTO_TEST_CASE(arithmetic_holds_the_truth)
  {
    Random random(1);
    for (unsigned int trial = 0; trial < n_seeds(20000); ++trial)
      {
        const Interval a = any_interval(random), b = any_interval(random);
        const double factor = member_of(b, random);
        const Exact x = member_of(a, random), y = factor;
        const unsigned int n = 1 + random.below(9);
        Defects defects = 0;
        BOOST_TEST_INFO_SCOPE("trial " << trial);
        BOOST_TEST((holds(a + b, x + y) && holds(a - b, x - y) && holds(a * b, x * y) &&
                    holds(a * factor, x * y)));
        BOOST_TEST((holds(square(a), x * x) && holds(integer_power(a, n), pow(x, n)) &&
                    holds(abs(a), abs(x))));
        BOOST_TEST((holds(min(a, b), std::min(x, y)) && holds(max(a, b), std::max(x, y)) &&
                    holds(floor(a, defects), floor(x))));
        BOOST_TEST((y == 0 || holds(a / b, x / y)));
        BOOST_TEST((x < 0 || holds(sqrt(a, defects), sqrt(x))));
      }
  }

  BOOST_AUTO_TEST_CASE(elementary_functions_hold_the_truth)
  {
    Random random(2);
    for (unsigned int trial = 0; trial < n_seeds(12000); ++trial)
      {
        const auto function = static_cast<Elementary>(trial % n_elementary);
        const Interval a = any_interval(random, 800), domain = traits(function).domain;
        const double x = member_of(a, random);
        Defects defects = 0;
        const Interval range = enclose(function, a, defects);
        BOOST_TEST_INFO_SCOPE(traits(function).name << " at " << to_text(x));
        if (x > domain.lo && x < domain.hi)
          BOOST_TEST(holds(range, exact_value(function, x)));
        else if (!domain.contains(x))
          BOOST_TEST((defects & may_be_undefined) != 0);
      }
  }

  BOOST_AUTO_TEST_CASE(powers_and_angles_hold_the_truth)
  {
    Random random(3);
    for (unsigned int trial = 0; trial < n_seeds(4000); ++trial)
      {
        const Interval a = any_interval(random, 100), b = any_interval(random, 100);
        const Exact y = member_of(a, random) + 0., x = member_of(b, random) + 0.;
        Defects defects = 0;
        BOOST_TEST_INFO_SCOPE("trial " << trial);
        BOOST_TEST((y <= 0 || holds(pow(a, b, defects), exp(x * log(y)))));
        if (x == 0 && y == 0)
          continue;
        const Exact angle = atan2(y, x), turn = 8 * atan(Exact(1));
        const Interval unwrapped = unwrapped_angle(a, b, defects);
        BOOST_TEST(holds(atan2(a, b, defects), angle));
        BOOST_TEST((holds(unwrapped, angle) || holds(unwrapped, angle + turn)));
      }
  }

  BOOST_AUTO_TEST_CASE(constants_are_not_folded_into_points)
  {
    BOOST_TEST(holds(exactly(1) / exactly(3), Exact(1) / 3));
    BOOST_TEST(holds(exactly(0.1) * 41, Exact(0.1) * 41));
    BOOST_TEST(holds(exactly(0.1) + exactly(0.2), Exact(0.1) + Exact(0.2)));
  }

  BOOST_AUTO_TEST_CASE(zeros_infinities_and_gaps)
  {
    BOOST_TEST((Interval{0.5, 1} - exactly(0.5)).lo == 0);
    BOOST_TEST(square(Interval{0, 1} - exactly(0.3)).lo == 0);
    BOOST_TEST((Interval{0, 0} * whole_line).is_zero());
    const Interval product = Interval{0, 1} * whole_line, overflow = exactly(1e300) * 1e300;
    BOOST_TEST((product.lo == -infinity && product.hi == infinity && overflow.lo <= largest &&
                overflow.hi == infinity));
    Defects pole = 0, gap = 0;
    BOOST_TEST(divide({1, 2}, {0, 1}, pole).hi == infinity);
    BOOST_TEST(sqrt({-1, 4}, gap).lo == 0);
    BOOST_TEST((pole == may_jump && gap == may_be_undefined));
  }

  BOOST_AUTO_TEST_CASE(bernstein_enclosures_hold_the_truth)
  {
    Random random(4);

    for (unsigned int trial = 0; trial < n_seeds(300); ++trial)
      {
        Bernstein polynomial = {{1 + random.below(8), random.below(5), random.below(3)}, {}};
        for (std::size_t i = 0; i < n_coefficients(polynomial.degrees); ++i)
          polynomial.coefficients.push_back(random.between(-1, 1));
        const std::function<Exact(const std::array<Exact, 3> &, unsigned int, std::size_t)>
          casteljau = [&](const auto &x, const unsigned int axis, const std::size_t first) {
            std::vector<Exact> row;
            for (unsigned int i = 0; i <= polynomial.degrees[axis]; ++i)
              row.push_back(axis == 0 ? Exact(polynomial.coefficients[first + i])
                                      : casteljau(x, axis - 1,
                                                  first + i * stride_of(polynomial.degrees, axis)));
            for (; row.size() > 1; row.pop_back())
              for (std::size_t i = 0; i + 1 < row.size(); ++i)
                row[i] += x[axis] * (row[i + 1] - row[i]);
            return row[0];
          };
        Box box;
        std::array<Exact, 3> x;
        const double size = random.scale(1e-17, 0.5);
        for (unsigned int i = 0; i < n_axes; ++i)
          {
            box[i].lo = random.between(0, 0.5);
            box[i].hi = box[i].lo + size;
            x[i] = member_of(box[i], random);
          }
        const Enclosure enclosure = polynomial.enclose(box);
        const Exact value = casteljau(x, 2, 0);
        x[0] += 1e-24;
        BOOST_TEST(holds(enclosure.value, value));
        BOOST_TEST(holds(enclosure.gradient[0], (casteljau(x, 2, 0) - value) / 1e-24));
      }
  }

  BOOST_AUTO_TEST_CASE(gauss_rules_are_exact)
  {
    for (const unsigned int n : {1, 2, 5, 20, 64})
      {
        double sum = 0;
        for (unsigned int q = 0; q < n; ++q)
          sum += gauss_rule(n).weights[q] * std::pow(gauss_rule(n).nodes[q], 2 * n - 1);
        BOOST_TEST(near(2 * n * sum, 1, 1e-13));
      }
  }

  BOOST_AUTO_TEST_CASE(vector_functions_keep_their_stated_error)
  {
    Random random(5);
    for (const Elementary function :
         {Elementary::exp, Elementary::log, Elementary::sin, Elementary::cos})
      {
        double worst = 0;
        for (unsigned int trial = 0; trial < 3000; ++trial)
          {
            Lanes x, found;
            for (double &a : x.lane)
              a = function == Elementary::log
                    ? random.scale(1e-300, 1e300)
                    : random.sign() * random.scale(1e-9, function == Elementary::exp ? 600 : 1e15);
            // Next to a zero, only an exact reduction of the argument keeps the relative error.
            x[0] = function == Elementary::log ? 1 + random.scale(1e-15, 0.1)
                                               : 0.5 * pi * (1 + random.below(400));
            evaluate(function, x, n_lanes, found);
            for (unsigned int l = 0; l < n_lanes; ++l)
              worst = std::max(worst, static_cast<double>(std::abs(
                                        found[l] / traits(function).long_value(x[l]) - 1)));
          }
        BOOST_TEST(worst <= 4 * epsilon, traits(function).name);
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
