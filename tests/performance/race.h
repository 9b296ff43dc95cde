#ifndef isoquad_tests_performance_race_h
#define isoquad_tests_performance_race_h

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <string>

namespace benchmark
{
  using Work = std::function<void()>;

  /** Whether a row's name has the text of ISOQUAD_ROWS, if that is set. */
  inline bool
  is_wanted(const std::string &row)
  {
    const char *const only = std::getenv("ISOQUAD_ROWS");
    return only == nullptr || row.find(only) != std::string::npos;
  }

  inline double
  seconds_of(const Work &work)
  {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  /** The best times of two kinds of work, which take turns so that both meet the same load. */
  inline std::array<double, 2>
  race(const Work &theirs, const Work &ours)
  {
    std::array<double, 2> best = {1e300, 1e300};
    double spent = 0;
    for (unsigned int round = 0; (round < 5 && spent < 10) || spent < 0.6; ++round)
      for (const unsigned int side : {0, 1})
        {
          const double seconds = seconds_of(side == 0 ? theirs : ours);
          best[side] = std::min(best[side], seconds);
          spent += seconds;
        }
    return best;
  }

  template <typename Rule>
  double
  sum_of(const Rule &rule)
  {
    return std::accumulate(rule.get_weights().begin(), rule.get_weights().end(), 0.);
  }

} // namespace benchmark

#endif
