#include "support/meshes.h"

#include <deal.II/fe/mapping_manifold.h>

namespace tests
{
  namespace
  {
    /** Of the volume and the surface. The errors of cells cancel by chance, so those of several
     * balls are taken together. */
    template <int dim>
    std::array<double, 2>
    errors_on(const Cells kind, const unsigned int level, const unsigned int order)
    {
      const Mesh<dim> mesh(kind, level);
      Options options;
      options.regions.outside = false;
      std::array<double, 2> errors{};
      for (const double radius : {1.42, 1.54, 1.66})
        {
          // A part of the ball, around a corner of the mesh, keeps the meshes small.
          const Ball<dim> ball(radius);
          const Measures found = measures_of(
            mesh, isoquad::translate(ball, cube<dim>(-1, 1).vertex(0) - Ball<dim>::center()), order,
            options);
          BOOST_TEST(found.report.certified);
          errors[0] += std::abs(found.inside - ball.volume / (1U << dim));
          errors[1] += std::abs(found.surface - ball.surface / (1U << dim));
        }
      return errors;
    }

    template <int dim>
    void
    check_rates(const Cells kind, const unsigned int level)
    {
      for (const unsigned int n : {1, 2})
        {
          const std::array<double, 2> coarse = errors_on<dim>(kind, level, n),
                                      fine = errors_on<dim>(kind, level + 2, n);
          for (unsigned int which = 0; which < 2; ++which)
            BOOST_TEST(std::log2(coarse[which] / fine[which]) / 2 > 2 * n - 0.5,
                       dim << "D, kind " << static_cast<int>(kind) << ", " << n
                           << " points: " << coarse[which] << ", " << fine[which]);
        }
    }

    template <int dim>
    void
    check_small_hole(const Cells kind)
    {
      const Ball<dim> hole(1e-4);
      const Measures found = measures_of(Mesh<dim>(kind, 1), isoquad::complement(hole), 4);
      BOOST_TEST(near(found.outside / hole.volume, 1, 1e-3));
      BOOST_TEST(near(found.surface / hole.surface, 1, 1e-3));
      BOOST_TEST(found.report.certified);
    }

    /** The flux of x through the inside's part of each face, subfaces included, and through the
     * surface. */
    template <int dim>
    void
    check_divergence(const Mesh<dim> &mesh, const double bound)
    {
      const Ball<dim> ball(0.8);
      const QGauss<1> line(6);
      const FE_Nothing<dim> element(mesh.begin()->reference_cell());
      const UpdateFlags flags =
        update_quadrature_points | update_JxW_values | update_normal_vectors;
      isoquad::QuadratureGenerator<dim> generator(line);
      isoquad::FaceQuadratureGenerator<dim> faces(line);
      isoquad::PointValues<dim> values(*mesh.mapping, element, update_default);
      const auto flux_by = [](const auto &on) {
        double sum = 0;
        for (const unsigned int q : on.quadrature_point_indices())
          sum += on.quadrature_point(q) * on.normal_vector(q) * on.JxW(q);
        return sum;
      };
      for (const auto &cell : mesh.active_cell_iterators())
        {
          generator.generate(ball, cell, *mesh.mapping);
          Measures own;
          own.add(values, cell, generator);
          double flux = flux_by(values);
          for (const unsigned int face : cell->face_indices())
            for (unsigned int subface = 0; subface < std::max(1U, cell->face(face)->n_children());
                 ++subface)
              {
                const bool is_refined = cell->face(face)->has_children();
                faces.generate(ball, cell, *mesh.mapping, face,
                               is_refined ? subface : numbers::invalid_unsigned_int);
                if (faces.get_inside_quadrature().size() == 0)
                  continue;
                if (is_refined)
                  {
                    FESubfaceValues<dim> on(*mesh.mapping, element, faces.get_inside_quadrature(),
                                            flags);
                    on.reinit(cell, face, subface);
                    flux += flux_by(on);
                    continue;
                  }
                FEFaceValues<dim> on(*mesh.mapping, element, faces.get_inside_quadrature(), flags);
                on.reinit(cell, face);
                flux += flux_by(on);
              }
          BOOST_TEST(near(flux, dim * own.inside, bound), dim << "D, cell " << cell->id());
        }
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(any_mesh)

  BOOST_AUTO_TEST_CASE(full_order_and_small_holes)
  {
    for (const Cells kind : {Cells::distorted, Cells::curved, Cells::simplices})
      {
        check_rates<2>(kind, 3);
        check_rates<3>(kind, 2);
        check_small_hole<2>(kind);
        check_small_hole<3>(kind);
      }
  }

  BOOST_AUTO_TEST_CASE(the_divergence_theorem_in_each_cell)
  {
    check_divergence(Mesh<2>(Cells::hanging, 3), 1e-9);
    check_divergence(Mesh<2>(Cells::simplices, 3), 1e-9);
    check_divergence(Mesh<3>(Cells::hanging, 2), 1e-6);
    check_divergence(Mesh<3>(Cells::simplices, 2), 1e-6);
    check_divergence(Mesh<2>(Cells::curved, 4), 1e-9);
    Mesh<3> ball(Cells::cartesian, 0);
    ball.clear();
    GridGenerator::hyper_ball(ball, {}, 1.5);
    ball.set_all_manifold_ids(numbers::flat_manifold_id);
    ball.refine_some();
    ball.refine_some();
    check_divergence(ball, 1e-5);
  }

  BOOST_AUTO_TEST_CASE(faces_in_every_orientation)
  {
    for (unsigned int bits = 0; bits < 16; ++bits)
      {
        Mesh<3> mesh(Cells::cartesian, 0);
        mesh.clear();
        GridGenerator::non_standard_orientation_mesh(mesh, (bits & 1U) != 0, (bits & 2U) != 0,
                                                     (bits & 4U) != 0, true);
        for (const Point<3> &x : mesh.get_vertices())
          const_cast<Point<3> &>(x) = 0.5 * x + Point<3>(0, 0.2, 0.1);
        if (bits >= 8)
          mesh.refine_some();
        check_divergence(mesh, 1e-6);
      }
  }

  BOOST_AUTO_TEST_CASE(fields_on_simplices)
  {
    const Mesh<2> triangles(Cells::simplices, 2);
    const Field<2> disc(triangles, FE_SimplexP<2>(2), Ball<2>(0.7));
    BOOST_TEST(near(measures_of(triangles, disc.dofs, disc.values, 8).surface, 1.4 * pi, 1e-9));
    const Mesh<3> tetrahedra(Cells::simplices, 1);
    for (const auto &[formula, area] : {std::pair("z - 0.3", 4.),
                                        {"x - y", 4 * std::sqrt(2.)},
                                        {"x + y + z", 3 * std::sqrt(3.)},
                                        {"x", 4.}})
      {
        const Field<3> plane(tetrahedra, FE_SimplexP<3>(1), Expression<3>(formula));
        for (const Measures &found : {measures_of(tetrahedra, plane.dofs, plane.values, 2),
                                      measures_of(tetrahedra, Expression<3>(formula), 2)})
          {
            BOOST_TEST(near(found.surface, area, 1e-12), formula);
            BOOST_TEST(near(found.inside + found.outside, 8, 1e-12));
          }
      }
  }

  BOOST_AUTO_TEST_CASE(a_field_that_nearly_vanishes_on_faces_of_simplices_counts_once)
  {
    const Mesh<2> triangles(Cells::simplices, 2);
    const Mesh<3> tetrahedra(Cells::simplices, 1);
    for (int step = 0; step < 120; ++step)
      {
        const std::string formula =
          (step % 2 == 0 ? "y + " : "-y + ") +
          Utilities::to_string((step % 4 < 2 ? 1e-16 : -1e-16) * std::pow(1.09, step));
        const unsigned int degree = 1 + step / 4 % 2;
        const Field<2> line(triangles, FE_SimplexP<2>(degree), Expression<2>(formula));
        BOOST_TEST(near(measures_of(triangles, line.dofs, line.values, 2).surface, 2, 1e-10),
                   formula);
        const Field<3> plane(tetrahedra, FE_SimplexP<3>(degree), Expression<3>(formula));
        BOOST_TEST(near(measures_of(tetrahedra, plane.dofs, plane.values, 2).surface, 4, 1e-10),
                   formula);
      }
  }

  BOOST_AUTO_TEST_CASE(a_field_that_is_tilted_against_faces_of_simplices_counts_once)
  {
    const Mesh<2> triangles(Cells::simplices, 2);
    for (const char *const tilt : {"1e-13", "1e-12", "1e-11", "1e-10", "1e-9", "1e-7"})
      {
        const Field<2> line(triangles, FE_SimplexP<2>(1),
                            Expression<2>(std::string("y + (x - 0.2)*") + tilt));
        BOOST_TEST(near(measures_of(triangles, line.dofs, line.values, 2).surface, 2, 1e-6), tilt);
      }
  }

  BOOST_AUTO_TEST_CASE(an_unknown_mapping_is_not_certified)
  {
    const Mesh<2> mesh(Cells::cartesian, 0);
    const Ball<2> disc(0.5);
    isoquad::QuadratureGenerator<2> generator(QGauss<1>(8));
    generator.generate(disc, mesh.begin_active(), MappingManifold<2>());
    BOOST_TEST((!generator.get_report().certified &&
                generator.get_report().message.find("mapping") != std::string::npos));
    BOOST_TEST(near(4 * sum_of(generator.get_inside_quadrature()), disc.volume, 1e-7));
  }

  BOOST_AUTO_TEST_CASE(few_points_give_small_errors)
  {
    const Ball<3> ball(0.74);
    const ScalarFunctionFromFunctionObject<3> plain(
      [&](const Point<3> &x) { return x.distance(ball.center()) - 0.74; });
    for (const auto &[kind, most_points] :
         {std::pair(Cells::cartesian, 52), {Cells::distorted, 65}, {Cells::simplices, 160}})
      for (const Function<3> *const f : std::array<const Function<3> *, 2>{&ball, &plain})
        {
          const Measures found = measures_of(Mesh<3>(kind, 4), *f, 3);
          BOOST_TEST(found.cut_points <= most_points * found.cut_cells,
                     found.cut_points << " in " << found.cut_cells);
          BOOST_TEST(near(found.inside / ball.volume, 1, 1e-7));
          BOOST_TEST(near(found.surface / ball.surface, 1, 2e-6));
        }
  }

  BOOST_AUTO_TEST_CASE(splines_across_their_knots)
  {
    // A cubic spline reproduces the ball, and a linear one an octahedron whose edges lie in knot
    // planes.
    const Ball<3> ball(0.7);
    const Expression<3> octahedron("abs(x - 0.1) + abs(y - 0.1) + abs(z + 0.3) - 0.55");
    for (const auto &[f, degree, volume, surface] :
         {std::tuple<const Function<3> *, unsigned int, double, double>(&ball, 3, ball.volume,
                                                                        ball.surface),
          {&octahedron, 1, 4 * std::pow(0.55, 3) / 3, 4 * std::sqrt(3.) * 0.55 * 0.55}})
      {
        std::vector<double> samples;
        for (unsigned int i = 0; i < 7; ++i)
          for (unsigned int j = 0; j < 7; ++j)
            for (unsigned int k = 0; k < 7; ++k)
              samples.push_back(f->value({0.4 * i - 1.1, 0.4 * j - 1.1, 0.4 * k - 1.1}));
        const auto spline =
          isoquad::Spline<3>::from_samples(cube<3>(-1.1, 1.3), {7, 7, 7}, samples, degree);
        for (const Cells kind : {Cells::distorted, Cells::simplices})
          {
            const Measures found = measures_of(Mesh<3>(kind, 2), spline, 5);
            BOOST_TEST(found.report.certified, found.report.message);
            BOOST_TEST(near(found.inside, volume, 1e-7));
            BOOST_TEST(near(found.surface, surface, 1e-5));
          }
      }
  }

  BOOST_AUTO_TEST_CASE(a_boundary_near_the_faces_of_simplices_counts_once)
  {
    const Mesh<2> triangles(Cells::simplices, 2);
    const Mesh<3> tetrahedra(Cells::simplices, 2);
    for (int ulps = -100; ulps <= 100; ulps += 3)
      {
        const std::map<std::string, double> constants = {{"c", 0.5 + ulps * 0x1p-53}};
        BOOST_TEST(
          near(measures_of(triangles, Expression<2>("x - c", constants), 1).surface, 2, 1e-12),
          ulps);
        BOOST_TEST(
          near(measures_of(tetrahedra, Expression<3>("x - c + 1e-14*y", constants), 1).surface, 4,
               1e-9),
          ulps);
      }
  }

  BOOST_AUTO_TEST_CASE(a_spline_has_the_same_measures_on_every_mesh)
  {
    Random random(3);
    for (const unsigned int degree : {1, 2, 3, 3, 4})
      {
        std::vector<double> samples(100);
        for (unsigned int i = 0; i < samples.size(); ++i)
          // The linear one is zero on a half, but for a rounding error along its rim.
          samples[i] = degree > 1 ? random.between(-1, 1)
                                  : (i < 60 ? std::floor(i / 10.) - 6 : (i < 70 ? -6e-17 : 0));
        const auto spline =
          isoquad::Spline<2>::from_samples(cube<2>(-1, 1), {10, 10}, samples, degree);
        const Measures expected = measures_of(Mesh<2>(Cells::cartesian, 1), spline, 8);
        for (const Cells kind : {Cells::distorted, Cells::simplices})
          {
            const Measures found = measures_of(Mesh<2>(kind, 2), spline, 8);
            BOOST_TEST(near(found.inside, expected.inside, 1e-8), "degree " << degree);
            BOOST_TEST(near(found.surface, expected.surface, 1e-6), "degree " << degree);
          }
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
