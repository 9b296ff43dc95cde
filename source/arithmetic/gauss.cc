#include "arithmetic/gauss.h"

#include <boost/math/special_functions/jacobi.hpp>
#include <boost/math/special_functions/legendre.hpp>

#include <algorithm>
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

    /** The Gauss rule for the weight (1 - t)^power, scaled to a sum of 1. */
    LineRule
    jacobi_rule(const unsigned int n, const long double power)
    {
      LineRule rule;
      std::vector<long double> roots, weights;
      long double total = 0;
      for (unsigned int i = 0; i < n; ++i)
        {
          // Newton's method, with the roots that are known divided out.
          long double x = -std::cos((i + 0.5L) * 3.14159L / n), slope = 1;
          x = i > 0 ? (x + roots.back()) / 2 : x;
          for (unsigned int step = 0; step < 30; ++step)
            {
              const long double value = boost::math::jacobi(n, power, 0.L, x);
              long double known = 0;
              for (const long double root : roots)
                known += 1 / (x - root);
              slope = boost::math::jacobi_prime(n, power, 0.L, x);
              x -= value / (slope - known * value);
            }
          roots.push_back(x);
          total += weights.emplace_back(1 / ((1 - x * x) * slope * slope));
        }
      for (unsigned int i = 0; i < n; ++i)
        {
          rule.nodes.push_back(static_cast<double>((1 + roots[i]) / 2));
          rule.weights.push_back(static_cast<double>(weights[i] / total));
        }
      return rule;
    }

    /** A tensor rule, collapsed onto the simplex. Jacobi's weights take up the volume that this
     * squeezes. */
    SimplexRule
    collapsed_rule(const unsigned int dim, const unsigned int n)
    {
      const LineRule &first = gauss_rule(n), second = jacobi_rule(n, 1),
                     third = dim == 3 ? jacobi_rule(n, 2) : LineRule{{0}, {1}};
      SimplexRule rule;
      for (unsigned int k = 0; k < third.size(); ++k)
        for (unsigned int j = 0; j < n; ++j)
          for (unsigned int i = 0; i < n; ++i)
            {
              const double z = third.nodes[k], y = (1 - z) * second.nodes[j];
              rule.push_back({{(1 - y - z) * first.nodes[i], y, z},
                              first.weights[i] * second.weights[j] * third.weights[k]});
            }
      return rule;
    }

    /** The symmetric rule of degree 5 on the tetrahedron, whose 14 points do the work of 27
     * collapsed ones. */
    SimplexRule
    fourteen_points()
    {
      constexpr double a = 0.31088591926330060980, b = 0.092735250310891226402,
                       c = 0.045503704125649649492;
      SimplexRule rule;
      for (auto [shares, weight] :
           {std::pair(std::array{a, a, a, 1 - 3 * a}, 0.018781320953002641800),
            {{b, b, b, 1 - 3 * b}, 0.012248840519393658257},
            {{c, c, 0.5 - c, 0.5 - c}, 0.0070910034628469110730}})
        {
          std::sort(shares.begin(), shares.end());
          do
            rule.push_back({{shares[0], shares[1], shares[2]}, 6 * weight});
          while (std::next_permutation(shares.begin(), shares.end()));
        }
      return rule;
    }
  } // namespace

  const SimplexRule &
  simplex_rule(const unsigned int dim, const unsigned int n)
  {
    static std::array<std::once_flag, 4 * max_order> computed;
    static std::array<SimplexRule, 4 * max_order> rules;
    const unsigned int index = 2 * (n - 1) + dim - 2;
    std::call_once(computed.at(index), [=] {
      rules[index] =
        dim == 3 && n == 3 ? fourteen_points() : collapsed_rule(dim, dim == 2 ? n + 1 : n);
    });
    return rules[index];
  }

  const SimplexRule &
  triangle_rule(const unsigned int n)
  {
    static const SimplexRule middle = {{{1. / 3, 1. / 3, 0}, 1}};
    // Radon's rule of degree 5.
    static const SimplexRule seven = [] {
      SimplexRule rule = {{{1. / 3, 1. / 3, 0}, 9. / 40}};
      for (const double root : {std::sqrt(15.), -std::sqrt(15.)})
        {
          const double a = (6 + root) / 21, weight = (155 + root) / 1200;
          rule.insert(
            rule.end(),
            {{{a, a, 0}, weight}, {{1 - 2 * a, a, 0}, weight}, {{a, 1 - 2 * a, 0}, weight}});
        }
      return rule;
    }();
    return n == 1 ? middle : (n == 3 ? seven : simplex_rule(2, n - 1));
  }

  const LineRule &
  gauss_rule(const unsigned int n)
  {
    static std::array<std::once_flag, 2 * max_order> computed;
    static std::array<LineRule, 2 * max_order> rules;
    std::call_once(computed.at(n - 1), [n] { rules[n - 1] = compute_rule(n); });
    return rules[n - 1];
  }
} // namespace isoquad::internal
