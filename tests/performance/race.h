#ifndef isoquad_tests_performance_race_h
#define isoquad_tests_performance_race_h

#include <algorithm>
#include <array>
#include <chrono>
#include <functional>
#include <numeric>

namespace benchmark
{
  using Work = std::function<void()>;

  /** The best times of two kinds of work, which take turns so that both meet the same load. */
  inline std::array<double, 2>
  race(const Work &theirs, const Work &ours)
  {
    using Clock = std::chrono::steady_clock;
    std::array<double, 2> best = {1e300, 1e300};
    const Clock::time_point end = Clock::now() + std::chrono::milliseconds(600);
    for (unsigned int round = 0; round < 5 || Clock::now() < end; ++round)
      for (const unsigned int side : {0, 1})
        {
          const Clock::time_point start = Clock::now();
          (side == 0 ? theirs : ours)();
          best[side] =
            std::min(best[side], std::chrono::duration<double>(Clock::now() - start).count());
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
