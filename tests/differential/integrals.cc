#include <boost/math/quadrature/gauss.hpp>

#include "bounds/integral.h"
#include "differential/random_formula.h"

namespace tests
{
  namespace
  {
    /** The region |y| < h(x) over [-1, 1], where the height is 0.5 + 0.4 sin(f(x)). */
    struct Band
    {
      explicit Band(Random &random)
        : f(RandomFormula(random, 1).draw(1 + random.below(2)))
        , integrand(RandomFormula(random, 2).draw(1 + random.below(2)))
      {
      }

      /** By Gauss rules on so many parts a side. Its nodes are doubles, so it has 15 digits. */
      Real
      integral(const unsigned int n) const
      {
        const auto over = [n](const double end, const auto &function) {
          Real sum = 0;
          for (unsigned int i = 0; i < n; ++i)
            sum += boost::math::quadrature::gauss<double, 20>::integrate(
              function, end * (2. * i / n - 1), end * (2. * (i + 1) / n - 1));
          return sum;
        };
        return over(1, [&](const double x) {
          Probing base{{x, 0, 0}};
          return over(Real(0.5 + 0.4 * sin(f.value(base))).convert_to<double>(),
                      [&](const double y) {
                        Probing at{{x, y, 0}};
                        const double value = integrand.value(at).convert_to<double>();
                        return at.is_fragile || base.is_fragile ? not_a_number : value;
                      })
            .convert_to<double>();
        });
      }

      Drawn f, integrand;
    };
  } // namespace

  BOOST_AUTO_TEST_SUITE(integrals)

  BOOST_AUTO_TEST_CASE(bounds_hold_a_reference_in_multiprecision)
  {
    const unsigned int n = n_seeds(2000) / 20;
    unsigned int n_narrow = 0;
    for (unsigned int seed = 0; seed < n; ++seed)
      {
        Random random(seed);
        const Band band(random);
        BOOST_TEST_INFO_SCOPE("seed " << seed << ": " << band.f.text << " and "
                                      << band.integrand.text);
        Run run("abs(y) - 0.5 - 0.4*sin(" + band.f.text + ")", cube(2, -1, 1));
        run.set_integrand(band.integrand.text);
        // A switch would spoil the reference.
        Workspace workspace;
        if (make_function(parse_formula(band.f.text, 2))->enclose(run.box, workspace).defects !=
              0 ||
            run.integrand->enclose(run.box, workspace).defects != 0)
          continue;
        const double reference = band.integral(3).convert_to<double>(),
                     doubt = std::abs(reference - band.integral(2).convert_to<double>());
        if (!(doubt < 1e-11))
          continue;
        ShapeInCell problem;
        problem.shape = run.shape.get();
        problem.dim = 2;
        problem.box = run.box;
        for (const std::size_t boxes : {100, 600, 4000})
          {
            const Interval value =
              enclose_integral({problem, nullptr, run.integrand.get()}, 0, boxes).value;
            BOOST_TEST((!value.is_bounded() ||
                        near(reference, value.center(),
                             0.5 * value.width() + doubt + 1e-14 * (1 + std::abs(reference)))));
            n_narrow += boxes == 4000 && value.width() < 1e-9 ? 1 : 0;
          }
      }
    // Wide bounds would pass the other check.
    BOOST_TEST((n < 100 || n_narrow > n / 6), n_narrow);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
