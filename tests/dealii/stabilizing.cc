#include <deal.II/base/function_parser.h>

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/fe/fe_bernstein.h>
#include <deal.II/fe/fe_nedelec.h>
#include <deal.II/fe/fe_system.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include <deal.II/grid/grid_tools.h>
#include <deal.II/numerics/vector_tools_project.h>

#include "support/meshes.h"

namespace tests
{
  namespace
  {
    /** u - Laplace u = f with Neumann data, under one of the two stabilizations. */
    template <int dim>
    struct Reaction
    {
      Reaction(const Mesh<dim> &mesh,
               const Function<dim> &shape,
               const FiniteElement<dim> &element,
               const bool aggregates)
        : cache(fresh_cache(mesh, shape, element.degree + 2))
        , dofs(mesh)
        , values(*mesh.mapping, element, update_values | update_gradients)
      {
        dofs.distribute_dofs(element);
        isoquad::make_aggregation_constraints(dofs, cache, constraints, aggregates ? 0.5 : 0);
        constraints.close();
        const isoquad::GhostPenalty<dim> ghost(dofs, cache);
        DynamicSparsityPattern couplings(dofs.n_dofs());
        DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
        ghost.add_to_sparsity_pattern(couplings, constraints);
        pattern.copy_from(couplings);
        matrix.reinit(pattern);
        solution.reinit(dofs.n_dofs());
        std::vector<types::global_dof_index> indices(values.dofs_per_cell);
        for (const auto &cell : dofs.active_cell_iterators())
          {
            FullMatrix<double> local(indices.size());
            Vector<double> rhs(indices.size());
            values.reinit(cell, cache.get_rules(cell).inside);
            values.add_mass_matrix(local);
            values.add_laplace_matrix(local);
            for (const unsigned int q : values.quadrature_point_indices())
              {
                const double u = exact.value(values.quadrature_point(q));
                const Tensor<1, dim> slope = exact.gradient(values.quadrature_point(q));
                for (const unsigned int i : values.dof_indices())
                  rhs(i) += (u * values.shape_value(i, q) + slope * values.shape_grad(i, q)) *
                            values.JxW(q);
              }
            cell->get_dof_indices(indices);
            constraints.distribute_local_to_global(local, rhs, indices, matrix, solution);
          }
        if (!aggregates)
          ghost.add_to_matrix(
            matrix, [&](const double h) { return 0.5 / (std::pow(element.degree, 4) * h * h); },
            constraints);
      }

      double
      error()
      {
        SparseDirectUMFPACK().solve(matrix, solution);
        constraints.distribute(solution);
        double sum = 0;
        Vector<double> local(values.dofs_per_cell);
        std::vector<double> u;
        for (const auto &cell : dofs.active_cell_iterators())
          {
            values.reinit(cell, cache.get_rules(cell).inside);
            cell->get_dof_values(solution, local);
            values.get_function_values_from_local_dof_values(local, u);
            for (const unsigned int q : values.quadrature_point_indices())
              sum += std::pow(u[q] - exact.value(values.quadrature_point(q)), 2) * values.JxW(q);
          }
        return std::sqrt(sum);
      }

      double
      condition() const
      {
        std::vector<types::global_dof_index> free;
        for (types::global_dof_index i = 0; i < matrix.m(); ++i)
          if (!constraints.is_constrained(i))
            free.push_back(i);
        LAPACKFullMatrix<double> dense(free.size());
        for (std::size_t i = 0; i < free.size() * free.size(); ++i)
          dense(i / free.size(), i % free.size()) =
            matrix.el(free[i / free.size()], free[i % free.size()]);
        dense.compute_svd();
        return dense.singular_value(0) / dense.singular_value(free.size() - 1);
      }

      const Expression<dim> exact{"exp(x)*sin(2*y + 1)"};
      const isoquad::RuleCache<dim> cache;
      DoFHandler<dim> dofs;
      isoquad::PointValues<dim> values;
      AffineConstraints<double> constraints;
      SparsityPattern pattern;
      SparseMatrix<double> matrix;
      Vector<double> solution;
    };

    /** The penalty alone, as a matrix. */
    struct Penalty
    {
      template <int dim>
      Penalty(const DoFHandler<dim> &dofs,
              const isoquad::RuleCache<dim> &cache,
              const AffineConstraints<double> &constraints)
        : rhs(dofs.n_dofs())
      {
        const isoquad::GhostPenalty<dim> ghost(dofs, cache);
        DynamicSparsityPattern couplings(dofs.n_dofs());
        ghost.add_to_sparsity_pattern(couplings, constraints);
        pattern.copy_from(couplings);
        matrix.reinit(pattern);
        ghost.add_to_system(matrix, rhs, 1, constraints);
      }

      /** Of the equations for this vector, relative to the matrix. */
      double
      residual(const Vector<double> &u) const
      {
        Vector<double> rest(u.size());
        return matrix.residual(rest, u, rhs) / matrix.linfty_norm();
      }

      SparsityPattern pattern;
      SparseMatrix<double> matrix;
      Vector<double> rhs;
    };

    /** Both stabilizations must leave a polynomial of the space as it is, with one of its values
     * prescribed. */
    template <int dim>
    void
    check_polynomial(const Mesh<dim> &mesh,
                     const FiniteElement<dim> &element,
                     const std::string &formula)
    {
      const Ball<dim> ball(0.63);
      const auto cache = fresh_cache(mesh, ball, 2);
      DoFHandler<dim> dofs(mesh);
      dofs.distribute_dofs(element);
      AffineConstraints<double> constraints;
      DoFTools::make_hanging_node_constraints(dofs, constraints);
      constraints.close();
      Vector<double> u(dofs.n_dofs());
      if (const FunctionParser<dim> polynomial(formula); element.has_support_points())
        VectorTools::interpolate(*mesh.mapping, dofs, polynomial, u);
      else
        VectorTools::project(*mesh.mapping, dofs, constraints, QGauss<dim>(element.degree + 1),
                             polynomial, u);
      std::vector<types::global_dof_index> indices(element.n_dofs_per_cell());
      std::set<types::global_dof_index> active;
      for (const auto &cell : dofs.active_cell_iterators())
        if (cache.get_rules(cell).inside.size() > 0)
          {
            cell->get_dof_indices(indices);
            active.insert(indices.begin(), indices.end());
          }
      AffineConstraints<double> prescribed;
      for (const types::global_dof_index i : active)
        if (i % 7 == 0 && !constraints.is_constrained(i))
          {
            prescribed.add_line(i);
            prescribed.set_inhomogeneity(i, u(i));
          }
      constraints.merge(prescribed);

      const Penalty penalty(dofs, cache, constraints);
      BOOST_TEST(penalty.residual(u) < 1e-9);
      Vector<double> rough = u;
      for (std::size_t i = 0; i < u.size(); ++i)
        rough(i) = std::sin(static_cast<double>(i * i));
      BOOST_TEST((penalty.residual(rough) > 1e-2 && penalty.matrix.matrix_norm_square(rough) > 0));

      const isoquad::Aggregation<dim> done =
        isoquad::make_aggregation_constraints(dofs, cache, prescribed);
      BOOST_TEST(
        (done.n_aggregated_cells > 0 && done.n_stranded_cells == 0 && done.message.empty()));
      prescribed.close();
      Vector<double> v = u;
      prescribed.distribute(v);
      double most = 0;
      for (const types::global_dof_index i : active)
        most = std::max(most, std::abs(v(i) - u(i)));
      BOOST_TEST(
        (most < 1e-7 && std::count(v.begin(), v.end(), 0.) > std::count(u.begin(), u.end(), 0.)),
        most);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(stabilizing)

  BOOST_AUTO_TEST_CASE(the_penalty_of_a_kink)
  {
    // The cells [0, 1/2] and [1/2, 1] are tied. Their lines differ by 2 (x - 1/2).
    const Mesh<1> mesh(Cells::cartesian, 2);
    const Expression<1> shape("x - 0.6");
    const Field<1> kink(mesh, FE_Q<1>(1), Expression<1>("abs(x - 0.5) + abs(x)"));
    BOOST_TEST(near(Penalty(kink.dofs, fresh_cache(mesh, shape, 1), AffineConstraints<double>())
                      .matrix.matrix_norm_square(kink.values),
                    1. / 3, 1e-14));
  }

  BOOST_AUTO_TEST_CASE(polynomials_are_left_alone)
  {
    for (const Cells kind : all_kinds)
      {
        BOOST_TEST_INFO_SCOPE("kind " << static_cast<int>(kind));
        // A cubic mapping leaves only the linear functions in the space of degree 3.
        const bool is_curved = kind == Cells::curved;
        check_polynomial<2>(Mesh<2>(kind, 3),
                            FESystem<2>(*lagrange_element<2>(kind, is_curved ? 3 : 2), 2),
                            is_curved ? "1 + x - 2*y; 3 + y" : "1 + x*y - 2*y^2; 3 + x^2");
        if (!is_curved)
          check_polynomial<3>(
            Mesh<3>(kind, kind == Cells::simplices || kind == Cells::hanging ? 2 : 3),
            *lagrange_element<3>(kind, 1), "7 + x - 2*y + z");
      }
    check_polynomial<2>(Mesh<2>(Cells::cartesian, 3), FE_Q<2>(5), "2 + x^5*y^4");
    check_polynomial<2>(Mesh<2>(Cells::cartesian, 3), FE_Bernstein<2>(2), "2 + x*y - y^2");
    check_polynomial<2>(Mesh<2>(Cells::cartesian, 3), FE_Nedelec<2>(0), "2 + y; 3 - x");
  }

  BOOST_AUTO_TEST_CASE(rates_are_optimal)
  {
    const Ball<2> disc(0.71);
    for (const Cells kind : all_kinds)
      for (const unsigned int degree : {1, 2})
        for (const bool aggregates : {false, true})
          {
            const auto error = [&](const unsigned int level) {
              return Reaction<2>(Mesh<2>(kind, level), disc, *lagrange_element<2>(kind, degree),
                                 aggregates)
                .error();
            };
            const double rate = std::log2(error(3) / error(5)) / 2;
            BOOST_TEST(rate > degree + 0.8,
                       "kind " << static_cast<int>(kind)
                               << (aggregates ? ", aggregation: " : ", penalty: ") << rate);
          }
  }

  BOOST_AUTO_TEST_CASE(the_condition_does_not_feel_a_sliver)
  {
    for (const Cells kind : all_kinds)
      for (const bool aggregates : {false, true})
        {
          const Mesh<3> mesh(kind, kind == Cells::hanging ? 1 : 2);
          // The plane passes just beyond the vertex in the middle.
          const double start =
            mesh.get_vertices()[GridTools::find_closest_vertex(mesh, Point<3>())][0];
          const auto condition = [&](const double sliver) {
            return Reaction<3>(mesh, Expression<3>("x - c", {{"c", start + 0.5 * sliver}}),
                               *lagrange_element<3>(kind, 1), aggregates)
              .condition();
          };
          BOOST_TEST(condition(1e-12) < 10 * condition(0.1), "kind " << static_cast<int>(kind));
        }
  }

  BOOST_AUTO_TEST_CASE(no_gap_is_bridged)
  {
    // The gap holds a line of faces. To its right lies a strip with no well-posed cell.
    const Mesh<2> mesh(Cells::cartesian, 3);
    const Expression<2> shape("min(x + 0.01, abs(x - 0.05) - 0.03)");
    const auto cache = fresh_cache(mesh, shape, 2);
    const Field<2> kink(mesh, FE_Q<2>(1), Expression<2>("abs(x)"));
    AffineConstraints<double> constraints;
    BOOST_TEST(Penalty(kink.dofs, cache, constraints).residual(kink.values) < 1e-14);
    const isoquad::Aggregation<2> done =
      isoquad::make_aggregation_constraints(kink.dofs, cache, constraints);
    BOOST_TEST((done.n_aggregated_cells == 0 && done.n_stranded_cells == 8 &&
                done.stranded_cells.size() == 8 &&
                done.message.find("no well-posed") != std::string::npos));
    // Three columns of nodes have no support in the domain.
    BOOST_TEST(constraints.n_constraints() == 27U);
    BOOST_TEST(
      isoquad::make_aggregation_constraints(kink.dofs, cache, constraints, 0.2).n_stranded_cells ==
      0U);
  }

  BOOST_AUTO_TEST_CASE(misfits_are_refused)
  {
    Mesh<2> mesh(Cells::cartesian, 2);
    const Mesh<2> other(Cells::cartesian, 2);
    const Ball<2> disc(0.7);
    const auto cache = fresh_cache(mesh, disc, 2);
    const Field<2> own(mesh, FE_Q<2>(1), disc), foreign(other, FE_Q<2>(1), disc);
    AffineConstraints<double> constraints;
    BOOST_TEST(
      refuses([&] { isoquad::make_aggregation_constraints(foreign.dofs, cache, constraints); },
              "another triangulation"));
    BOOST_TEST(
      refuses([&] { isoquad::make_aggregation_constraints(own.dofs, cache, constraints, 1.5); },
              "from 0 to 1"));
    BOOST_TEST(refuses(
      [&] {
        isoquad::make_outside_constraints(own.dofs, cache, constraints, ComponentMask(2, true));
      },
      "2 components"));
    mesh.refine_some();
    BOOST_TEST(
      refuses([&] { return Penalty(own.dofs, cache, constraints).rhs.size(); }, "refresh()"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
