#include "support/parts.h"

namespace tests
{
  namespace
  {
    boost::test_tools::predicate_result
    holds(const isoquad::IntegralBounds &bounds, const double value, const double width)
    {
      boost::test_tools::predicate_result result(bounds.certified && bounds.lower <= value &&
                                                 value <= bounds.upper &&
                                                 bounds.upper - bounds.lower <= width);
      result.message() << " " << value << " and " << bounds.lower << " + "
                       << bounds.upper - bounds.lower << " " << bounds.message;
      return result;
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(bounding)

  BOOST_AUTO_TEST_CASE(functions_and_fields_on_every_kind_of_cell)
  {
    const Ball<2> disc(0.7);
    const Expression<2> plane("2 + x - y");
    Options options;
    options.tolerance = options.surface_tolerance = 1e-10;
    for (const Cells kind : all_kinds)
      {
        BOOST_TEST_INFO_SCOPE("kind " << static_cast<int>(kind));
        const Mesh<2> mesh(kind, 2);
        isoquad::IntegralBounder<2> bounder(*mesh.mapping, disc, options);
        BOOST_TEST(holds(bounder.bound_inside(mesh), disc.volume, 8e-10));
        bounder.set_integrand(plane);
        BOOST_TEST(holds(bounder.bound_surface(mesh), 2.01 * disc.surface, 4e-10));
        const Field<2> linear(mesh, *lagrange_element<2>(kind, kind == Cells::curved ? 3 : 1),
                              plane);
        bounder.set_integrand(linear.dofs, linear.values);
        BOOST_TEST(holds(bounder.bound_inside(mesh), 2.01 * disc.volume, 8e-10));
        if (kind == Cells::curved)
          continue;
        const Field<2> quadratic(mesh, *lagrange_element<2>(kind, 2), disc);
        isoquad::IntegralBounder<2> of_field(quadratic.dofs, quadratic.values, options);
        of_field.set_integrand(linear.dofs, linear.values);
        BOOST_TEST(holds(of_field.bound_surface(mesh), 2.01 * disc.surface, 4e-10));
        BOOST_TEST(refuses([&] { of_field.bound_inside(cube<2>(0, 1)); }, "on cells only"));
      }
  }

  BOOST_AUTO_TEST_CASE(solids_and_flush_faces_in_space)
  {
    const Expression<3> square("x^2");
    const auto solid = solid_of<3>(brick({-0.5, -0.25, 0}, {0.5, 0.25, 0.75})),
               box = isoquad::shapes::box<3>({-0.5, -0.25, 0}, {0.5, 0.25, 0.75});
    Options options;
    options.tolerance = options.surface_tolerance = 1e-6;
    for (const Cells kind : {Cells::cartesian, Cells::simplices})
      for (const auto *const shape : {&solid, &box})
        {
          BOOST_TEST_INFO_SCOPE("kind " << static_cast<int>(kind)
                                        << (shape == &box ? ", box" : ", solid"));
          const Mesh<3> mesh(kind, 1);
          isoquad::IntegralBounder<3> bounder(*shape, options);
          BOOST_TEST(holds(bounder.bound_surface(mesh), 3.25, 8e-6));
          bounder.set_integrand(square);
          BOOST_TEST(holds(bounder.bound_inside(mesh), 0.03125, 2e-5));
        }
  }

  BOOST_AUTO_TEST_CASE(the_error_of_a_rule)
  {
    const Ball<2> disc(0.7);
    const Expression<2> integrand("exp(x - 2*y)");
    for (const Cells kind : {Cells::cartesian, Cells::curved, Cells::simplices})
      {
        const Mesh<2> mesh(kind, 1);
        isoquad::IntegralBounder<2> bounder(*mesh.mapping, disc);
        bounder.set_integrand(integrand);
        const auto coarse = fresh_cache(mesh, disc, 2), fine = fresh_cache(mesh, disc, 20);
        const auto cell = std::next(mesh.begin_active());
        isoquad::PointValues<2> values(*mesh.mapping, FE_Nothing<2>(cell->reference_cell()),
                                       update_default);
        const auto sum = [&](const auto &rule) {
          values.reinit(cell, rule);
          double result = 0;
          for (const unsigned int q : values.quadrature_point_indices())
            result += integrand.value(values.quadrature_point(q)) * values.JxW(q);
          return result;
        };
        const isoquad::CellRules<2> &own = coarse.get_rules(cell), &best = fine.get_rules(cell);
        BOOST_TEST(std::abs(sum(own.inside) - sum(best.inside)) > 1e-8);
        BOOST_TEST(
          holds(bounder.bound_error(cell, own.inside), sum(own.inside) - sum(best.inside), 1e-10));
        BOOST_TEST(holds(bounder.bound_error(cell, own.surface),
                         sum(own.surface) - sum(best.surface), 1e-9));
      }
    const ScalarFunctionFromFunctionObject<2> plain([](const Point<2> &x) { return x[0]; });
    Options few;
    few.max_boxes = 100;
    isoquad::IntegralBounder<2> sampled(disc, few);
    sampled.set_integrand(plain);
    BOOST_TEST(!sampled.bound_inside(cube<2>(-1, 1)).certified);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
