// The examples' discretization, where a missed or doubled boundary would show.
#include "../../examples/common/poisson_solution.h"
#include "support/meshes.h"

namespace tests
{
  namespace
  {
    double
    error_on(const std::string &formula,
             const std::string &solution,
             const unsigned int level,
             const unsigned int degree,
             const unsigned int order)
    {
      const Expression<2> level_set(formula), exact(solution);
      const Mesh<2> mesh(Cells::cartesian, level);
      const auto cache = examples::make_cache(mesh, level_set, order);
      return examples::PoissonSolution<2>(
               mesh, cache, degree,
               {{[&](const Point<2> &x, unsigned int) { return -exact.laplacian(x); },
                 [&](const auto &at, unsigned int) { return exact.value(at.x); }}})
        .l2_distance(exact);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(solvers)

  BOOST_AUTO_TEST_CASE(nitsche_keeps_its_rate_on_faces)
  {
    for (const unsigned int degree : {1, 2})
      {
        const auto error = [&](const unsigned int level) {
          return error_on("max(abs(x), abs(y)) - 0.5", "exp(x)*sin(3*y)", level, degree,
                          degree + 2);
        };
        BOOST_TEST(near(std::log2(error(4) / error(6)) / 2, degree + 1, 0.25));
      }
  }

  BOOST_AUTO_TEST_CASE(a_hole_inside_one_cell_is_felt)
  {
    // Between two circles, with u = 1 on the small one and 0 on the large one, u = log(r / R) /
    // log(0.01 / R).
    constexpr double outer = 0.8;
    const Expression<2> level_set("max((x - c)^2 + (y - c)^2 - 0.64, 1e-4 - (x - c)^2 - (y - c)^2)",
                                  {{"c", 1. / 64}});
    const Mesh<2> mesh(Cells::cartesian, 6);
    const auto cache = examples::make_cache(mesh, level_set, 6);
    const examples::PoissonSolution<2> u(mesh, cache, 3, {{{}, [](const auto &at, unsigned int) {
                                                             return at.x.norm() < 0.1 ? 1. : 0.;
                                                           }}});
    const double logarithm = std::log(outer / 0.01),
                 exact = pi * (outer * outer - 1e-4) / (2 * logarithm) - pi * 1e-4;
    BOOST_TEST(near(u.integral() / exact, 1, 0.02));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
