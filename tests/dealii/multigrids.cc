// The steps of conjugate gradients under a Multigrid, and the estimate of the error.
#include <deal.II/grid/grid_refinement.h>
#include <deal.II/grid/grid_tools.h>

#include "support/equations.h"

namespace tests
{
  namespace
  {
    template <int dim>
    IteratedSolution
    iterate_on(const Triangulation<dim> &mesh,
               const Function<dim> &shape,
               const unsigned int degree,
               const bool is_elastic = false)
    {
      isoquad::RuleCache<dim> cache(mesh, shape, QGauss<1>(degree + 1));
      cache.refresh();
      const isoquad::Space<dim> space(
        mesh, *lagrange_system<dim>(Cells::cartesian, degree, is_elastic ? dim : 1), cache);
      return {isoquad::Assembler<dim>(space),
              plain_equation<dim>(is_elastic),
              {[](const Point<dim> &, unsigned int) { return 1; }}};
    }

    /** A cube that reaches a sliver into the next cells, and is held on its first face. */
    template <int dim>
    Expression<dim>
    cube_with_slivers(const double sliver)
    {
      return Expression<dim>(std::string("max(max(x, abs(y)") + (dim == 3 ? ", abs(z)" : "") +
                               ") - 0.5 - s, tag(-0.5 - s - x, 1))",
                             {{"s", sliver}});
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(multigrids)

  BOOST_AUTO_TEST_CASE(steps_do_not_grow_with_slivers)
  {
    // The solution is 1/2 - (1 - x)² / 2 along a unit length, whose integral is 1/3.
    for (const double sliver : {1e-2, 1e-10})
      for (const unsigned int degree : {1, 2, 3})
        {
          BOOST_TEST_INFO_SCOPE("sliver " << sliver << ", degree " << degree);
          const IteratedSolution u =
            iterate_on(Mesh<3>(Cells::cartesian, 3), cube_with_slivers<3>(sliver), degree);
          BOOST_TEST(u.steps <= 20U);
          BOOST_TEST(near(u.work, std::pow(1 + 2 * sliver, 5) / 3, degree > 1 ? 1e-7 : 2e-2));
          BOOST_TEST(
            iterate_on(Mesh<2>(Cells::cartesian, 5), cube_with_slivers<2>(sliver), degree, true)
              .steps <= 20U);
        }
    BOOST_TEST(
      iterate_on(Mesh<3>(Cells::cartesian, 3), cube_with_slivers<3>(1e-10), 2, true).steps <= 30U);
  }

  BOOST_AUTO_TEST_CASE(steps_do_not_grow_with_the_mesh_or_with_gaps)
  {
    // A comb, whose teeth are parted by gaps that no level resolves.
    const Expression<2> comb(
      "max(tag(-0.9 - y, 1), max(abs(x), y) - 0.93, min(1e-8 - abs(sin(7*x + y/20)), y + 0.5))");
    for (const unsigned int degree : {1, 2})
      {
        Triangulation<2> coarse, fine;
        GridGenerator::subdivided_hyper_cube(coarse, 75 / degree, -1, 1);
        GridGenerator::subdivided_hyper_cube(fine, 75 / degree, -1, 1);
        coarse.refine_global(1);
        fine.refine_global(3);
        const IteratedSolution few = iterate_on(coarse, comb, degree),
                               many = iterate_on(fine, comb, degree);
        BOOST_TEST((many.levels.size() >= 5 && many.levels.back().n_dofs <= 3000));
        BOOST_TEST((few.steps <= 10 && many.steps <= few.steps + 2),
                   few.steps << ' ' << many.steps);
      }
  }

  BOOST_AUTO_TEST_CASE(every_mesh_gets_the_direct_solution)
  {
    const auto shape = slit_ball<2>(1e-7);
    for (const Cells kind : all_kinds)
      for (const unsigned int degree : {1, 2})
        for (const bool is_elastic : {false, true})
          {
            BOOST_TEST_INFO_SCOPE("cells " << static_cast<int>(kind) << ", degree " << degree);
            const Mesh<2> mesh(kind, 5);
            const auto cache = fresh_cache(mesh, shape, degree + 1);
            const isoquad::Space<2> space(
              mesh, *lagrange_system<2>(kind, degree, is_elastic ? 2 : 1), cache);
            const isoquad::Assembler<2> assembler(space);
            const auto equation = varying_equation<2>(is_elastic);
            const IteratedSolution u(assembler, equation, some_loads<2>());
            const Vector<double> direct =
              solve(space, assembler, isoquad::make_form(space, equation, some_loads<2>()));
            Vector<double> difference(u.values.begin(), u.values.end());
            BOOST_TEST(u.steps <= 20U);
            BOOST_TEST(
              isoquad::integrate_difference(space, difference -= direct,
                                            Functions::ZeroFunction<2>(is_elastic ? 2 : 1)) < 1e-5);
          }
  }

  BOOST_AUTO_TEST_CASE(hanging_nodes_may_cross_the_boundary)
  {
    Mesh<3> mesh(Cells::cartesian, 2);
    mesh.refine_some();
    for (const unsigned int degree : {1, 2, 3})
      BOOST_TEST(iterate_on(mesh, slit_ball<3>(1e-7), degree).steps <= 20U, "degree " << degree);
  }

  BOOST_AUTO_TEST_CASE(the_cycle_is_symmetric)
  {
    const Mesh<2> mesh(Cells::hanging, 5);
    const auto shape = slit_ball<2>(1e-7);
    const auto cache = fresh_cache(mesh, shape, 3);
    const isoquad::Space<2> space(mesh, FE_Q<2>(2), cache);
    const isoquad::Assembler<2> assembler(space);
    const isoquad::Operator<2> matrix(assembler, plain_equation<2>());
    const isoquad::Multigrid<2> multigrid(matrix);
    Random random(4);
    std::array<Vector<double>, 2> given, found;
    for (const unsigned int i : {0, 1})
      {
        given[i] = found[i] = Vector<double>(matrix.m());
        std::generate(given[i].begin(), given[i].end(), [&] { return random.between(0, 1); });
        multigrid.vmult(found[i], given[i]);
      }
    BOOST_TEST(near((given[0] * found[1]) / (given[1] * found[0]), 1, 1e-8));
  }

  BOOST_AUTO_TEST_CASE(periodic_faces_boundary_values_and_loose_parts)
  {
    // A wavy layer lies on the lower end, where u = 3. A loose disc floats above it.
    Triangulation<2> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, 91, -1, 1, true);
    make_periodic_in_x(mesh);
    const Expression<2> shape("min(y - 0.2*sin(pi*x), x^2 + (y - 0.6)^2 - 0.04)");
    isoquad::RuleCache<2> cache(mesh, shape, QGauss<1>(3));
    cache.refresh();
    const isoquad::Space<2> space(mesh, FE_Q<2>(2), cache);
    auto constraints = space.make_constraints();
    isoquad::interpolate_boundary_values(space, 2, Functions::ConstantFunction<2>(3), constraints);
    const isoquad::Assembler<2> assembler(space, std::move(constraints));
    const auto loose = space.get_loose_components({}, {2});
    const IteratedSolution u(assembler, plain_equation<2>(), {}, loose);
    BOOST_TEST(u.steps <= 20U);
    BOOST_TEST(near(
      isoquad::integrate(space, u.values, [](const auto &at) { return at.values[0]; }), 6, 1e-6));
    BOOST_TEST(
      refuses([&] { IteratedSolution(assembler, plain_equation<2>(), some_loads<2>(), loose); },
              "loose part"));
  }

  BOOST_AUTO_TEST_CASE(parts_that_nothing_holds_cost_no_steps)
  {
    const Expression<2> discs(
      "min(max(tag(-0.9 - x, 1), x + 0.5), max(-0.4 - x, sin(9*x)*sin(11*y) + 0.3))");
    const Mesh<2> mesh(Cells::cartesian, 5);
    const auto cache = fresh_cache(mesh, discs, 4);
    const isoquad::Space<2> space(mesh, FE_Q<2>(3), cache);
    const isoquad::Loads<2> loads = {
      [](const Point<2> &x, unsigned int) { return x[0] < -0.45 ? 1 : 0; }};
    BOOST_TEST(IteratedSolution(isoquad::Assembler<2>(space), plain_equation<2>(), loads,
                                space.get_loose_components({1}))
                 .steps <= 10U);

    // The load x balances on a free rectangle. The solution has the slope (a² - x²) / 2.
    const Mesh<2> fine(Cells::cartesian, 8);
    const Expression<2> rectangle("max(abs(x) - 0.7, abs(y) - 0.61)");
    const auto its_cache = fresh_cache(fine, rectangle, 3);
    const isoquad::Space<2> its_space(fine, FE_Q<2>(2), its_cache);
    const IteratedSolution u(isoquad::Assembler<2>(its_space), plain_equation<2>(),
                             {[](const Point<2> &x, unsigned int) { return x[0]; }});
    BOOST_TEST(u.steps <= 10U);
    BOOST_TEST(near(u.work, 1.22 * 4 * std::pow(0.7, 5) / 15, 1e-9));
  }

  BOOST_AUTO_TEST_CASE(the_unit_of_length_changes_nothing)
  {
    for (const Cells kind : {Cells::cartesian, Cells::simplices})
      {
        std::vector<double> estimates;
        for (const double unit : {1., 1e-9, 1e4})
          {
            Mesh<2> mesh(kind, 4);
            GridTools::scale(unit, mesh);
            const Expression<2> disc("tag(x^2 + y^2 - 0.7*s^2, 1)", {{"s", unit}});
            const auto cache = fresh_cache(mesh, disc, 3);
            const isoquad::Space<2> space(mesh, *lagrange_element<2>(kind, 1), cache);
            const isoquad::Assembler<2> assembler(space);
            const isoquad::Loads<2> loads = {
              [unit](const Point<2> &, unsigned int) { return 1 / (unit * unit); }};
            const IteratedSolution u(assembler, plain_equation<2>(), loads);
            estimates.push_back(
              isoquad::estimate_error(assembler, plain_equation<2>(), loads, u.values).l2_norm());
            BOOST_TEST(near(estimates.back() / estimates[0], 1, 1e-4));
          }
      }
  }

  BOOST_AUTO_TEST_CASE(the_smallest_problems_are_solved)
  {
    for (const unsigned int level : {0, 1, 12})
      BOOST_TEST(near(
        iterate_on(Mesh<1>(Cells::cartesian, level), Expression<1>("tag(abs(x) - 0.5, 1)"), 2).work,
        1. / 12, 1e-7));
    BOOST_TEST(iterate_on(Mesh<2>(Cells::cartesian, 1), Expression<2>("1"), 2).values.size() == 0U);
  }

  BOOST_AUTO_TEST_CASE(the_estimate_follows_the_error)
  {
    // The displacement is the gradient of a harmonic function, so it needs no load.
    const Expression<2> disc("tag(x^2 + y^2 - 0.7, 1)");
    const std::array exact = {Expression<2>("exp(x)*sin(y)"), Expression<2>("exp(x)*cos(y)")};
    isoquad::Loads<2> loads;
    loads.dirichlet = [&](const auto &at, const unsigned int c) { return exact[c].value(at.x); };
    for (const Cells kind : all_kinds)
      for (const unsigned int degree : {1, 2})
        for (const unsigned int level : {3, 5})
          {
            const Mesh<2> mesh(kind, level);
            const auto cache = fresh_cache(mesh, disc, degree + 2);
            const isoquad::Space<2> space(mesh, *lagrange_system<2>(kind, degree, 2), cache);
            const isoquad::Assembler<2> assembler(space);
            const auto equation = plain_equation<2>(true);
            const Vector<double> u =
              solve(space, assembler, isoquad::make_form(space, equation, loads));
            const double error = std::sqrt(isoquad::integrate(space, u, [&](const auto &at) {
              return (at.gradients[0] - exact[0].gradient(at.x)).norm_square() +
                     (at.gradients[1] - exact[1].gradient(at.x)).norm_square();
            }));
            const double ratio =
              isoquad::estimate_error(assembler, equation, loads, u).l2_norm() / error;
            BOOST_TEST((ratio > 1 && ratio < 10), ratio << " on cells " << static_cast<int>(kind));
          }
  }

  BOOST_AUTO_TEST_CASE(refinement_by_the_estimate_has_the_optimal_rate)
  {
    const Expression<2> shape("tag(max(x^2 + y^2 - 0.8, -x - abs(y)), 1)"),
      exact("(x^2 + y^2)^(1/3) * cos(2/3 * atan2(y, x))");
    isoquad::Loads<2> loads;
    loads.dirichlet = [&](const auto &at, unsigned int) { return exact.value(at.x); };
    Triangulation<2> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, 8, -1.07, 1.01);
    // Degree 1 can keep the error times the root of the unknowns level. Uniform meshes double it
    // for each 64 times as many.
    std::vector<double> products;
    for (std::size_t n_dofs = 0; n_dofs < 30'000;)
      {
        isoquad::RuleCache<2> cache(mesh, shape, QGauss<1>(3));
        cache.refresh();
        const isoquad::Space<2> space(mesh, FE_Q<2>(1), cache);
        const isoquad::Assembler<2> assembler(space);
        const IteratedSolution u(assembler, plain_equation<2>(), loads);
        BOOST_TEST(u.steps <= 12U);
        n_dofs = space.n_dofs();
        if (n_dofs > 300)
          products.push_back(
            std::sqrt(n_dofs) *
            isoquad::integrate_difference(space, u.values, exact, VectorTools::H1_seminorm));
        GridRefinement::refine_and_coarsen_fixed_fraction(
          mesh, isoquad::estimate_error(assembler, plain_equation<2>(), loads, u.values), 0.5, 0);
        mesh.execute_coarsening_and_refinement();
      }
    BOOST_TEST(products.back() < 1.1 * products.front());
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
