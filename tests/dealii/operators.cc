// Equations, moments, and the products of an Operator against assembled matrices.
#include <deal.II/base/multithread_info.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/lapack_full_matrix.h>

#include "support/equations.h"
#include "support/parts.h"

namespace tests
{
  namespace
  {
    template <int dim>
    struct Assembled
    {
      Assembled(const isoquad::Assembler<dim> &assembler, const isoquad::Equation<dim> &equation)
        : rhs(assembler.get_space().n_dofs())
      {
        const auto form = isoquad::make_form(assembler.get_space(), equation, some_loads<dim>());
        assembler.make_sparsity_pattern(form, pattern);
        matrix.reinit(pattern);
        assembler.assemble(form, matrix, rhs);
      }

      SparsityPattern pattern;
      SparseMatrix<double> matrix;
      Vector<double> rhs;
    };

    bool
    is_positive(const SparseMatrix<double> &matrix)
    {
      LAPACKFullMatrix<double> dense(matrix.m());
      dense = matrix;
      try
        {
          dense.set_property(LAPACKSupport::symmetric);
          dense.compute_cholesky_factorization();
          return true;
        }
      catch (const ExceptionBase &)
        {
          return false;
        }
    }

    Vector<double>
    random_vector(const std::size_t size)
    {
      Random random(3);
      Vector<double> u(size);
      std::generate(u.begin(), u.end(), [&] { return random.between(-1, 1); });
      return u;
    }

    /** Compares a product, the diagonal and a right-hand side, on the free unknowns. */
    template <int dim>
    void
    check_agreement(const isoquad::Assembler<dim> &assembler,
                    const isoquad::Equation<dim> &equation)
    {
      const Assembled<dim> theirs(assembler, equation);
      const isoquad::Operator<dim> ours(assembler, equation);
      const auto check = [&](Vector<double> found, Vector<double> expected) {
        assembler.get_constraints().set_zero(found);
        assembler.get_constraints().set_zero(expected);
        BOOST_TEST((found -= expected).linfty_norm() < 1e-12 * expected.linfty_norm());
      };
      const Vector<double> u = random_vector(ours.m());
      Vector<double> found(u.size()), expected(u.size());
      ours.vmult(found, u);
      theirs.matrix.vmult(expected, u);
      check(found, expected);
      ours.compute_diagonal(found);
      for (std::size_t i = 0; i < u.size(); ++i)
        expected[i] = theirs.matrix.diag_element(i);
      check(found, expected);
      ours.compute_rhs(some_loads<dim>(), found);
      check(found, theirs.rhs);
    }

    template <int dim>
    void
    check_equations(const Mesh<dim> &mesh,
                    const Cells kind,
                    const Function<dim> &shape,
                    const unsigned int degree)
    {
      BOOST_TEST_INFO_SCOPE(dim << "D, cells " << static_cast<int>(kind) << ", degree " << degree);
      const auto cache = fresh_cache(mesh, shape, degree + 1 + degree % 2);
      for (const bool is_elastic : {false, true})
        {
          const isoquad::Space<dim> space(
            mesh, *lagrange_system<dim>(kind, degree, is_elastic ? dim : 1), cache);
          const isoquad::Assembler<dim> assembler(space);
          check_agreement(assembler, plain_equation<dim>(is_elastic));
          check_agreement(assembler, varying_equation<dim>(is_elastic));
        }
    }

    template <int dim>
    double
    error_of(const isoquad::Space<dim> &space,
             const isoquad::Equation<dim> &equation,
             const isoquad::Loads<dim> &loads,
             const std::function<double(const isoquad::SolutionPoint<dim> &, unsigned int)> &exact)
    {
      const isoquad::Assembler<dim> assembler(space);
      const Vector<double> u = solve(space, assembler, isoquad::make_form(space, equation, loads));
      BOOST_TEST(isoquad::estimate_error(assembler, equation, loads, u).l2_norm() < 1e-6);
      return std::sqrt(isoquad::integrate(space, u, [&](const auto &at) {
        double square = 0;
        for (unsigned int c = 0; c < at.values.size(); ++c)
          square += std::pow(at.values[c] - exact(at, c), 2);
        return square;
      }));
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(operators)

  BOOST_AUTO_TEST_CASE(an_equation_holds_the_solutions_of_its_space)
  {
    // u = x² + y, with the diffusion 2 + x, the mass 3, and every kind of boundary.
    const Mesh<2> mesh(Cells::hanging, 3);
    const Expression<2> shape(
      "max(tag(x + y/3 - 0.7, 1), tag(y - x/5 - 0.6, 2), 1e-6 - abs(y + x/7))"),
      u("x^2 + y");
    const auto cache = fresh_cache(mesh, shape, 5);
    isoquad::Equation<2> equation = plain_equation<2>();
    equation.diffusion = Expression<2>("2 + x");
    equation.mass = 3;
    equation.robin[2] = 5;
    const auto flux = [&](const auto &at, unsigned int) {
      return (2 + at.x[0]) * (u.gradient(at.x) * at.normal) + (at.tag == 2 ? 5 * u.value(at.x) : 0);
    };
    const isoquad::Loads<2> loads = {
      [&](const Point<2> &x, unsigned int) { return 3 * u.value(x) - 4 - 4 * x[0]; },
      [&](const auto &at, unsigned int) { return u.value(at.x); }, flux, flux};
    BOOST_TEST(error_of<2>({mesh, FE_Q<2>(2), cache}, equation, loads,
                           [&](const auto &at, unsigned int) { return u.value(at.x); }) < 1e-10);
  }

  BOOST_AUTO_TEST_CASE(two_elastic_layers_carry_one_stress)
  {
    // Under the stress 1 along x, with lambda = 0, each layer has the strain 1 / (2 mu).
    const Mesh<2> mesh(Cells::cartesian, 3);
    isoquad::MaterialCache<2> materials(mesh, {Expression<2>("x - 0.1")}, QGauss<1>(3));
    materials.refresh();
    const isoquad::Space<2> space(mesh, FESystem<2>(FE_Q<2>(1), 2), materials);
    isoquad::Equation<2> equation;
    equation.mu = [](const Point<2> &, const unsigned int material) {
      return material == 0 ? 1 : 1000.;
    };
    equation.mass = 1;
    const auto u = [](const Point<2> &x, const unsigned int c) {
      return c == 0 ? (x[0] - 0.1) / (x[0] < 0.1 ? 2 : 2000) : 0;
    };
    const auto traction = [](const auto &at, const unsigned int c) {
      return c == 0 ? at.normal[0] : 0;
    };
    BOOST_TEST(error_of<2>(space, equation, {u, {}, {}, traction},
                           [&](const auto &at, const unsigned int c) { return u(at.x, c); }) <
               1e-9);
    check_agreement(isoquad::Assembler<2>(space), equation);
  }

  BOOST_AUTO_TEST_CASE(slivers_leave_the_matrix_positive_at_every_degree)
  {
    const Mesh<2> mesh(Cells::cartesian, 2);
    for (const unsigned int degree : {1, 2, 3, 4})
      for (const double sliver : {1e-10, 1e-3, 1e-2, 0.05})
        for (const bool is_elastic : {false, true})
          {
            const Expression<2> square("tag(max(abs(x), abs(y)) - 0.5 - s, 1)", {{"s", sliver}});
            const auto cache = fresh_cache(mesh, square, degree + 1);
            const isoquad::Space<2> space(
              mesh, *lagrange_system<2>(Cells::cartesian, degree, is_elastic ? 2 : 1), cache);
            BOOST_TEST(
              is_positive(
                Assembled<2>(isoquad::Assembler<2>(space), plain_equation<2>(is_elastic)).matrix),
              "degree " << degree << ", sliver " << sliver << ", elastic " << is_elastic);
          }
  }

  BOOST_AUTO_TEST_CASE(a_jump_of_the_coefficient_neither_locks_nor_breaks_the_matrix)
  {
    // A unit flux passes through two layers, which have the resistances 0.7 and 700.
    const Mesh<2> mesh(Cells::cartesian, 4);
    const Expression<2> strip("max(abs(y) - 0.303, tag(x - 0.7, 2), tag(-0.7 - x, 1))");
    const auto cache = fresh_cache(mesh, strip, 3);
    const isoquad::Space<2> space(mesh, FE_Q<2>(2), cache);
    isoquad::Equation<2> equation = plain_equation<2>();
    equation.diffusion = [](const Point<2> &x) { return x[0] < 0 ? 1 : 1e-3; };
    const auto flux = [](const auto &at, unsigned int) { return at.tag == 2 ? 1 : 0; };
    BOOST_TEST(near(IteratedSolution(isoquad::Assembler<2>(space), equation, {{}, {}, flux}).work /
                      (0.606 * 700.7),
                    1, 2e-3));

    for (const double radius : {0.372, 0.3755, 0.38})
      for (const double coating : {5e-4, 2e-3, 2e-2})
        {
          const Expression<2> disc("tag(x^2 + y^2 - r^2, 1)", {{"r", radius}});
          const auto its_cache = fresh_cache(mesh, disc, 4);
          const isoquad::Space<2> its_space(mesh, FE_Q<2>(2), its_cache);
          equation.diffusion = [=](const Point<2> &x) {
            return x.norm() > radius - coating ? 1e4 : 1;
          };
          const isoquad::Assembler<2> assembler(its_space);
          check_agreement(assembler, equation);
          BOOST_TEST(is_positive(Assembled<2>(assembler, equation).matrix),
                     radius << ' ' << coating);
        }
  }

  BOOST_AUTO_TEST_CASE(moments_integrate_polynomials_on_each_part_of_a_half_ball)
  {
    const double r = 0.8;
    const Expression<3> half("max(tag(x^2 + y^2 + (z - 0.1)^2 - 0.64, 1), tag(0.1 - z, 2))");
    for (const Cells kind : {Cells::cartesian, Cells::simplices})
      {
        const Mesh<3> mesh(kind, 2);
        const auto cache = fresh_cache(mesh, half, 1);
        const isoquad::Space<3> space(mesh, *lagrange_element<3>(kind, 1), cache);
        isoquad::MomentGenerator<3> generator(space, 2);
        const Quadrature<3> grid(generator.get_line());
        std::array<double, 4> sums{};
        space.for_each_piece(QGauss<1>(7), [&](const isoquad::SpacePiece<3> &piece) {
          isoquad::Moments<3> moments =
            generator.generate(piece, [](const Point<3> &) { return 2; });
          BOOST_REQUIRE(moments.inside.size() == 27);
          for (unsigned int q = 0; q < grid.size(); ++q)
            {
              const double square =
                std::pow(mesh.mapping->transform_unit_to_real_cell(piece.cell, grid.point(q))[0],
                         2) /
                2;
              sums[0] += square * moments.inside[q];
              for (const auto &[tag, surface] : moments.surfaces)
                {
                  sums.at(tag) += square * surface.weights[q];
                  sums[3] += tag == 1 ? square * surface.normal_weights[q][2] : 0;
                }
            }
        });
        const std::array expected = {2 * pi * std::pow(r, 5) / 15, 2 * pi * std::pow(r, 4) / 3,
                                     pi * std::pow(r, 4) / 4, pi * std::pow(r, 4) / 4};
        for (std::size_t i = 0; i < sums.size(); ++i)
          BOOST_TEST(near(sums[i], expected[i], 1e-6));
      }
  }

  BOOST_AUTO_TEST_CASE(products_agree_with_matrices_on_every_mesh)
  {
    for (const Cells kind : all_kinds)
      {
        for (unsigned int degree = 1; degree <= (kind == Cells::simplices ? 2 : 4); ++degree)
          check_equations(Mesh<2>(kind, 3), kind, slit_ball<2>(1e-6), degree);
        for (const unsigned int degree : {1, 2})
          check_equations(Mesh<3>(kind, kind == Cells::hanging || kind == Cells::simplices ? 1 : 2),
                          kind, Expression<3>("max(tag(x + y*z/4 - 0.7, 1), y + x/5 - 0.6)"),
                          degree);
      }
    check_equations(Mesh<1>(Cells::hanging, 4), Cells::hanging,
                    Expression<1>("max(tag(x - 0.7, 1), -0.6 - x)"), 6);
    check_equations(Mesh<3>(Cells::cartesian, 1), Cells::cartesian,
                    Expression<3>("tag(x + y*z/4 - 0.7, 1)"), 3);
  }

  BOOST_AUTO_TEST_CASE(products_agree_under_every_constraint)
  {
    Triangulation<2> mesh;
    GridGenerator::hyper_cube(mesh, -1, 1, true);
    make_periodic_in_x(mesh);
    const Expression<2> shape("tag(y - 0.3 - 0.4*sin(pi*x), 1)");
    isoquad::RuleCache<2> cache(mesh, shape, QGauss<1>(3));
    for (unsigned int level = 0; level < 5; ++level)
      {
        cache.refresh();
        const isoquad::Space<2> space(mesh, FESystem<2>(FE_Q<2>(2), 3), cache);
        for (const auto kind : {isoquad::Stabilization::ghost_penalty,
                                isoquad::Stabilization::aggregation, isoquad::Stabilization::none})
          {
            auto constraints = space.make_constraints();
            isoquad::interpolate_boundary_values(space, 2, Functions::ConstantFunction<2>(0.7, 3),
                                                 constraints,
                                                 ComponentMask(std::vector{true, false, true}));
            check_agreement(isoquad::Assembler<2>(space, std::move(constraints), kind),
                            varying_equation<2>());
          }
        for (const auto &cell : mesh.active_cell_iterators())
          if (level < 3 || cell->center()[0] > 0.2)
            cell->set_refine_flag();
        mesh.execute_coarsening_and_refinement();
      }
  }

  BOOST_AUTO_TEST_CASE(the_size_does_not_depend_on_the_facets)
  {
    const Mesh<3> mesh(Cells::cartesian, 1);
    isoquad::Equation<3> equation;
    equation.mass = 1;
    std::set<std::size_t> sizes;
    for (const unsigned int n : {8, 40})
      {
        const auto ring = solid_of<3>(faceted_ring(n, n / 2, 0.65, 0.15));
        const auto cache = fresh_cache(mesh, ring, 3), lean = fresh_cache(mesh, ring, 1);
        const isoquad::Space<3> space(mesh, FE_Q<3>(2), cache), same(mesh, FE_Q<3>(2), lean);
        const isoquad::Assembler<3> assembler(space), of_same(same);
        check_agreement(assembler, equation);

        const isoquad::Operator<3> kept(assembler, equation),
          streamed(of_same, equation, QGauss<1>(3));
        const Vector<double> u = random_vector(kept.m());
        Vector<double> a(u), b(u);
        kept.vmult(a, u);
        streamed.vmult(b, u);
        BOOST_TEST(a == b);
        sizes.insert(streamed.memory_consumption());
      }
    BOOST_TEST(sizes.size() == 1);
  }

  BOOST_AUTO_TEST_CASE(products_do_not_depend_on_the_threads)
  {
    const Mesh<2> mesh(Cells::hanging, 6);
    const auto shape = slit_ball<2>(1e-6);
    const auto cache = fresh_cache(mesh, shape, 3);
    const isoquad::Space<2> space(mesh, FE_Q<2>(2), cache);
    const isoquad::Assembler<2> assembler(space);
    const Vector<double> u = random_vector(space.n_dofs());
    const isoquad::Operator<2> matrix(assembler, varying_equation<2>());
    std::vector<Vector<double>> products(2, u);
    for (const unsigned int i : {0, 1})
      {
        MultithreadInfo::set_thread_limit(i == 0 ? 1 : 4);
        matrix.vmult(products[i], u);
      }
    MultithreadInfo::set_thread_limit();
    BOOST_TEST((products[0] -= products[1]).linfty_norm() == 0);
  }

  BOOST_AUTO_TEST_CASE(bad_input_is_refused)
  {
    Mesh<2> mesh(Cells::cartesian, 2);
    const auto shape = slit_ball<2>(0.1);
    auto cache = fresh_cache(mesh, shape, 3);
    const auto refuses_for = [&](const FiniteElement<2> &element,
                                 const isoquad::Equation<2> &equation, const std::string &words) {
      const isoquad::Space<2> space(mesh, element, cache);
      const isoquad::Assembler<2> assembler(space);
      return refuses([&] { const isoquad::Operator<2> matrix(assembler, equation); }, words);
    };
    const FE_Q<2> linear(1);
    isoquad::Equation<2> negative = plain_equation<2>();
    negative.diffusion = [](const Point<2> &x) { return x[0]; };
    BOOST_TEST(refuses_for(linear, negative, "positive energy"));
    BOOST_TEST(refuses_for(linear, {}, "are zero"));
    BOOST_TEST(refuses_for(linear, plain_equation<2>(true), "2 components"));
    BOOST_TEST(refuses_for(FE_DGQ<2>(1), plain_equation<2>(), "continuous"));
    BOOST_TEST(refuses_for(FE_Q<2>(7), plain_equation<2>(), "up to degree 6"));
    BOOST_TEST(
      refuses_for(FESystem<2>(FE_Q<2>(2), 1, linear, 1), plain_equation<2>(), "FESystem of one"));

    const isoquad::Space<2> space(mesh, linear, cache);
    const isoquad::Assembler<2> assembler(space);
    const isoquad::Operator<2> matrix(assembler, plain_equation<2>());
    Vector<double> u(matrix.m()), wrong(3);
    BOOST_TEST(refuses([&] { matrix.vmult(u, wrong); }, "3 entries"));
    BOOST_TEST(refuses([&] { matrix.vmult(u, u); }, "that it reads"));
    BOOST_TEST(refuses(
      [&] {
        matrix.compute_rhs({[](const Point<2> &x, unsigned int) { return std::log(x[0]); }}, u);
      },
      "not finite at"));
    mesh.refine_global(1);
    BOOST_TEST(refuses([&] { const isoquad::Multigrid<2> multigrid(matrix); }, "refresh"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
