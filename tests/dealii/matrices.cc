#include <deal.II/fe/fe_system.h>

#include "support/meshes.h"

namespace tests
{
  namespace
  {
    template <int dim>
    void
    check_against_loops(const Cells kind)
    {
      const Mesh<dim> mesh(kind, 1);
      const Ball<dim> ball(0.7);
      const auto cache = fresh_cache(mesh, ball, 2);
      const FESystem<dim> element(*lagrange_element<dim>(kind, 1), 1,
                                  *lagrange_element<dim>(kind, 4 - dim), dim);
      const FEValuesExtractors::Vector displacement(1);
      isoquad::PointValues<dim> values(*mesh.mapping, element, update_values | update_gradients);
      auto cell = mesh.begin_active();
      while (cache.get_rules(cell).surface.size() == 0)
        ++cell;
      values.reinit(cell, cache.get_rules(cell).surface);
      std::vector<double> c;
      for (const unsigned int q : values.quadrature_point_indices())
        c.push_back(2 + values.quadrature_point(q)[0]);

      const auto check = [&](const auto &add, const auto &integrand) {
        FullMatrix<double> matrix(values.dofs_per_cell);
        for (const unsigned int q : values.quadrature_point_indices())
          for (const unsigned int i : values.dof_indices())
            for (const unsigned int j : values.dof_indices())
              matrix(i, j) -= integrand(i, j, q) * values.JxW(q);
        const double size = matrix.frobenius_norm();
        add(matrix);
        BOOST_TEST(matrix.frobenius_norm() < 1e-14 * size);
      };
      const auto same = [&](const unsigned int i, const unsigned int j) {
        return element.system_to_component_index(i).first ==
                   element.system_to_component_index(j).first
                 ? 1
                 : 0;
      };
      const auto u = values[displacement];
      const auto stress = [&](const unsigned int i, const unsigned int q) {
        return c[q] * u.divergence(i, q) * unit_symmetric_tensor<dim>() +
               6 * u.symmetric_gradient(i, q);
      };
      check([&](auto &matrix) { values.add_mass_matrix(matrix, c); },
            [&](auto i, auto j, auto q) {
              return same(i, j) * c[q] * values.shape_value(i, q) * values.shape_value(j, q);
            });
      check(
        [&](auto &matrix) {
          values.add_laplace_matrix(matrix, 2, element.component_mask(displacement));
        },
        [&](auto i, auto j, auto q) {
          return 2 * scalar_product(u.gradient(i, q), u.gradient(j, q));
        });
      check([&](auto &matrix) { values.add_elasticity_matrix(matrix, c, 3, displacement); },
            [&](auto i, auto j, auto q) { return stress(i, q) * u.symmetric_gradient(j, q); });
      check([&](auto &matrix) { values.add_nitsche_matrix(matrix, 5, c); },
            [&](auto i, auto j, auto q) {
              return same(i, j) * c[q] *
                     (5 * values.shape_value(i, q) * values.shape_value(j, q) -
                      values.normal_vector(q) *
                        (values.shape_value(i, q) * values.shape_grad(j, q) +
                         values.shape_value(j, q) * values.shape_grad(i, q)));
            });
      check([&](auto &matrix) { values.add_elastic_nitsche_matrix(matrix, 5, c, 3, displacement); },
            [&](auto i, auto j, auto q) {
              return 5 * (c[q] + 6) * u.value(i, q) * u.value(j, q) -
                     stress(i, q) * values.normal_vector(q) * u.value(j, q) -
                     stress(j, q) * values.normal_vector(q) * u.value(i, q);
            });
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(matrices)

  BOOST_AUTO_TEST_CASE(products_agree_with_loops)
  {
    for (const Cells kind : {Cells::cartesian, Cells::curved, Cells::simplices})
      check_against_loops<2>(kind);
    check_against_loops<3>(Cells::distorted);
  }

  BOOST_AUTO_TEST_CASE(a_matrix_does_not_depend_on_the_cells_before)
  {
    const Mesh<2> mesh(Cells::simplices, 5);
    isoquad::PointValues<2> values(FE_SimplexP<2>(1), update_gradients);
    FullMatrix<double> matrix(3);
    values.reinit(mesh.begin(), QGaussSimplex<2>(4));
    for (const auto &cell : mesh.active_cell_iterators())
      {
        values.reinit(cell, QGaussSimplex<2>(1));
        values.add_laplace_matrix(matrix);
      }
    // On a right isosceles triangle of any size, the trace is 2.
    BOOST_TEST(near(matrix.trace(), 2. * mesh.n_active_cells(), 1e-9));
  }

  BOOST_AUTO_TEST_CASE(misfits_are_refused)
  {
    const Mesh<2> mesh(Cells::cartesian, 0);
    isoquad::PointValues<2> values(FE_Q<2>(1), update_values | update_gradients),
      plain(FE_Q<2>(1), update_values);
    values.reinit(mesh.begin(), QGauss<2>(2));
    FullMatrix<double> matrix(4), small(3);
    BOOST_TEST(refuses([&] { values.add_mass_matrix(small); }, "4 rows"));
    BOOST_TEST(
      refuses([&] { values.add_mass_matrix(matrix, std::vector<double>(3)); }, "4 points"));
    BOOST_TEST(refuses([&] { plain.add_laplace_matrix(matrix); }, "update_gradients"));
    BOOST_TEST(refuses([&] { values.add_nitsche_matrix(matrix, 1); }, "surface rule"));
    BOOST_TEST(refuses([&] { values.add_elasticity_matrix(matrix, 1, 1); }, "2 components"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
