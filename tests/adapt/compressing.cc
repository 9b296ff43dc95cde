#include "rule/compression.h"
#include "support/core.h"

#include <boost/math/special_functions/chebyshev.hpp>

#include <set>

namespace tests
{
  namespace
  {
    struct FlatRule
    {
      /** Of a monomial, or of the product of Chebyshev polynomials on [0, 1] with these degrees. */
      double
      moment(const std::array<unsigned int, 3> &powers,
             const unsigned int dim,
             const bool chebyshev = false) const
      {
        CompensatedSum sum;
        for (std::size_t q = 0; q < weights.size(); ++q)
          {
            double term = weights[q];
            for (unsigned int i = 0; i < dim; ++i)
              term *= chebyshev ? boost::math::chebyshev_t(powers[i], 2 * points[q * dim + i] - 1)
                                : std::pow(points[q * dim + i], powers[i]);
            sum += term;
          }
        return sum.value();
      }

      std::vector<double> points, weights;
    };

    void
    check_compression(const std::string &formula, const unsigned int dim, const unsigned int degree)
    {
      BOOST_TEST_INFO_SCOPE(formula << ", degree " << degree);
      Run run(formula, cube(dim, 0, 1));
      run.go(dim == 3 ? 1 : 2, dim == 3 ? 6 : 12);
      FlatRule before;
      std::set<std::vector<double>> own;
      run.whole_rule().inside.for_each_point([&](const Vector &x, const double weight) {
        before.points.insert(before.points.end(), x.begin(), x.begin() + dim);
        before.weights.push_back(weight);
        own.emplace(x.begin(), x.begin() + dim);
      });
      FlatRule after = before;
      after.weights.resize(
        compress(dim, degree, after.weights.size(), after.points.data(), after.weights.data()));

      const unsigned int n = degree + 1, n_moments = n * (dim > 1 ? n : 1) * (dim > 2 ? n : 1);
      BOOST_TEST((before.weights.size() > n_moments && after.weights.size() <= n_moments));
      for (std::size_t q = 0; q < after.weights.size(); ++q)
        BOOST_TEST((after.weights[q] > 0 &&
                    own.count({&after.points[q * dim], &after.points[q * dim] + dim}) == 1));
      for (unsigned int index = 0; index < n_moments; ++index)
        {
          const std::array<unsigned int, 3> powers = {index % n, index / n % n, index / n / n};
          BOOST_TEST(near(after.moment(powers, dim) / before.moment(powers, dim), 1, 1e-12));
          BOOST_TEST(near((after.moment(powers, dim, true) - before.moment(powers, dim, true)) /
                            before.moment({}, dim),
                          0, 1e-12));
        }
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(compressing)

  BOOST_AUTO_TEST_CASE(in_the_plane)
  {
    for (const char *const formula :
         {"sin(9*x)*sin(7*y) - 0.2", "x + y - 1e-9", "y - 1e-12", "abs(x - y) - 1e-10",
          "abs(sqrt(x^2 + y^2) - 0.8) - 1e-7", "min(x + y - 1e-6, 1.5 - x - y)"})
      for (const unsigned int degree : {0, 1, 4, 8})
        check_compression(formula, 2, degree);
    check_compression("sin(20*x)", 1, 5);
  }

  BOOST_AUTO_TEST_CASE(in_space)
  {
    for (const char *const formula :
         {"x^2 + y^2 + z^2 - 0.3", "x + y + z - 1e-7", "abs(x + y - z - 0.2) - 1e-9"})
      for (const unsigned int degree : {2, 4})
        check_compression(formula, 3, degree);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
