// A gap in the shape is a gap in the solution.
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_tools.h>

#include "support/parts.h"
#include "support/spaces.h"

namespace tests
{
  namespace
  {
    template <int dim>
    double
    error_across_gap(
      const Mesh<dim> &mesh,
      const Function<dim> &shape,
      const FiniteElement<dim> &element,
      const Function<dim> &u,
      const isoquad::Stabilization stabilization = isoquad::Stabilization::ghost_penalty)
    {
      const auto cache = fresh_cache(mesh, shape, element.degree + 3);
      const isoquad::Space<dim> space(mesh, element, cache);
      BOOST_TEST(space.get_report().certified, space.get_report().message);
      return isoquad::integrate_difference(space, solve_for(space, u, stabilization), u);
    }

    /** The rate from one level to a finer one, with a gap of some share of a cell. */
    template <int dim>
    double
    rate_across_gap(const Cells kind,
                    const unsigned int degree,
                    const double share,
                    const std::array<unsigned int, 2> &levels)
    {
      const Jumping<dim> u(dim == 2 ? "2 + sin(2*x)*cos(3*y)" : "2 + sin(x + z)*cos(2*y)");
      const auto error = [&](const unsigned int level) {
        return error_across_gap(Mesh<dim>(kind, level), slit_ball<dim>(2 * share / (1U << level)),
                                *lagrange_element<dim>(kind, degree), u);
      };
      return std::log2(error(levels[0]) / error(levels[1])) / (levels[1] - levels[0]);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(gaps)

  BOOST_AUTO_TEST_CASE(rates_are_optimal_in_2d)
  {
    for (const Cells kind : all_kinds)
      for (const double share : {1., 1e-3, 1e-9})
        for (const unsigned int degree : {1, 2})
          {
            BOOST_TEST_INFO("cells " << static_cast<int>(kind) << ", gap " << share);
            BOOST_TEST(rate_across_gap<2>(kind, degree, share, {4, 6}) > degree + 0.8);
          }
  }

  BOOST_AUTO_TEST_CASE(rates_are_optimal_in_3d)
  {
    for (const double share : {1., 1e-3, 1e-9})
      {
        BOOST_TEST_INFO_SCOPE("gap " << share);
        BOOST_TEST(rate_across_gap<3>(Cells::cartesian, 1, share, {3, 4}) > 1.8);
        BOOST_TEST(rate_across_gap<3>(Cells::cartesian, 2, share, {3, 4}) > 2.8);
      }
  }

  BOOST_AUTO_TEST_CASE(a_solution_of_the_space_is_found_on_every_mesh)
  {
    for (const Cells kind : all_kinds)
      for (const auto stabilization :
           {isoquad::Stabilization::ghost_penalty, isoquad::Stabilization::aggregation})
        {
          BOOST_TEST_INFO_SCOPE("cells " << static_cast<int>(kind));
          BOOST_TEST(error_across_gap(Mesh<2>(kind, 3), slit_ball<2>(1e-7),
                                      *lagrange_element<2>(kind, 2), Jumping<2>("1"),
                                      stabilization) < 1e-9);
          BOOST_TEST(error_across_gap(Mesh<3>(kind, 2), slit_ball<3>(1e-7),
                                      *lagrange_element<3>(kind, 1), Jumping<3>("1"),
                                      stabilization) < 1e-9);
        }
  }

  BOOST_AUTO_TEST_CASE(gaps_on_and_beside_the_faces_of_the_mesh)
  {
    for (const Cells kind : {Cells::cartesian, Cells::simplices, Cells::hanging})
      for (const std::string side : {"y", "y - 1e-6", "y + 1e-6", "y - x", "x - 0.125"})
        {
          BOOST_TEST_INFO_SCOPE("cells " << static_cast<int>(kind) << ", " << side);
          BOOST_TEST(error_across_gap(Mesh<2>(kind, 3), Expression<2>("1e-6 - abs(" + side + ")"),
                                      *lagrange_element<2>(kind, 1),
                                      Jumping<2>("2 + x - y", side)) < 1e-9);
        }
  }

  BOOST_AUTO_TEST_CASE(a_flux_enters_at_the_end_of_every_mesh)
  {
    for (const Cells kind : {Cells::cartesian, Cells::distorted, Cells::simplices, Cells::hanging})
      BOOST_TEST(error_across_gap(Mesh<3>(kind, 1), Expression<3>("1e-6 - abs" + slant<3>()),
                                  *lagrange_element<3>(kind, 1), Jumping<3>("4 + x - y + 2*z")) <
                   (kind == Cells::distorted ? 1e-5 : 1e-9),
                 "cells " << static_cast<int>(kind));
  }

  BOOST_AUTO_TEST_CASE(gaps_between_solids_and_in_fields)
  {
    const auto slab = [](const double lo, const double hi) {
      return isoquad::make_solid<2>({{-0.8, lo}, {0.7, lo}, {0.7, hi}, {-0.8, hi}},
                                    {{0, 1}, {1, 2}, {2, 3}, {3, 0}});
    };
    const Mesh<2> mesh(Cells::cartesian, 3);
    const Jumping<2> u("2 + x - y", "y - 0.1");
    BOOST_TEST(error_across_gap<2>(mesh, isoquad::unite(slab(-0.6, 0.0999), slab(0.1001, 0.75)),
                                   FE_Q<2>(1), u) < 1e-10);

    const Field<2> field(mesh, FE_Q<2>(2), Expression<2>("1e-6 - (y - 0.1)^2"));
    isoquad::RuleCache<2> cache(field.dofs, field.values, QGauss<1>(3));
    cache.refresh();
    const isoquad::Space<2> space(mesh, FE_Q<2>(1), cache);
    BOOST_TEST(isoquad::integrate_difference(space, solve_for(space, u), u) < 1e-10);
  }

  BOOST_AUTO_TEST_CASE(gaps_between_parts_and_between_balls_in_3d)
  {
    const Mesh<3> mesh(Cells::hanging, 2);
    const Jumping<3> u("2 + x - y + z/2", "y - 0.1");
    const auto bricks = solid_of<3>(brick({-0.8, -0.6, -0.7}, {0.7, 0.0999, 0.6}) +
                                    brick({-0.6, 0.1001, -0.8}, {0.8, 0.75, 0.55}));
    BOOST_TEST(error_across_gap<3>(mesh, bricks, FE_Q<3>(1), u) < 1e-10);
    const auto balls = isoquad::make_balls<3>(
      {{0.1, -0.3, 0.2}, {0.1, 0.5, 0.2}, {-0.2, 0.6, -0.1}}, {0.3999, 0.3999, 0.3});
    BOOST_TEST(error_across_gap<3>(mesh, balls, FE_Q<3>(2), u) < 1e-3);
  }

  BOOST_AUTO_TEST_CASE(each_channel_has_a_flow_of_its_own)
  {
    // Poiseuille flows in opposite directions, which Taylor-Hood elements hold. The walls are tag
    // 1, and the ends get the exact traction.
    const Mesh<2> mesh(Cells::hanging, 3);
    const Expression<2> channels("tag(max(abs(y - 0.1) - 0.7, 1e-7 - abs(y - 0.1)), 1)");
    const auto cache = fresh_cache(mesh, channels, 4);
    const isoquad::Space<2> space(mesh, FESystem<2>(FE_Q<2>(2), 2, FE_Q<2>(1), 1), cache);
    const Jumping<2> speed("(abs(y - 0.1) - 1e-7)*(0.7 - abs(y - 0.1))", "y - 0.1"),
      pressure("-2*x", "y - 0.1");
    const FEValuesExtractors::Vector u(0);
    const FEValuesExtractors::Scalar p(2);
    const ComponentMask velocity = space.get_fe().component_mask(u);
    isoquad::PointValues<2> values(space.get_fe(), update_values | update_gradients);
    const auto couple = [&](FullMatrix<double> &matrix, const auto &term) {
      for (const unsigned int q : values.quadrature_point_indices())
        for (const unsigned int i : values.dof_indices())
          for (const unsigned int j : values.dof_indices())
            matrix(i, j) +=
              (term(i, q) * values[p].value(j, q) + term(j, q) * values[p].value(i, q)) *
              values.JxW(q);
    };
    isoquad::Assembler<2>::Form form;
    form.pieces = [&](const auto &piece, auto &matrix, auto & /*rhs*/) {
      values.reinit(piece.cell, piece.inside);
      values.add_laplace_matrix(matrix, 1, velocity);
      couple(matrix, [&](const auto i, const auto q) { return -values[u].divergence(i, q); });
      values.reinit(piece.cell, piece.surface);
      values.add_nitsche_matrix(matrix, space.nitsche_penalty(piece), 1, velocity);
      couple(matrix, [&](const auto i, const auto q) {
        return values[u].value(i, q) * values.normal_vector(q);
      });
    };
    form.boundary_faces = [&](const auto &face, auto & /*matrix*/, auto &rhs) {
      values.reinit(face.piece->cell, face.quadrature);
      values.add_rhs(rhs, values.at_points([&](const auto q) {
        return -pressure.value(values.quadrature_point(q)) * values.normal_vector(q);
      }));
    };
    const auto error = [&](const auto &at) {
      return std::pow(at.values[0] - speed.value(at.x), 2) + std::pow(at.values[1], 2) +
             std::pow(at.values[2] - pressure.value(at.x), 2);
    };
    BOOST_TEST(isoquad::integrate(space, solve(space, isoquad::Assembler<2>(space), form), error) <
               1e-16);
  }

  BOOST_AUTO_TEST_CASE(periodic_faces_join_only_what_passes_through_them)
  {
    std::vector<double> errors;
    for (const unsigned int level : {3, 5})
      {
        Triangulation<2> mesh;
        GridGenerator::hyper_cube(mesh, -1, 1, true);
        make_periodic_in_x(mesh);
        mesh.refine_global(level);
        const std::string side = "y - 0.1 - 0.2*sin(pi*x)";
        const Expression<2> shape("1e-5 - abs(" + side + ")");
        isoquad::RuleCache<2> cache(mesh, shape, QGauss<1>(5));
        cache.refresh();
        const isoquad::Space<2> space(mesh, FE_Q<2>(2), cache);
        const Jumping<2> u("2 + sin(pi*x)*cos(y)", side);
        errors.push_back(isoquad::integrate_difference(space, solve_for(space, u), u));
      }
    BOOST_TEST(std::log2(errors[0] / errors[1]) / 2 > 2.8);
  }

  BOOST_AUTO_TEST_CASE(discontinuous_elements_meet_through_faces)
  {
    // The method of interior penalties, which holds a linear solution.
    const Mesh<2> mesh(Cells::hanging, 3);
    const auto shape = slit_ball<2>(1e-6);
    const auto cache = fresh_cache(mesh, shape, 5);
    const isoquad::Space<2> space(mesh, FE_DGQ<2>(1), cache);
    BOOST_TEST(space.n_dofs() == 4 * space.pieces().size());
    const Jumping<2> u("2 + x - y");
    auto form = form_for(space, u);
    isoquad::PointValues<2> here(space.get_fe(), update_values | update_gradients), there(here);
    form.inner_faces = [&](const auto &face, auto &matrix, auto & /*rhs*/) {
      here.reinit(face.piece->cell, face.quadrature);
      there.reinit(face.neighbor->cell, face.neighbor_quadrature);
      for (const unsigned int q : here.quadrature_point_indices())
        {
          std::array<double, 8> jump{}, flux{};
          for (unsigned int i = 0; i < 8; ++i)
            {
              const isoquad::PointValues<2> &side = i < 4 ? here : there;
              jump[i] = (i < 4 ? 1 : -1) * side.shape_value(i % 4, q);
              flux[i] = side.shape_grad(i % 4, q) * here.normal_vector(q) / 2;
            }
          for (unsigned int i = 0; i < 8; ++i)
            for (unsigned int j = 0; j < 8; ++j)
              matrix(i, j) +=
                (300 * jump[i] * jump[j] - jump[i] * flux[j] - flux[i] * jump[j]) * here.JxW(q);
        }
    };
    BOOST_TEST(isoquad::integrate_difference(
                 space, solve(space, isoquad::Assembler<2>(space), form), u) < 1e-7);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
