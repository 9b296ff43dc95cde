// The unknowns, the components and the tools of a Space.
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/lapack_full_matrix.h>

#include "support/spaces.h"

namespace tests
{
  namespace
  {
    /** The exact solution ±(2 + x - y) on a square with a slit. */
    struct SlitSquare
    {
      explicit SlitSquare(const Cells kind = Cells::cartesian)
        : mesh(kind, 3)
        , cache(fresh_cache(mesh, shape, 3))
        , space(mesh, *lagrange_element<2>(kind, 1), cache)
        , u(solve_for(space, exact))
      {
      }

      Expression<2> shape{"1e-6 - abs" + slant<2>()};
      Jumping<2> exact{"2 + x - y"};
      Mesh<2> mesh;
      isoquad::RuleCache<2> cache;
      isoquad::Space<2> space;
      Vector<double> u;
    };

    struct PatchesOfSpace : isoquad::DataOut<2>
    {
      using isoquad::DataOut<2>::DataOut;
      using isoquad::DataOut<2>::get_patches;
    };
  } // namespace

  BOOST_AUTO_TEST_SUITE(spaces)

  BOOST_AUTO_TEST_CASE(each_part_of_a_support_has_an_unknown)
  {
    // A band of two rows of eight cells, whose upper row is slit.
    const Mesh<2> mesh(Cells::cartesian, 3);
    const Expression<2> band("max(abs(y) - 0.2, 1e-8 - abs(y - 0.1))");
    const auto cache = fresh_cache(mesh, band, 2);
    const auto n_dofs = [&](const FiniteElement<2> &element) {
      return isoquad::Space<2>(mesh, element, cache).n_dofs();
    };
    BOOST_TEST(n_dofs(FE_Q<2>(1)) == 9 * (3 + 2));
    BOOST_TEST(n_dofs(FE_Q<2>(2)) == 17 * (5 + 3));
    BOOST_TEST(n_dofs(FESystem<2>(FE_Q<2>(2), 2, FE_Q<2>(1), 1)) == 2 * 17 * 8 + 9 * 5);
  }

  BOOST_AUTO_TEST_CASE(the_pieces_share_out_the_rules)
  {
    for (const Cells kind : all_kinds)
      {
        const Mesh<3> mesh(kind, 2);
        const auto shape = slit_ball<3>(1e-4);
        const auto cache = fresh_cache(mesh, shape, 3);
        const isoquad::Space<3> space(mesh, *lagrange_element<3>(kind, 1), cache);
        BOOST_REQUIRE(space.get_components().size() == 2);
        const Expression<3> side(slant<3>());
        std::map<unsigned int, std::set<bool>> sides;
        for (const auto &cell : mesh.active_cell_iterators())
          {
            double volume = 0, area = 0;
            for (const isoquad::SpacePiece<3> &piece : space.pieces(cell))
              {
                volume += sum_of(piece.inside);
                area += sum_of(piece.surface);
                for (const Point<3> &point : piece.inside.get_points())
                  sides[piece.component].insert(
                    side.value(mesh.mapping->transform_unit_to_real_cell(cell, point)) > 0);
              }
            BOOST_TEST(near(volume, sum_of(cache.get_rules(cell).inside), 1e-13));
            BOOST_TEST(near(area, sum_of(cache.get_rules(cell).surface), 1e-13));
          }
        BOOST_TEST((sides[0].size() == 1 && sides[1].size() == 1 && sides[0] != sides[1]));
      }
  }

  BOOST_AUTO_TEST_CASE(an_assembler_adds_the_hanging_nodes_to_given_constraints)
  {
    const SlitSquare square(Cells::hanging);
    const isoquad::Assembler<2> assembler(square.space, AffineConstraints<double>());
    BOOST_TEST(assembler.get_constraints().n_constraints() > 0);
    const Vector<double> u = solve(square.space, assembler, form_for(square.space, square.exact));
    BOOST_TEST(isoquad::integrate_difference(square.space, u, square.exact) < 1e-10);
  }

  BOOST_AUTO_TEST_CASE(a_loose_part_is_held_or_refused)
  {
    const Mesh<2> mesh(Cells::cartesian, 4);
    const Expression<2> discs("min(tag((x + 0.4)^2 + y^2 - 0.159, 1), (x - 0.4)^2 + y^2 - 0.159)");
    const auto cache = fresh_cache(mesh, discs, 4);
    const isoquad::Space<2> space(mesh, FE_Q<2>(1), cache);
    const std::vector<unsigned int> loose = space.get_loose_components({1});
    BOOST_REQUIRE(loose.size() == 1);
    BOOST_TEST(near(space.get_components()[loose[0]].volume, 0.159 * pi, 1e-6));

    isoquad::PointValues<2> values(space.get_fe(), update_values | update_gradients);
    const auto integral_under = [&](const double load) {
      const auto terms = [&](const auto &piece, auto &matrix, auto &rhs) {
        values.reinit(piece.cell, piece.inside);
        values.add_laplace_matrix(matrix);
        values.add_rhs(rhs, load);
        values.reinit(piece.cell, piece.surface);
        const auto held =
          values.at_points([&](const auto q) { return piece.surface_tags[q] == 1; });
        values.add_nitsche_matrix(matrix, space.nitsche_penalty(piece), held);
        values.add_nitsche_rhs(rhs, space.nitsche_penalty(piece), 1, held);
      };
      return isoquad::integrate(space, solve(space, isoquad::Assembler<2>(space), {terms}, loose),
                                [](const auto &at) { return at.values[0]; });
    };
    BOOST_TEST(near(integral_under(0), 0.159 * pi, 1e-6));
    BOOST_TEST(refuses([&] { integral_under(1); }, "around (0.4"));
    BOOST_TEST(refuses([&] { integral_under(1); }, "the volume 0.5."));
  }

  BOOST_AUTO_TEST_CASE(anisotropic_hanging_nodes_are_refused_in_3d)
  {
    Mesh<3> mesh(Cells::cartesian, 1);
    mesh.begin_active()->set_refine_flag(RefinementCase<3>::cut_x);
    mesh.execute_coarsening_and_refinement();
    const Ball<3> ball(0.7);
    const auto cache = fresh_cache(mesh, ball, 2);
    BOOST_TEST(
      refuses([&] { const isoquad::Space<3> space(mesh, FE_Q<3>(1), cache); }, "anisotropic"));
  }

  BOOST_AUTO_TEST_CASE(what_is_not_proved_is_said)
  {
    const Mesh<2> mesh(Cells::cartesian, 3);
    const ScalarFunctionFromFunctionObject<2> sampled(
      [](const Point<2> &x) { return x.square() - 0.5; });
    const auto cache = fresh_cache(mesh, sampled, 3);
    const isoquad::Space<2> space(mesh, FE_Q<2>(1), cache);
    BOOST_TEST((!space.get_report().certified && !space.get_report().message.empty()));
    BOOST_TEST(space.get_components().size() == 1);
  }

  BOOST_AUTO_TEST_CASE(point_values_are_those_of_their_side)
  {
    for (const Cells kind : {Cells::cartesian, Cells::simplices, Cells::hanging})
      {
        const SlitSquare square(kind);
        const std::vector<Point<2>> points = {
          {0.1, 0.043 + 2e-6}, {0.1, 0.043 - 2e-6}, {0.5, -0.5}, {0.1, 0.043}, {2, 0}};
        const auto found = isoquad::point_values(square.space, square.u, points);
        for (unsigned int i = 0; i < 3; ++i)
          BOOST_TEST(near(found[i].value().values[0], square.exact.value(points[i]), 1e-10));
        BOOST_TEST((!found[3] && !found[4]));
        for (const isoquad::SpacePiece<2> &piece : square.space.pieces())
          BOOST_TEST(square.space.pieces_at(piece.cell, piece.inside.get_points()) ==
                     std::vector(piece.inside.size(), &piece));
      }
  }

  BOOST_AUTO_TEST_CASE(the_picture_shows_the_jump)
  {
    const SlitSquare square;
    PatchesOfSpace out(square.space);
    out.add_solution(square.u, "u");
    out.build_patches(1);
    BOOST_TEST(out.get_patches().size() >= square.space.pieces().size());
    for (const auto &patch : out.get_patches())
      for (unsigned int v = 0; v < 4; ++v)
        BOOST_TEST(near(patch.data(0, v), square.exact.value(patch.vertices[v]), 1e-5));
  }

  BOOST_AUTO_TEST_CASE(transfer_keeps_the_sides_apart)
  {
    SlitSquare square;
    for (const bool coarsen : {false, false, true})
      {
        const isoquad::SpaceTransfer<2> transfer(square.space, square.u);
        for (const auto &cell : square.mesh.active_cell_iterators())
          if (coarsen)
            cell->set_coarsen_flag();
          else if (cell->center()[0] > 0)
            cell->set_refine_flag();
        square.mesh.execute_coarsening_and_refinement();
        square.cache.refresh();
        BOOST_TEST(refuses([&] { square.space.pieces(); }, "refresh"));
        square.space.refresh();
        square.u.reinit(square.space.n_dofs());
        transfer.interpolate(square.u);
        isoquad::Assembler<2>(square.space).get_constraints().distribute(square.u);
        BOOST_TEST(isoquad::integrate_difference(square.space, square.u, square.exact,
                                                 VectorTools::H1_norm) < 1e-9);
      }
  }

  BOOST_AUTO_TEST_CASE(transfer_takes_one_step_on_part_of_a_mesh)
  {
    SlitSquare square(Cells::hanging);
    const isoquad::SpaceTransfer<2> transfer(square.space, square.u);
    const auto interpolate = [&] {
      square.cache.refresh();
      square.space.refresh();
      square.u.reinit(square.space.n_dofs());
      transfer.interpolate(square.u);
    };
    for (const auto &cell : square.mesh.active_cell_iterators_on_level(4))
      cell->set_coarsen_flag();
    square.mesh.execute_coarsening_and_refinement();
    interpolate();
    BOOST_TEST(isoquad::integrate_difference(square.space, square.u, square.exact) < 1e-9);
    square.mesh.refine_global(2);
    BOOST_TEST(refuses(interpolate, "more than once"));
  }

  BOOST_AUTO_TEST_CASE(each_piece_of_a_binary_scan_is_closed)
  {
    // Voxels touch at their corners. The integral of the normal round a piece is zero.
    Random random(5);
    std::vector<double> samples(std::size_t{17} * 17);
    std::generate(samples.begin(), samples.end(), [&] { return random.sign(); });
    const auto scan = isoquad::Spline<2>::from_samples(cube<2>(-1, 1), {17, 17}, samples);
    const Mesh<2> mesh(Cells::cartesian, 3);
    const auto cache = fresh_cache(mesh, scan, 12);
    const isoquad::Space<2> space(mesh, FE_Q<2>(1), cache);
    std::map<const isoquad::SpacePiece<2> *, Tensor<1, 2>> sums;
    const auto integral = [](const isoquad::ImmersedSurfaceQuadrature<2> &rule) {
      Tensor<1, 2> sum;
      for (unsigned int q = 0; q < rule.size(); ++q)
        sum += rule.weight(q) * rule.normal_vector(q);
      return sum;
    };
    for (const isoquad::SpacePiece<2> &piece : space.pieces())
      sums[&piece] = integral(piece.surface);
    space.for_each_boundary_face(
      [&](const auto &face) { sums[face.piece] += integral(face.quadrature); });
    space.for_each_inner_face([&](const auto &face) {
      sums[face.piece] += integral(face.quadrature);
      sums[face.neighbor] -= integral(face.quadrature);
    });
    BOOST_TEST(sums.size() > mesh.n_active_cells());
    for (const auto &[piece, sum] : sums)
      BOOST_TEST(sum.norm() < 1e-4);
  }

  BOOST_AUTO_TEST_CASE(nitsche_is_positive_on_a_thin_wall)
  {
    const Mesh<2> mesh(Cells::cartesian, 2);
    for (const double width : {0.1, 1e-3, 1e-5})
      for (const unsigned int degree : {1, 2})
        {
          const Expression<2> wall("tag(abs(y - 0.1 - 0.1*x) - w/2, 1)", {{"w", width}});
          const auto cache = fresh_cache(mesh, wall, 4);
          const isoquad::Space<2> space(mesh, FE_Q<2>(degree), cache);
          const auto form = form_for<2>(space, wall);
          const isoquad::Assembler<2> assembler(space);
          SparsityPattern pattern;
          assembler.make_sparsity_pattern(form, pattern);
          SparseMatrix<double> matrix(pattern);
          Vector<double> rhs(space.n_dofs());
          assembler.assemble(form, matrix, rhs);
          LAPACKFullMatrix<double> dense(rhs.size());
          dense = matrix;
          dense.compute_eigenvalues();
          for (unsigned int i = 0; i < rhs.size(); ++i)
            BOOST_TEST(dense.eigenvalue(i).real() > -1e-14 * matrix.linfty_norm());
        }
  }

  BOOST_AUTO_TEST_CASE(boundary_values_hold_only_the_pieces_that_reach_the_face)
  {
    // The slit lies in the cells at the lower end. Heat would leak into the upper part, whose
    // solution is zero.
    Triangulation<2> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, 4, 0, 1, true);
    const Expression<2> shape("1e-4 - abs(y - 0.1)");
    isoquad::RuleCache<2> cache(mesh, shape, QGauss<1>(3));
    cache.refresh();
    const isoquad::Space<2> space(mesh, FE_Q<2>(2), cache);
    auto constraints = space.make_constraints();
    isoquad::interpolate_boundary_values(space, 2, Functions::ConstantFunction<2>(3), constraints);
    isoquad::PointValues<2> values(space.get_fe(), update_gradients);
    const auto terms = [&](const auto &piece, auto &matrix, auto & /*rhs*/) {
      values.reinit(piece.cell, piece.inside);
      values.add_laplace_matrix(matrix);
    };
    const Vector<double> u = solve(space, isoquad::Assembler<2>(space, std::move(constraints)),
                                   {terms}, space.get_loose_components({}, {2}));
    BOOST_TEST(near(isoquad::integrate(space, u, [](const auto &at) { return at.values[0]; }),
                    3 * 0.0999, 1e-11));
  }

  BOOST_AUTO_TEST_CASE(the_halves_of_an_elastic_body_move_apart)
  {
    const Mesh<2> mesh(Cells::hanging, 3);
    const auto shape = slit_ball<2>(1e-8);
    const auto cache = fresh_cache(mesh, shape, 4);
    const isoquad::Space<2> space(mesh, FESystem<2>(FE_Q<2>(1), 2), cache);
    const Jumping<2> sign("1");
    const auto turn = [&](const Point<2> &x) { return sign.value(x) * Point<2>(1 - x[1], x[0]); };
    isoquad::PointValues<2> values(space.get_fe(), update_values | update_gradients);
    const auto terms = [&](const auto &piece, auto &matrix, auto &rhs) {
      values.reinit(piece.cell, piece.inside);
      values.add_elasticity_matrix(matrix, 1, 1);
      values.reinit(piece.cell, piece.surface);
      const auto held = values.at_points([&](const auto q) { return piece.surface_tags[q] == 1; });
      const auto data = values.at_points(
        [&](const auto q) -> Tensor<1, 2> { return turn(values.quadrature_point(q)); });
      values.add_elastic_nitsche_matrix(matrix, space.nitsche_penalty(piece), held, held);
      values.add_elastic_nitsche_rhs(rhs, space.nitsche_penalty(piece), data, held, held);
    };
    const auto error = [&](const auto &at) {
      return turn(at.x).distance_square(Point<2>(at.values[0], at.values[1]));
    };
    BOOST_TEST(isoquad::integrate(space, solve(space, isoquad::Assembler<2>(space), {terms}),
                                  error) < 1e-20);
  }

  BOOST_AUTO_TEST_CASE(a_thin_layer_of_another_material_parts_the_first)
  {
    const Mesh<2> mesh(Cells::cartesian, 3);
    isoquad::MaterialCache<2> materials(mesh, {Expression<2>("abs(y - 0.1) - 1e-4")}, QGauss<1>(2));
    materials.refresh();
    const isoquad::Space<2> space(mesh, FE_Q<2>(1), materials);
    BOOST_TEST(space.n_dofs() == 9 * (2 + 9 + 2));
    BOOST_TEST(space.get_components().size() == 1);
    double length = 0;
    std::set<const isoquad::SpacePiece<2> *> neighbors;
    isoquad::PointValues<2> values(space.get_fe(), update_default);
    space.for_each_interface([&](const isoquad::SpaceFace<2> &face) {
      BOOST_TEST((face.piece->material == 0 && face.neighbor->material == 1));
      neighbors.insert(face.neighbor);
      values.reinit(face.piece->cell, face.quadrature);
      for (const unsigned int q : values.quadrature_point_indices())
        length += values.JxW(q);
    });
    BOOST_TEST((near(length, 4, 1e-13) && neighbors.size() == 16));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
