#include "support/meshes.h"

#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_system.h>

namespace tests
{
  namespace
  {
    constexpr unsigned int whole = numbers::invalid_unsigned_int;

    isoquad::RegionUpdateFlags
    all_flags()
    {
      isoquad::RegionUpdateFlags flags;
      flags.inside = flags.outside =
        update_values | update_gradients | update_JxW_values | update_quadrature_points;
      flags.surface = flags.inside | update_normal_vectors;
      return flags;
    }

    template <typename Values>
    double
    total_of(const std::optional<Values> &values)
    {
      return values ? std::accumulate(values->get_JxW_values().begin(),
                                      values->get_JxW_values().end(), 0.)
                    : 0;
    }

    template <int dim>
    double
    distance_between(const isoquad::PointValues<dim> &ours, const FEValuesBase<dim> &theirs)
    {
      double distance = ours.n_quadrature_points == theirs.n_quadrature_points ? 0 : 1;
      const FEValuesExtractors::Vector vector(0);
      for (const unsigned int q : ours.quadrature_point_indices())
        {
          distance = std::max({distance, std::abs(ours.JxW(q) - theirs.JxW(q)),
                               ours.quadrature_point(q).distance(theirs.quadrature_point(q))});
          for (const unsigned int i : ours.dof_indices())
            {
              distance =
                std::max({distance, std::abs(ours.shape_value(i, q) - theirs.shape_value(i, q)),
                          (ours.shape_grad(i, q) - theirs.shape_grad(i, q)).norm()});
              if ((theirs.get_update_flags() & update_hessians) != 0)
                distance = std::max(
                  distance, (ours.shape_hessian(i, q) - theirs.shape_hessian(i, q)).norm() / 100);
              if (theirs.get_fe().n_components() >= dim)
                distance = std::max(
                  {distance, (ours[vector].value(i, q) - theirs[vector].value(i, q)).norm(),
                   (ours[vector].symmetric_gradient(i, q) - theirs[vector].symmetric_gradient(i, q))
                     .norm(),
                   std::abs(ours[vector].divergence(i, q) - theirs[vector].divergence(i, q))});
            }
        }
      return distance;
    }

    template <int dim>
    void
    check_point_values(const Cells kind, const FiniteElement<dim> &element)
    {
      const Mesh<dim> mesh(kind, 1);
      const Ball<dim> ball(0.75);
      isoquad::QuadratureGenerator<dim> generator(QGauss<1>(2));
      isoquad::PointValues<dim> ours(*mesh.mapping, element, all_flags().inside | update_hessians);
      auto cell = mesh.begin_active();
      for (generator.generate(ball, cell, *mesh.mapping);
           generator.get_surface_quadrature().size() == 0;)
        generator.generate(ball, ++cell, *mesh.mapping);
      FEValues<dim> volume(*mesh.mapping, element, generator.get_inside_quadrature(),
                           all_flags().inside | update_hessians);
      volume.reinit(cell);
      ours.reinit(cell, generator.get_inside_quadrature());
      BOOST_TEST(distance_between(ours, volume) < 1e-11, element.get_name());
      ours.reinit(cell, generator.get_surface_quadrature());
      for (const unsigned int q : ours.quadrature_point_indices())
        BOOST_TEST((1.5 * ours.normal_vector(q) - ball.gradient(ours.quadrature_point(q))).norm() <
                   1e-12);
      if (kind == Cells::simplices || element.n_components() > 1)
        return;
      isoquad::FEImmersedSurfaceValues<dim> surface(
        *mesh.mapping, element, generator.get_surface_quadrature(), all_flags().surface);
      surface.reinit(cell);
      BOOST_TEST(distance_between(ours, surface) < 1e-11, element.get_name());
    }

    template <int dim>
    void
    check_cell_values(const Cells kind)
    {
      const Mesh<dim> mesh(kind, 2);
      const Ball<dim> ball(0.7);
      const hp::FECollection<dim> elements(FE_Q<dim>(1), FE_Q<dim>(2));
      DoFHandler<dim> dofs(mesh);
      for (const auto &cell : dofs.active_cell_iterators())
        cell->set_active_fe_index(cell->active_cell_index() % 2);
      dofs.distribute_dofs(elements);
      const Field<dim> field(mesh, FE_Q<dim>(2), ball);
      isoquad::MeshClassifier<dim> by_field(field.dofs, field.values), by_function(mesh, ball);
      by_field.reclassify();
      by_function.reclassify();
      // All collections but the elements are temporaries.
      for (isoquad::FEValues<dim> values :
           {isoquad::FEValues<dim>(elements, QGauss<1>(6), all_flags(), by_function, ball),
            {hp::MappingCollection<dim>(MappingQ<dim>(1)), elements,
             hp::QCollection<dim>(QGauss<dim>(2), QGauss<dim>(3)),
             hp::QCollection<1>(QGauss<1>(6), QGauss<1>(7)), all_flags(), by_field, field.dofs,
             field.values}})
        {
          Measures sums;
          for (const auto &cell : dofs.active_cell_iterators())
            {
              values.reinit(cell);
              sums.inside += total_of(values.get_inside_fe_values());
              sums.outside += total_of(values.get_outside_fe_values());
              sums.surface += total_of(values.get_surface_fe_values());
              BOOST_TEST(
                (!values.get_inside_fe_values() ||
                 values.get_inside_fe_values()->dofs_per_cell == cell->get_fe().n_dofs_per_cell()));
            }
          BOOST_TEST(near(sums.inside, ball.volume, 1e-6));
          BOOST_TEST(near(sums.inside + sums.outside, 1U << dim, 1e-12));
          BOOST_TEST(near(sums.surface, ball.surface, 1e-5));
        }
    }

    /** The faces in the plane x = 0, from both sides. */
    template <int dim>
    void
    check_interfaces()
    {
      const Mesh<dim> mesh(Cells::hanging, 2);
      const Ball<dim> ball(0.7);
      const Field<dim> field(mesh, FE_DGQ<dim>(2), ball);
      isoquad::MeshClassifier<dim> classifier(field.dofs, field.values);
      classifier.reclassify();
      isoquad::FEInterfaceValues<dim> values(field.dofs.get_fe_collection(), QGauss<1>(8),
                                             all_flags(), classifier, field.dofs, field.values),
        mirrored = values;
      double area = 0;
      const auto visit = [&](const auto &cell, const unsigned int face, const unsigned int subface,
                             const auto &neighbor) {
        values.reinit(cell, face, subface, neighbor, face ^ 1U, whole);
        mirrored.reinit(neighbor, face ^ 1U, whole, cell, face, subface);
        area += total_of(values.get_inside_fe_values());
        BOOST_REQUIRE(values.get_inside_fe_values().has_value() ==
                      mirrored.get_inside_fe_values().has_value());
        if (const auto &on = values.get_inside_fe_values())
          for (unsigned int q = 0; q < on->n_quadrature_points; ++q)
            {
              const Point<dim> x = on->get_fe_face_values(0).quadrature_point(q);
              BOOST_TEST(
                (ball.value(x) < 0 &&
                 x.distance(on->get_fe_face_values(1).quadrature_point(q)) +
                     x.distance(mirrored.get_inside_fe_values()->get_quadrature_points()[q]) <
                   1e-14));
            }
      };
      for (const auto &cell : field.dofs.active_cell_iterators())
        for (const unsigned int face : {0, 1})
          if (cell->face(face)->center()[0] == 0)
            {
              for (unsigned int subface = 0; subface < cell->face(face)->n_children(); ++subface)
                visit(cell, face, subface, cell->neighbor_child_on_subface(face, subface));
              if (face == 1 && !cell->face(face)->has_children() &&
                  !cell->neighbor_is_coarser(face))
                visit(cell, face, whole, cell->neighbor(face));
            }
      BOOST_TEST(near(area, dim == 2 ? 2 * std::sqrt(0.4891) : 0.4891 * pi, 1e-8));
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(values)

  BOOST_AUTO_TEST_CASE(point_values_agree_with_fe_values)
  {
    check_point_values<1>(Cells::cartesian, FE_Q<1>(3));
    for (const Cells kind : {Cells::cartesian, Cells::distorted, Cells::curved})
      {
        check_point_values<2>(kind, FE_Q<2>(4));
        check_point_values<2>(kind, FE_DGP<2>(2));
        check_point_values<2>(kind, FESystem<2>(FE_Q<2>(2), 2, FE_DGQ<2>(0), 1));
        check_point_values<3>(kind, FE_Q<3>(2));
        check_point_values<3>(kind, FESystem<3>(FE_Q<3>(1), 3));
      }
    check_point_values<2>(Cells::simplices, FE_SimplexP<2>(2));
    check_point_values<3>(Cells::simplices, FESystem<3>(FE_SimplexP<3>(1), 3));
    BOOST_TEST(refuses([] { isoquad::PointValues<2>(FE_RaviartThomas<2>(0), update_values); },
                       "FE_RaviartThomas"));
  }

  BOOST_AUTO_TEST_CASE(cells_with_hp_collections)
  {
    check_cell_values<1>(Cells::cartesian);
    check_cell_values<2>(Cells::distorted);
    check_cell_values<3>(Cells::cartesian);
  }

  BOOST_AUTO_TEST_CASE(both_sides_of_a_face_see_one_rule)
  {
    check_interfaces<2>();
    check_interfaces<3>();
  }

  BOOST_AUTO_TEST_CASE(interfaces_in_one_dimension)
  {
    const Mesh<1> mesh(Cells::cartesian, 1);
    const Ball<1> ball(0.5);
    const Field<1> field(mesh, FE_DGQ<1>(2), ball);
    isoquad::MeshClassifier<1> classifier(mesh, ball);
    classifier.reclassify();
    isoquad::FEInterfaceValues<1> values(field.dofs.get_fe_collection(), QGauss<1>(2), all_flags(),
                                         classifier, ball);
    const auto cell = field.dofs.begin_active();
    values.reinit(cell, 1, whole, cell->neighbor(1), 0, whole);
    BOOST_TEST((total_of(values.get_inside_fe_values()) == 1 && !values.get_outside_fe_values()));
    values.reinit(cell, 0);
    BOOST_TEST((total_of(values.get_outside_fe_values()) == 1 && !values.get_inside_fe_values()));
  }

  BOOST_AUTO_TEST_CASE(one_loop_serves_simplices)
  {
    const Mesh<3> mesh(Cells::simplices, 2);
    const Ball<3> ball(0.7);
    const Field<3> field(mesh, FE_SimplexP<3>(2), ball);
    isoquad::MeshClassifier<3> classifier(field.dofs, field.values);
    classifier.reclassify();
    isoquad::FEValues<3> values(field.dofs.get_fe_collection(), QGauss<1>(4), all_flags(),
                                classifier, field.dofs, field.values);
    double flux = 0;
    for (const auto &cell : field.dofs.active_cell_iterators())
      if (values.reinit(cell); const auto &surface = values.get_surface_fe_values())
        {
          std::vector<Tensor<1, 3>> gradients(surface->n_quadrature_points);
          surface->get_function_gradients(field.values, gradients);
          for (const unsigned int q : surface->quadrature_point_indices())
            flux += gradients[q] * surface->normal_vector(q) * surface->JxW(q);
        }
    BOOST_TEST(near(flux, 6 * ball.volume, 1e-5));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
