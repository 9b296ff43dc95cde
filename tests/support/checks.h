#ifndef isoquad_tests_support_checks_h
#define isoquad_tests_support_checks_h

#include <isoquad/exceptions.h>

#include <boost/test/unit_test.hpp>

#include <cmath>
#include <cstdlib>
#include <functional>
#include <random>

namespace tests
{
  /** Passes if `value` is within `bound` of `expected`. */
  inline boost::test_tools::predicate_result
  near(const double value, const double expected, const double bound)
  {
    boost::test_tools::predicate_result result(std::abs(value - expected) <= bound);
    if (!result)
      result.message() << " " << value << " is off " << expected << " by " << value - expected
                       << ", more than " << bound;
    return result;
  }

  /** Passes if `action` throws an `Exception` whose message holds `words`. */
  template <typename Exception = isoquad::InputError>
  boost::test_tools::predicate_result
  refuses(const std::function<void()> &action, const std::string &words)
  {
    boost::test_tools::predicate_result result(false);
    try
      {
        action();
        result.message() << " nothing was thrown";
      }
    catch (const Exception &error)
      {
        result = std::string(error.what()).find(words) != std::string::npos;
        result.message() << " the message is: " << error.what();
      }
    return result;
  }

  /** Seeded numbers that are the same with every standard library. */
  class Random
  {
  public:
    explicit Random(const std::uint64_t seed)
      : engine(seed)
    {
    }

    double
    between(const double lo, const double hi)
    {
      return lo + (hi - lo) * std::ldexp(static_cast<double>(engine() >> 11U), -53);
    }

    /** Evenly on a logarithmic scale. */
    double
    scale(const double lo, const double hi)
    {
      return lo * std::pow(hi / lo, between(0, 1));
    }

    unsigned int
    below(const std::size_t n)
    {
      return static_cast<unsigned int>(engine() % n);
    }

    double
    sign()
    {
      return below(2) == 0 ? -1 : 1;
    }

  private:
    std::mt19937_64 engine;
  };

  /** How many seeds a property test takes: its default, or ISOQUAD_SEEDS for a long run. */
  inline unsigned int
  n_seeds(const unsigned int by_default)
  {
    const char *const given = std::getenv("ISOQUAD_SEEDS");
    return given != nullptr ? std::stoul(given) : by_default;
  }

  /** Where a long run starts: ISOQUAD_FIRST_SEED. */
  inline unsigned int
  first_seed()
  {
    const char *const given = std::getenv("ISOQUAD_FIRST_SEED");
    return given != nullptr ? std::stoul(given) : 0;
  }
} // namespace tests

#endif
