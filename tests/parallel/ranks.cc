// Runs under mpirun. Each rank compares its share of a distributed mesh with a whole copy of its
// own.
#define BOOST_TEST_MODULE ranks
#include "support/equations.h"
#include "support/parts.h"

#include <deal.II/distributed/tria.h>

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/petsc_sparse_matrix.h>
#include <deal.II/lac/petsc_vector.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

namespace tests
{
  namespace
  {
    struct WithMpi
    {
      Utilities::MPI::MPI_InitFinalize mpi{boost::unit_test::framework::master_test_suite().argc,
                                           boost::unit_test::framework::master_test_suite().argv,
                                           1};
    };

    template <int dim>
    struct Share
    {
      Share(const MPI_Comm communicator, const Function<dim> &f)
        : mesh(communicator)
        , dofs(mesh)
      {
        GridGenerator::subdivided_hyper_cube(mesh, 2, -1, 1);
        mesh.refine_global(dim == 2 ? 3 : 2);
        for (const auto &cell : mesh.active_cell_iterators())
          if (cell->is_locally_owned() && cell->center()[0] > 0.3 && cell->center()[1] > -0.4)
            cell->set_refine_flag();
        mesh.execute_coarsening_and_refinement();
        dofs.distribute_dofs(FE_Q<dim>(2));
        relevant = DoFTools::extract_locally_relevant_dofs(dofs);
        values.reinit(dofs.locally_owned_dofs(), relevant, communicator);
        // Every rank computes each value from the same point.
        for (const auto &cell : dofs.active_cell_iterators())
          if (std::vector<types::global_dof_index> indices(dofs.get_fe().n_dofs_per_cell());
              cell->is_locally_owned())
            {
              cell->get_dof_indices(indices);
              for (unsigned int i = 0; i < indices.size(); ++i)
                if (values.in_local_range(indices[i]))
                  values(indices[i]) =
                    f.value(cell->bounding_box().unit_to_real(dofs.get_fe().unit_support_point(i)));
            }
        values.update_ghost_values();
      }

      parallel::distributed::Triangulation<dim> mesh;
      DoFHandler<dim> dofs;
      IndexSet relevant;
      LinearAlgebra::distributed::Vector<double> values;
    };

    template <int dim>
    void
    compare(const Share<dim> &part,
            const Share<dim> &all,
            isoquad::RuleCache<dim> ours,
            isoquad::RuleCache<dim> whole)
    {
      ours.refresh();
      whole.refresh();
      for (const auto &cell : part.mesh.active_cell_iterators())
        if (!cell->is_artificial())
          {
            const auto twin = all.mesh.create_cell_iterator(cell->id());
            BOOST_TEST((ours.get_classifier().location_to_level_set(cell) ==
                        whole.get_classifier().location_to_level_set(twin)));
            BOOST_TEST((cell->is_ghost() ||
                        (ours.get_rules(cell).inside == whole.get_rules(twin).inside &&
                         ours.get_rules(cell).surface == whole.get_rules(twin).surface)));
          }
      const isoquad::Report merged = isoquad::merge_over_ranks(ours.get_report(), MPI_COMM_WORLD);
      BOOST_TEST((merged.certified && merged.boundary_cells == whole.get_report().boundary_cells &&
                  merged.interior_cells == whole.get_report().interior_cells));
    }

    template <int dim>
    void
    compare(const Share<dim> &part,
            const Share<dim> &all,
            isoquad::MeshTopology<dim> ours,
            isoquad::MeshTopology<dim> whole,
            const std::array<std::size_t, 3> &counts)
    {
      ours.recompute();
      whole.recompute();
      const isoquad::Topology<dim> &found = ours.get_topology();
      BOOST_TEST(found.certified, found.message);
      BOOST_REQUIRE((std::array{found.components.size(), found.holes, found.handles} == counts));
      for (std::size_t i = 0; i < counts[0]; ++i)
        BOOST_TEST(
          near(found.components[i].volume, whole.get_topology().components.at(i).volume, 1e-13));
      for (const auto &cell : part.mesh.active_cell_iterators())
        BOOST_TEST((cell->is_artificial() ||
                    ours.get_components(cell) ==
                      whole.get_components(all.mesh.create_cell_iterator(cell->id()))));
    }

    /** The energy of the share's values under the ghost penalty, in a matrix of Trilinos and one of
     * PETSc. */
    template <int dim>
    std::array<double, 2>
    penalties_of(const Share<dim> &share,
                 const isoquad::RuleCache<dim> &cache,
                 const MPI_Comm communicator)
    {
      const IndexSet &owned = share.dofs.locally_owned_dofs();
      AffineConstraints<double> constraints;
      isoquad::make_outside_constraints(share.dofs, cache, constraints);
      constraints.close();
      const isoquad::GhostPenalty<dim> ghost(share.dofs, cache);
      DynamicSparsityPattern pattern(share.relevant);
      ghost.add_to_sparsity_pattern(pattern, constraints);
      SparsityTools::distribute_sparsity_pattern(pattern, owned, communicator, share.relevant);
      const auto energy = [&](auto &&matrix, auto u) {
        matrix.reinit(owned, owned, pattern, communicator);
        ghost.add_to_matrix(matrix, 1, constraints);
        matrix.compress(VectorOperation::add);
        for (const types::global_dof_index i : owned)
          u(i) = share.values(i);
        u.compress(VectorOperation::insert);
        return matrix.matrix_norm_square(u);
      };
      return {energy(TrilinosWrappers::SparseMatrix(),
                     TrilinosWrappers::MPI::Vector(owned, communicator)),
              energy(PETScWrappers::MPI::SparseMatrix(),
                     PETScWrappers::MPI::Vector(owned, communicator))};
    }

    /** Sets the values of the unknowns that aggregation constrains. */
    template <int dim>
    isoquad::Aggregation<dim>
    aggregate(Share<dim> &share, const isoquad::RuleCache<dim> &cache)
    {
      AffineConstraints<double> constraints;
      isoquad::Aggregation<dim> done =
        isoquad::make_aggregation_constraints(share.dofs, cache, constraints, 0.9);
      constraints.close();
      share.values.zero_out_ghost_values();
      constraints.distribute(share.values);
      share.values.update_ghost_values();
      return done;
    }

    template <int dim>
    void
    compare_stabilizations(const Function<dim> &shape)
    {
      const Expression<dim> wave("sin(3*x + 1)*exp(2*y)");
      Share<dim> part(MPI_COMM_WORLD, wave), all(MPI_COMM_SELF, wave);
      isoquad::RuleCache<dim> ours(part.mesh, shape, QGauss<1>(2)),
        whole(all.mesh, shape, QGauss<1>(2));
      ours.refresh();
      whole.refresh();
      const double expected = penalties_of(all, whole, MPI_COMM_SELF)[0];
      for (const double found : penalties_of(part, ours, MPI_COMM_WORLD))
        BOOST_TEST(near(found / expected, 1, 1e-7));

      const isoquad::Aggregation<dim> a = aggregate(part, ours), b = aggregate(all, whole);
      BOOST_TEST((a.n_aggregated_cells == b.n_aggregated_cells &&
                  a.longest_path == b.longest_path && a.n_stranded_cells == b.n_stranded_cells &&
                  b.longest_path > 2));
      Vector<double> own(part.dofs.get_fe().n_dofs_per_cell()), other(own.size());
      double worst = 0;
      for (const auto &cell : part.dofs.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            const auto twin = all.mesh.create_cell_iterator(cell->id());
            cell->get_dof_values(part.values, own);
            typename DoFHandler<dim>::cell_iterator(&all.mesh, twin->level(), twin->index(),
                                                    &all.dofs)
              ->get_dof_values(all.values, other);
            worst = std::max(worst, (own -= other).linfty_norm());
          }
      BOOST_TEST(worst < 1e-7);
    }

    /** The solution of form_for(), with its ghosts. */
    TrilinosWrappers::MPI::Vector
    solve_on(const MPI_Comm communicator,
             const isoquad::Space<2> &space,
             const Function<2> &exact,
             const isoquad::Stabilization kind)
    {
      const isoquad::Assembler<2> assembler(space, kind);
      const auto form = form_for(space, exact);
      const IndexSet &owned = space.locally_owned_dofs();
      TrilinosWrappers::SparsityPattern pattern(owned, communicator);
      assembler.add_to_sparsity_pattern(form, pattern);
      pattern.compress();
      TrilinosWrappers::SparseMatrix matrix;
      matrix.reinit(pattern);
      TrilinosWrappers::MPI::Vector rhs(owned, communicator), u(rhs),
        ghosted(owned, space.locally_relevant_dofs(), communicator);
      assembler.assemble(form, matrix, rhs);
      SolverControl control;
      TrilinosWrappers::SolverDirect(control).solve(matrix, u, rhs);
      assembler.get_constraints().distribute(u);
      ghosted = u;
      return ghosted;
    }
  } // namespace

  BOOST_TEST_GLOBAL_FIXTURE(WithMpi);

  BOOST_AUTO_TEST_CASE(rules_and_components_do_not_depend_on_the_ranks)
  {
    const QGauss<1> line(3);
    const Expression<2> pores("0.25 - x^2 - y^2"),
      rings("min(abs(sqrt(x^2 + y^2) - 0.7) - 0.05, (x - 0.26)^2 + y^2 - 1e-4, (x + 0.2)^2 + y^2 - "
            "0.01)");
    const Share<2> part(MPI_COMM_WORLD, pores), all(MPI_COMM_SELF, pores);
    compare(part, all, isoquad::RuleCache<2>(part.dofs, part.values, line),
            isoquad::RuleCache<2>(all.dofs, all.values, line));
    const isoquad::IntegralBounds area = isoquad::IntegralBounder<2>(pores).bound_inside(part.mesh);
    BOOST_TEST(
      (area.lower < 4 - pi / 4 && 4 - pi / 4 < area.upper && area.upper - area.lower < 1e-10));
    compare<2>(part, all, {part.dofs, part.values, line}, {all.dofs, all.values, line}, {1, 1, 0});
    compare<2>(part, all, {part.mesh, rings, line}, {all.mesh, rings, line}, {3, 1, 0});

    const Expression<3> solids(
      "min((sqrt(x^2 + y^2) - 0.65)^2 + z^2 - 0.03, abs(sqrt(x^2 + y^2 + z^2) - 0.3) - 0.03)");
    const Share<3> part_3d(MPI_COMM_WORLD, solids), all_3d(MPI_COMM_SELF, solids);
    compare(part_3d, all_3d, isoquad::RuleCache<3>(part_3d.mesh, solids, line),
            isoquad::RuleCache<3>(all_3d.mesh, solids, line));
    compare<3>(part_3d, all_3d, {part_3d.mesh, solids, line}, {all_3d.mesh, solids, line},
               {2, 1, 1});

    const auto faceted = solid_of<3>(faceted_ring(12, 5, 0.65, 0.15) +
                                     brick({-0.25, -0.25, -0.25}, {0.25, 0.25, 0.25}));
    compare(part_3d, all_3d, isoquad::RuleCache<3>(part_3d.mesh, faceted, line),
            isoquad::RuleCache<3>(all_3d.mesh, faceted, line));
    compare<3>(part_3d, all_3d, {part_3d.mesh, faceted, line}, {all_3d.mesh, faceted, line},
               {2, 0, 1});
  }

  BOOST_AUTO_TEST_CASE(stabilizations_do_not_depend_on_the_ranks)
  {
    // A thin arm leads from a ball through all ranks.
    compare_stabilizations(
      Expression<2>("min((x - 0.4)^2 + (y + 0.4)^2 - 0.15, abs(x + 0.9*y) - 0.02)"));
    compare_stabilizations(Expression<3>(
      "min((x - 0.4)^2 + (y + 0.4)^2 + (z - 0.3)^2 - 0.2, (x + 0.9*y)^2 + (z + 0.8*y)^2 - 0.01)"));
  }

  BOOST_AUTO_TEST_CASE(periodic_faces_on_other_ranks)
  {
    parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
    GridGenerator::hyper_cube(mesh, -1, 1, true);
    std::vector<GridTools::PeriodicFacePair<Triangulation<2>::cell_iterator>> pairs;
    for (unsigned int i = 0; i < 2; ++i)
      GridTools::collect_periodic_faces(static_cast<Triangulation<2> &>(mesh), 2 * i, 2 * i + 1, i,
                                        pairs);
    mesh.add_periodicity(pairs);
    mesh.refine_global(3);
    Options options;
    options.periodic = {true, true};
    const Expression<2> stripes("sin(pi*(3*x + 6*y) + 0.3) + 0.5");
    isoquad::MeshTopology<2> topology(mesh, stripes, QGauss<1>(1), options);
    topology.recompute();
    const isoquad::Topology<2> &found = topology.get_topology();
    BOOST_TEST((found.certified && found.components.size() == 3 && found.components[2].spans[1]));
  }

  BOOST_AUTO_TEST_CASE(vectors_need_their_ghosts)
  {
    Share<2> part(MPI_COMM_WORLD, Ball<2>(0.7));
    const IndexSet &owned = part.dofs.locally_owned_dofs();
    const auto cut_cells = [&](const auto &vector) {
      isoquad::MeshClassifier<2> classifier(part.dofs, vector);
      classifier.reclassify();
      return classifier.get_report().boundary_cells;
    };
    const std::size_t expected = cut_cells(part.values);
    const auto check = [&](auto plain, auto ghosted) {
      for (const types::global_dof_index i : owned)
        plain(i) = part.values(i);
      plain.compress(VectorOperation::insert);
      ghosted = plain;
      BOOST_TEST(cut_cells(ghosted) == expected);
      BOOST_TEST(
        (owned.n_elements() == owned.size() || refuses([&] { cut_cells(plain); }, "ghost values")));
    };
    check(TrilinosWrappers::MPI::Vector(owned, MPI_COMM_WORLD),
          TrilinosWrappers::MPI::Vector(owned, part.relevant, MPI_COMM_WORLD));
    check(PETScWrappers::MPI::Vector(owned, MPI_COMM_WORLD),
          PETScWrappers::MPI::Vector(owned, part.relevant, MPI_COMM_WORLD));

    // These have ghosts, but not all that are needed.
    IndexSet few = owned;
    few.add_index(owned.is_element(0) ? owned.size() - 1 : 0);
    const auto lacks_some = [&](const auto &vector) {
      return owned.n_elements() == owned.size() ||
             refuses([&] { cut_cells(vector); }, "ghost values");
    };
    BOOST_TEST(lacks_some(TrilinosWrappers::MPI::Vector(owned, few, MPI_COMM_WORLD)));
    BOOST_TEST(lacks_some(PETScWrappers::MPI::Vector(owned, few, MPI_COMM_WORLD)));
    LinearAlgebra::distributed::BlockVector<double> blocks(std::vector{owned}, std::vector{few},
                                                           MPI_COMM_WORLD);
    BOOST_TEST(lacks_some(blocks));
    blocks.update_ghost_values();
    BOOST_TEST(lacks_some(blocks));

    part.values.zero_out_ghost_values();
    BOOST_TEST((owned.n_elements() == owned.size() ||
                refuses([&] { cut_cells(part.values); }, "ghost values")));
  }

  BOOST_AUTO_TEST_CASE(gradients_do_not_depend_on_the_ranks)
  {
    const Expression<3> shape("max((x - 0.5)^2 + y^2 + (z + 0.1)^2 - r^2, x + y/3 - z/5 - 0.9*r)",
                              {{"r", 0.77}}),
      change("1 + x*y - z");
    const auto slopes = [&](const MPI_Comm communicator) {
      const Share<3> part(communicator, shape), direction(communicator, change);
      const auto jumping = [](const isoquad::BoundaryPoints<3> &at,
                              std::vector<isoquad::IntegrandValue<3>> &g) {
        for (unsigned int q = 0; q < at.size(); ++q)
          g[q].value = at.cell->is_locally_owned() ? 2 + at.cell->center()[1] : std::nan("");
      };
      isoquad::RuleCache<3> of_field(part.dofs, part.values, QGauss<1>(5)),
        of_formula(part.mesh, shape, QGauss<1>(5));
      of_field.refresh();
      of_formula.refresh();
      LinearAlgebra::distributed::Vector<double> gradient(part.values.get_partitioner());
      isoquad::MovingBoundary<3>(of_field).add_surface_gradient(jumping, gradient);
      Vector<double> by_radius(1);
      isoquad::MovingBoundary<3>(of_formula, isoquad::ShapeVariables<3>::parameters({"r"}))
        .add_surface_gradient(jumping, by_radius);
      return std::array{gradient * direction.values, by_radius[0]};
    };
    const std::array<double, 2> shared = slopes(MPI_COMM_WORLD), whole = slopes(MPI_COMM_SELF);
    BOOST_TEST((near(shared[0], whole[0], 1e-9) && std::abs(whole[0]) > 1),
               shared[0] << ' ' << whole[0]);
    BOOST_TEST((near(shared[1], whole[1], 1e-9) && std::abs(whole[1]) > 1),
               shared[1] << ' ' << whole[1]);
  }

  BOOST_AUTO_TEST_CASE(hanging_nodes_on_periodic_faces_do_not_depend_on_the_ranks)
  {
    const Expression<2> shape("1e-3 - abs(sin(5*(y - 0.2*sin(pi*x))))"), exact("2 + sin(pi*x)*y");
    const auto figures = [&](const MPI_Comm communicator, const isoquad::Stabilization kind) {
      parallel::distributed::Triangulation<2> mesh(communicator);
      GridGenerator::hyper_cube(mesh, -1, 1, true);
      make_periodic_in_x(mesh);
      mesh.refine_global(3);
      for (const double frequency : {31, 47})
        {
          for (const auto &cell : mesh.active_cell_iterators())
            if (cell->is_locally_owned() &&
                std::sin(frequency * cell->center()[0] + 22 * cell->center()[1] + 1) > 0.6)
              cell->set_refine_flag();
          mesh.execute_coarsening_and_refinement();
        }
      isoquad::RuleCache<2> cache(mesh, shape, QGauss<1>(5));
      cache.refresh();
      const isoquad::Space<2> space(mesh, FE_Q<2>(2), cache);
      return std::pair(space.n_dofs(), isoquad::integrate_difference(
                                         space, solve_on(communicator, space, exact, kind), exact));
    };
    for (const auto kind :
         {isoquad::Stabilization::ghost_penalty, isoquad::Stabilization::aggregation})
      {
        const auto shared = figures(MPI_COMM_WORLD, kind), whole = figures(MPI_COMM_SELF, kind);
        BOOST_TEST((shared.first == whole.first && whole.second < 1e-2));
        BOOST_TEST(near(shared.second, whole.second, 1e-11));
      }
  }

  BOOST_AUTO_TEST_CASE(multigrid_and_its_estimate_do_not_depend_on_the_ranks)
  {
    const auto figures = [](const MPI_Comm communicator, const auto &shape,
                            const unsigned int degree, const bool is_elastic) {
      constexpr int dim = std::decay_t<decltype(shape)>::dimension;
      Share<dim> share(communicator, shape);
      share.mesh.refine_global(dim == 2 ? 2 : 0);
      isoquad::RuleCache<dim> cache(share.mesh, shape, QGauss<1>(degree + 1));
      cache.refresh();
      const isoquad::Space<dim> space(
        share.mesh, *lagrange_system<dim>(Cells::hanging, degree, is_elastic ? dim : 1), cache);
      const isoquad::Assembler<dim> assembler(space);
      const auto equation = varying_equation<dim>(is_elastic);
      const IteratedSolution u(assembler, equation, some_loads<dim>());
      const double square =
        isoquad::estimate_error(assembler, equation, some_loads<dim>(), u.values).norm_sqr();
      return std::tuple(u.steps, u.levels, u.work, Utilities::MPI::sum(square, communicator));
    };
    const auto compare_on = [&](const auto &...problem) {
      const auto [steps, levels, work, square] = figures(MPI_COMM_WORLD, problem...);
      const auto [own_steps, own_levels, own_work, own_square] = figures(MPI_COMM_SELF, problem...);
      BOOST_TEST((steps <= own_steps + 1 && own_steps <= 20), steps << ' ' << own_steps);
      BOOST_TEST((near(work / own_work, 1, 1e-9) && near(square / own_square, 1, 1e-2)));
      BOOST_REQUIRE(levels.size() == own_levels.size());
      for (std::size_t i = 0; i < levels.size(); ++i)
        BOOST_TEST(levels[i].n_dofs == own_levels[i].n_dofs);
      BOOST_TEST((levels[0].message_bytes > 0) ==
                 (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) > 1));
    };
    compare_on(slit_ball<2>(1e-6), 1, true);
    compare_on(slit_ball<2>(1e-6), 3, false);
    compare_on(slit_ball<3>(1e-6), 2, false);
    // Some ranks have no unknowns.
    compare_on(Expression<2>("tag((x - 0.6)^2 + (y - 0.2)^2 - 0.1, 1)"), 2, true);
  }

  BOOST_AUTO_TEST_CASE(all_ranks_take_small_units_bad_data_and_no_domain)
  {
    const auto solve_with = [](const Expression<2> &shape, const isoquad::Coefficient<2> &diffusion,
                               const isoquad::Loads<2> &loads) {
      const Share<2> share(MPI_COMM_WORLD, shape);
      isoquad::RuleCache<2> cache(share.mesh, shape, QGauss<1>(3));
      cache.refresh();
      const isoquad::Space<2> space(share.mesh, FE_Q<2>(2), cache);
      isoquad::Equation<2> equation = plain_equation<2>();
      equation.diffusion = diffusion;
      return IteratedSolution(isoquad::Assembler<2>(space), equation, loads).steps;
    };
    const Expression<2> disc = slit_ball<2>(0.1);
    const isoquad::Loads<2> load = {[](const Point<2> &, unsigned int) { return 1; }};
    BOOST_TEST(solve_with(disc, 1e-20, load) == solve_with(disc, 1, load));
    BOOST_TEST(solve_with(Expression<2>("1"), 1, load) == 0U);
    const auto root = [](const Point<2> &x, unsigned int) { return std::sqrt(x[0] + x[1] + 1); };
    BOOST_TEST(refuses([&] { solve_with(disc, root, load); }, "positive energy"));
    BOOST_TEST(refuses([&] { solve_with(disc, 1, {root}); }, "not finite"));
  }

  BOOST_AUTO_TEST_CASE(algebraic_multigrid_takes_what_has_no_parents)
  {
    const Mesh<2> mesh(Cells::simplices, 7);
    const auto shape = slit_ball<2>(1e-6);
    const auto cache = fresh_cache(mesh, shape, 2);
    const isoquad::Space<2> space(mesh, *lagrange_system<2>(Cells::simplices, 1, 2), cache);
    const isoquad::Assembler<2> assembler(space);
    const IteratedSolution u(assembler, plain_equation<2>(true), some_loads<2>());
    BOOST_TEST((u.steps > 2 && u.steps <= 20), u.steps);

    const isoquad::Operator<2> matrix(assembler, plain_equation<2>(true));
    TrilinosWrappers::MPI::Vector rhs(space.locally_owned_dofs(), MPI_COMM_SELF), found(rhs);
    matrix.compute_rhs(some_loads<2>(), rhs);
    SolverControl control(20, 1e-8 * rhs.l2_norm());
    SolverCG<decltype(rhs)>(control).solve(matrix, found, rhs, isoquad::Multigrid<2>(matrix));
    BOOST_TEST(near(rhs * found / u.work, 1, 1e-9));
  }

  BOOST_AUTO_TEST_CASE(a_solution_across_a_gap_does_not_depend_on_the_ranks)
  {
    const Expression<2> shape = slit_ball<2>(1e-6);
    const Jumping<2> exact("2 + sin(2*x)*cos(3*y)");
    const auto figures = [&](const MPI_Comm communicator, const isoquad::Stabilization kind) {
      Share<2> share(communicator, shape);
      isoquad::RuleCache<2> cache(share.mesh, shape, QGauss<1>(4));
      cache.refresh();
      isoquad::Space<2> space(share.mesh, FE_Q<2>(2), cache);
      BOOST_TEST((space.get_report().certified && space.get_components().size() == 2));
      const IndexSet owned = space.locally_owned_dofs();
      TrilinosWrappers::MPI::Vector u, ghosted = solve_on(communicator, space, exact, kind);
      const double error = isoquad::integrate_difference(space, ghosted, exact),
                   value =
                     isoquad::point_values(space, ghosted, {{0.1, 0.044}})[0].value().values[0];

      const isoquad::SpaceTransfer<2> transfer(space, ghosted);
      for (const auto &cell : share.mesh.active_cell_iterators())
        if (cell->is_locally_owned() && cell->center()[1] < 0.1)
          cell->set_refine_flag();
      share.mesh.execute_coarsening_and_refinement();
      cache.refresh();
      space.refresh();
      u.reinit(space.locally_owned_dofs(), communicator);
      transfer.interpolate(u);
      ghosted.reinit(space.locally_owned_dofs(), space.locally_relevant_dofs(), communicator);
      ghosted = u;
      BOOST_TEST(near(isoquad::integrate_difference(space, ghosted, exact), error, error / 100));
      return std::array{error, value, 1. * owned.size(), 1. * space.n_dofs()};
    };
    for (const auto kind :
         {isoquad::Stabilization::ghost_penalty, isoquad::Stabilization::aggregation})
      {
        const auto shared = figures(MPI_COMM_WORLD, kind), whole = figures(MPI_COMM_SELF, kind);
        BOOST_TEST(whole[0] < 1e-2);
        for (std::size_t i = 0; i < whole.size(); ++i)
          BOOST_TEST(near(shared[i], whole[i], 1e-9));
      }
  }
} // namespace tests
