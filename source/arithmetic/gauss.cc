#include "arithmetic/gauss.h"

#include <boost/math/special_functions/legendre.hpp>

#include <array>
#include <mutex>

namespace isoquad::internal
{
  namespace
  {
    LineRule
    compute_rule(const unsigned int n)
    {
      LineRule rule{std::vector<double>(n), std::vector<double>(n)};
      const auto degree = static_cast<int>(n);
      unsigned int i = n / 2;
      for (const long double x : boost::math::legendre_p_zeros<long double>(degree))
        {
          const long double slope = boost::math::legendre_p_prime(degree, x);
          rule.nodes[i] = static_cast<double>((1 + x) / 2);
          rule.nodes[n - 1 - i] = static_cast<double>((1 - x) / 2);
          rule.weights[i] = rule.weights[n - 1 - i] =
            static_cast<double>(1 / ((1 - x * x) * slope * slope));
          ++i;
        }
      return rule;
    }
  } // namespace

  const LineRule &
  gauss_rule(const unsigned int n)
  {
    static std::array<std::once_flag, 2 * max_order> computed;
    static std::array<LineRule, 2 * max_order> rules;
    std::call_once(computed.at(n - 1), [n] { rules[n - 1] = compute_rule(n); });
    return rules[n - 1];
  }
} // namespace isoquad::internal
