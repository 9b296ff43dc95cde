#include "support/parts.h"

namespace tests
{
  BOOST_AUTO_TEST_SUITE(projecting)

  BOOST_AUTO_TEST_CASE(closest_points_on_a_field)
  {
    const Ball<3> ball(0.7);
    for (const Cells kind : {Cells::cartesian, Cells::distorted, Cells::simplices})
      {
        const Mesh<3> mesh(kind, 2);
        const Field<3> field(mesh, *lagrange_element<3>(kind, 2), ball);
        const isoquad::ClosestSurfacePoint<3, double> closest(field.values, field.dofs,
                                                              *mesh.mapping);
        const auto cache = fresh_cache(mesh, ball, 1);
        double worst = 0;
        for (const auto &cell : mesh.active_cell_iterators())
          if (cache.get_rules(cell).surface.size() > 0)
            {
              const Point<3> x = cell->center();
              const Tensor<1, 3> offset = x - ball.center();
              const auto [real, unit] = closest.compute_closest_surface_points(cell, cell, {x});
              const isoquad::SurfaceProjection<3> found = closest.project(cell, x);
              worst = std::max(
                {worst, real[0].distance(ball.center() + 0.7 / offset.norm() * offset),
                 mesh.mapping->transform_unit_to_real_cell(cell, unit[0]).distance(real[0]),
                 std::abs(found.distance - offset.norm() + 0.7),
                 std::abs(found.mean_curvature - 2 / 0.7)});
            }
        BOOST_TEST((worst > 0 && worst < 1e-9), worst);
      }
  }

  BOOST_AUTO_TEST_CASE(a_field_on_a_multigrid_level)
  {
    Triangulation<1> mesh(Triangulation<1>::limit_level_difference_at_vertices);
    GridGenerator::hyper_cube(mesh, 0, 2);
    mesh.refine_global(2);
    DoFHandler<1> dofs(mesh);
    dofs.distribute_dofs(FE_Q<1>(1));
    dofs.distribute_mg_dofs();
    Vector<float> values(2);
    values(0) = -1;
    values(1) = 3;
    const isoquad::ClosestSurfacePoint<1, float> closest(values, dofs, MappingQ<1>(1), {0});
    const auto [real, unit] =
      closest.compute_closest_surface_points(mesh.begin(0), mesh.begin(1), {Point<1>(1.7)});
    BOOST_TEST((near(real[0][0], 0.5, 1e-14) && near(unit[0][0], 0.5, 1e-14)));
    BOOST_TEST(refuses([&] { closest.project(mesh.begin(1), {}); }, "chosen level"));
  }

  BOOST_AUTO_TEST_CASE(distance_and_curvature_of_functions)
  {
    const Expression<2> ellipse("exp(x^2/4 + y^2) - exp(1)");
    for (const double t : {0., 0.4, 1.3, 2.9})
      for (const double distance : {-0.3, 0., 0.4})
        {
          const Point<2> foot(2 * std::cos(t), std::sin(t)), slope(std::cos(t), 2 * std::sin(t));
          const isoquad::SurfaceProjection<2> found =
            isoquad::project_to_surface(ellipse, foot + distance / slope.norm() * slope);
          BOOST_TEST((near(found.point.distance(foot), 0, 1e-12) &&
                      near(found.distance, distance, 1e-12) &&
                      near(found.mean_curvature, 2 / std::pow(slope.norm(), 3), 1e-11)));
        }
    const isoquad::SurfaceProjection<3> edge =
      isoquad::project_to_surface(solid_of<3>(brick({0, 0, 0}, {1, 1, 1})), {1.3, 1.4, 0.5});
    BOOST_TEST(
      (near(edge.point.distance({1, 1, 0.5}), 0, 1e-14) && near(edge.distance, 0.5, 1e-14)));
    // The nearest point on the axis is a maximum of the distance.
    BOOST_TEST(
      near(isoquad::project_to_surface(ellipse, {1.2, 0}).distance, -std::sqrt(0.52), 1e-12));
    for (const double x : {0.8, 1., 1.3})
      {
        const auto face =
          isoquad::project_to_surface(isoquad::shapes::box<3>({0, 0, 0}, {1, 1, 1}), {x, 0.5, 0.4});
        BOOST_TEST((near(face.distance, x - 1, 1e-15) && face.normal[0] == 1 &&
                    near(face.mean_curvature, 0, 1e-12)));
      }
    BOOST_TEST(refuses([&] { isoquad::project_to_surface(ellipse, {}); }, "no slope"));
    BOOST_TEST(refuses(
      [] {
        isoquad::project_to_surface(Expression<2>("x^2 + 1"), {0.3, 0});
      },
      "steps"));
  }

  BOOST_AUTO_TEST_CASE(a_union_of_solids_has_no_inner_walls)
  {
    const auto bar = isoquad::unite(solid_of<3>(brick({0, 0, 0}, {2, 1, 1})),
                                    solid_of<3>(brick({1, 0, 0}, {3, 1, 1})));
    Random random(1);
    for (unsigned int i = 0; i < 50; ++i)
      {
        const Point<3> x(random.between(0, 3), random.between(0, 1), random.between(0, 1));
        const double depth = std::min({x[0], 3 - x[0], x[1], 1 - x[1], x[2], 1 - x[2]});
        const isoquad::SurfaceProjection<3> found = isoquad::project_to_surface(bar, x);
        BOOST_TEST(
          (near(found.distance, -depth, 1e-13) && near(found.point.distance(x), depth, 1e-13)));
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
