// The rates and the steps of Stokes flow.
#include <deal.II/lac/solver_minres.h>

#include "support/equations.h"

namespace tests
{
  namespace
  {
    /** Returns the steps. */
    unsigned int
    iterate(const isoquad::StokesOperator<2> &matrix,
            const isoquad::Loads<2> &loads,
            isoquad::StokesVector &u)
    {
      isoquad::StokesVector rhs;
      matrix.initialize_dof_vector(rhs);
      matrix.initialize_dof_vector(u);
      matrix.compute_rhs(loads, rhs);
      ReductionControl control(500, 0, 1e-11, false, false);
      SolverMinRes<isoquad::StokesVector>(control).solve(matrix, u, rhs,
                                                         isoquad::StokesPreconditioner<2>(matrix));
      matrix.distribute(u);
      return control.last_step();
    }

    /** A known flow with the viscosity 3. The tag 1 has its velocity, and the rest its traction. */
    struct Flow
    {
      Flow(const Function<2> &shape,
           const Cells kind,
           const unsigned int level,
           const unsigned int degree,
           const bool is_symmetric)
      {
        const std::array exact = {Expression<2>("sin(2*x) * cos(2*y)"),
                                  Expression<2>("-cos(2*x) * sin(2*y)")};
        const Expression<2> pressure("sin(x + y)");
        const Mesh<2> mesh(kind, level);
        const auto cache = fresh_cache(mesh, shape, degree + 2);
        const isoquad::Space<2> space(mesh, *lagrange_system<2>(kind, degree, 2), cache),
          pressures(mesh, *lagrange_system<2>(kind, degree - 1, 1), cache);
        isoquad::Equation<2> equation;
        (is_symmetric ? equation.mu : equation.diffusion) = 3;
        equation.dirichlet_tags = {1};
        const isoquad::Loads<2> loads = {
          [&](const Point<2> &x, const unsigned int c) {
            return pressure.gradient(x)[c] - 3 * exact[c].laplacian(x);
          },
          [&](const auto &at, const unsigned int c) { return exact[c].value(at.x); },
          [&](const auto &at, const unsigned int c) {
            const Point<2> column(exact[0].gradient(at.x)[c], exact[1].gradient(at.x)[c]);
            return 3 * (exact[c].gradient(at.x) + (is_symmetric ? 1 : 0) * column) * at.normal -
                   pressure.value(at.x) * at.normal[c];
          }};
        const isoquad::Assembler<2> assembler(space);
        const isoquad::Operator<2> viscous(assembler, equation);
        isoquad::StokesVector u;
        steps = iterate(isoquad::StokesOperator<2>(viscous, pressures), loads, u);
        velocity_error = std::sqrt(isoquad::integrate(space, u.block(0), [&](const auto &at) {
          return std::pow(at.values[0] - exact[0].value(at.x), 2) +
                 std::pow(at.values[1] - exact[1].value(at.x), 2);
        }));
        pressure_error = isoquad::integrate_difference(pressures, u.block(1), pressure);
      }

      unsigned int steps;
      double velocity_error, pressure_error;
    };
  } // namespace

  BOOST_AUTO_TEST_SUITE(stokes)

  BOOST_AUTO_TEST_CASE(the_rates_are_full_and_the_steps_bounded)
  {
    for (const auto &[kind, degree, is_symmetric] : {std::tuple(Cells::cartesian, 2U, false),
                                                     {Cells::cartesian, 3U, true},
                                                     {Cells::curved, 2U, true},
                                                     {Cells::simplices, 2U, false},
                                                     {Cells::hanging, 2U, false}})
      {
        BOOST_TEST_INFO_SCOPE("cells " << static_cast<int>(kind) << ", degree " << degree);
        const Expression<2> shape("max(tag(hypot(x, y) - 0.83, 1), x - 0.51)");
        const Flow coarse(shape, kind, 4, degree, is_symmetric),
          fine(shape, kind, 6, degree, is_symmetric);
        BOOST_TEST(std::log2(coarse.velocity_error / fine.velocity_error) / 2 > degree + 0.8);
        BOOST_TEST(std::log2(coarse.pressure_error / fine.pressure_error) / 2 > degree - 0.2);
        BOOST_TEST((coarse.steps < 100 && fine.steps < 1.25 * coarse.steps),
                   coarse.steps << " and " << fine.steps);
      }
  }

  BOOST_AUTO_TEST_CASE(slivers_do_no_harm)
  {
    // The square is closed, and the pressure has the mean zero on it.
    const auto flow_with = [](const double sliver) {
      return Flow(Expression<2>("tag(max(abs(x), abs(y)) - 0.5 - d, 1)", {{"d", sliver}}),
                  Cells::cartesian, 5, 2, false);
    };
    const Flow usual = flow_with(0.03);
    BOOST_TEST(usual.pressure_error < 1e-3);
    for (const double sliver : {1e-3, 1e-6, 1e-12})
      {
        const Flow own = flow_with(sliver);
        BOOST_TEST((own.steps < 1.5 * usual.steps &&
                    own.velocity_error < 2 * usual.velocity_error &&
                    own.pressure_error < 2 * usual.pressure_error),
                   own.steps << " steps for " << usual.steps);
      }
  }

  BOOST_AUTO_TEST_CASE(constraints_can_give_the_inflow)
  {
    const Mesh<2> mesh(Cells::cartesian, 3);
    for (const auto &face : mesh.active_face_iterators())
      if (face->at_boundary())
        face->set_boundary_id(face->center()[0] < -0.99 ? 1 : 0);
    const Expression<2> channel("tag(abs(y) - 0.4, 1)");
    const auto cache = fresh_cache(mesh, channel, 3);
    const isoquad::Space<2> space(mesh, FESystem<2>(FE_Q<2>(2), 2), cache),
      pressures(mesh, FE_Q<2>(1), cache);
    AffineConstraints<double> constraints = space.make_constraints();
    isoquad::interpolate_boundary_values<2>(
      space, 1,
      VectorFunctionFromScalarFunctionObject<2>(
        [](const Point<2> &x) { return 0.16 - x[1] * x[1]; }, 0, 2),
      constraints);
    const isoquad::Assembler<2> assembler(space, std::move(constraints));
    const isoquad::Operator<2> viscous(assembler, plain_equation<2>());
    const isoquad::StokesOperator<2> matrix(viscous, pressures);
    isoquad::StokesVector u;
    iterate(matrix, {}, u);
    // Poiseuille's pressure falls to zero at the open end.
    BOOST_TEST(isoquad::integrate_difference(pressures, u.block(1), Expression<2>("2 - 2*x")) <
               1e-6);
    BOOST_TEST(near(matrix.compute_reactions({}, u).at(1)[0], -4 * 0.8, 1e-6));
    BOOST_TEST(
      refuses([&] { const isoquad::StokesOperator<2> unfit(viscous, space); }, "one degree less"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
