// Tags by a rule, partly held faces, added gradients, reactions and recovered gradients.
#include "support/equations.h"

namespace tests
{
  namespace
  {
    /** A ball that the end of the mesh cuts off, with each kind of condition on some of both. */
    template <int dim>
    void
    check_linear_displacement(const Cells kind, const unsigned int level)
    {
      BOOST_TEST_INFO_SCOPE(dim << "D, cells " << static_cast<int>(kind));
      const Mesh<dim> mesh(kind, level);
      const Ball<dim> ball(1.2);
      const auto cache = fresh_cache(mesh, ball, 7);
      const auto tagger = [](const isoquad::BoundaryPoint<dim> &at) {
        return (at.x[0] > 0 ? 1 : 0) + (at.x[1] > 0 ? 2 : 0);
      };
      const isoquad::Space<dim> space(mesh, *lagrange_system<dim>(kind, 1, dim), cache,
                                      {tagger, tagger});
      isoquad::Equation<dim> equation = plain_equation<dim>(true);
      equation.sliding_tags = {2};
      equation.partial_tags[3] = space.get_fe().component_mask(FEValuesExtractors::Scalar(1));
      BOOST_TEST(space.get_loose_components({3}).empty());

      Tensor<2, dim> gradient, added;
      isoquad::Loads<dim> loads;
      for (unsigned int c = 0; c < dim; ++c)
        {
          gradient[c][c] = gradient[0][c] = 1. + c;
          added[c][1] = 0.5;
          loads.added_gradients.push_back(added[c]);
        }
      const SymmetricTensor<2, dim> stress =
        1.5 * trace(gradient + added) * unit_symmetric_tensor<dim>() +
        2 * symmetrize(gradient + added);
      // Data in the directions that do not count is wrong on purpose.
      loads.dirichlet = [&](const auto &at, const unsigned int c) {
        return gradient[c] * at.x + (at.tag == 3 && c == 0 ? 7 : 0);
      };
      loads.flux = [&](const auto &at, const unsigned int c) {
        return (stress * at.normal)[c] + (at.tag == 2 ? 7 * at.normal[c] : 0);
      };

      const isoquad::Assembler<dim> assembler(space);
      const IteratedSolution iterated(assembler, equation, loads);
      const Vector<double> u = solve(space, assembler, isoquad::make_form(space, equation, loads));
      for (const isoquad::internal::VectorEntries &own :
           std::vector<isoquad::internal::VectorEntries>{u, iterated.values})
        BOOST_TEST(isoquad::integrate(space, own, [&](const auto &at) {
                     return (at.gradients[0] - gradient[0]).norm();
                   }) < 1e-4);
      BOOST_TEST(isoquad::estimate_error(assembler, equation, loads, u).l2_norm() < 1e-3);
      // The forces on the half with y > 0 are those on the cut through it.
      const isoquad::Reactions reactions = isoquad::compute_reactions(space, equation, loads, u);
      for (unsigned int c = 0; c < dim; ++c)
        {
          BOOST_TEST(
            near(reactions.at(0)[c] + reactions.at(1)[c] + reactions.at(2)[c] + reactions.at(3)[c],
                 0, 1e-10));
          if (dim == 2 && kind == Cells::cartesian)
            BOOST_TEST(near(reactions.at(2)[c] + reactions.at(3)[c], 2 * stress[c][1], 1e-6));
        }
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(boundaries)

  BOOST_AUTO_TEST_CASE(a_linear_displacement_is_found_under_every_condition)
  {
    for (const Cells kind : {Cells::cartesian, Cells::distorted, Cells::simplices, Cells::hanging})
      check_linear_displacement<2>(kind, 3);
    check_linear_displacement<3>(Cells::cartesian, 2);
  }

  BOOST_AUTO_TEST_CASE(recovered_gradients_jump_at_a_gap_and_nowhere_else)
  {
    const Mesh<2> mesh(Cells::hanging, 4);
    const Expression<2> shape = slit_ball<2>(1e-4);
    const auto cache = fresh_cache(mesh, shape, 4);
    const isoquad::Space<2> space(mesh, FE_Q<2>(2), cache);
    const Jumping<2> exact("sin(x + 2*y)");
    const auto slopes = isoquad::recover_gradients(space, solve_for<2>(space, exact));
    for (unsigned int axis = 0; axis < 2; ++axis)
      BOOST_TEST(isoquad::integrate(space, slopes[axis], [&](const auto &at) {
                   return std::pow(at.values[0] - exact.gradient(at.x)[axis], 2);
                 }) < 1e-4);
  }

  BOOST_AUTO_TEST_CASE(a_domain_is_enclosed_closely)
  {
    const Expression<3> ball("hypot(x - 300, y, z + 0.5) - 0.02");
    const BoundingBox<3> box = isoquad::enclose_domain<3>(ball, cube<3>(-1e12, 1e12)).value();
    for (unsigned int i = 0; i < 3; ++i)
      {
        const double center = std::array{300., 0., -0.5}[i];
        BOOST_TEST((box.lower_bound(i) <= center - 0.02 && box.upper_bound(i) >= center + 0.02 &&
                    box.side_length(i) < 0.042));
      }
    BOOST_TEST(!isoquad::enclose_domain<3>(ball, cube<3>(-1, 1)));
    // A hair that no sample would hit counts too.
    const Expression<2> hairy("min(hypot(x, y) - 1, max(abs(y - 0.123) - 1e-9, abs(x) - 50))");
    BOOST_TEST(isoquad::enclose_domain<2>(hairy, cube<2>(-1e3, 1e3))->upper_bound(0) >= 50);
  }

  BOOST_AUTO_TEST_CASE(what_does_not_fit_is_refused)
  {
    const Mesh<2> mesh(Cells::cartesian, 2);
    const Ball<2> ball(0.7);
    Options options;
    options.surface_compression_degree = 2;
    isoquad::RuleCache<2> cache(mesh, ball, QGauss<1>(2), options);
    cache.refresh();
    const isoquad::BoundaryTags<2> tags([](const auto &) { return 1; });
    BOOST_TEST(refuses([&] { const isoquad::Space<2> tagged(mesh, FE_Q<2>(1), cache, tags); },
                       "compressed"));
    const isoquad::Space<2> space(mesh, FE_Q<2>(1), cache);
    isoquad::Equation<2> equation = plain_equation<2>();
    isoquad::Loads<2> loads;
    loads.added_gradients.resize(2);
    BOOST_TEST(
      refuses([&] { isoquad::make_form(space, equation, loads); }, "one for each component"));
    equation.sliding_tags = {0};
    BOOST_TEST(refuses([&] { isoquad::make_form(space, equation); }, "for elasticity"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
