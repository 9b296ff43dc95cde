#include "support/parts.h"
#include "support/scratch.h"

#include <deal.II/grid/grid_tools.h>

namespace tests
{
  namespace
  {
    template <int dim>
    void
    check_on_any_mesh(const unsigned int seed)
    {
      Random random(seed);
      const Polyhedron shape = random_polyhedron(random, dim);
      const auto solid = solid_of<dim>(shape);
      const Cells kind =
        std::array{Cells::cartesian, Cells::simplices, Cells::hanging}[random.below(3)];
      const Mesh<dim> mesh(kind, 2);
      const Measures found = measures_of(mesh, solid, 2);
      BOOST_TEST((found.report.certified && near(found.inside, shape.integrals()[0], 1e-12) &&
                  near(found.inside + found.outside, 1U << dim, 1e-12)));
      BOOST_TEST(near(found.surface, shape.integrals()[1], 1e-10));

      isoquad::MeshClassifier<dim> classifier(mesh, solid);
      classifier.reclassify();
      isoquad::QuadratureGenerator<dim> generator(QGauss<1>(1));
      double lower = 0, upper = 0;
      for (const auto &cell : mesh.active_cell_iterators())
        {
          generator.generate(solid, cell);
          const bool is_cut = generator.get_surface_quadrature().size() > 0;
          BOOST_TEST(is_cut ==
                     (classifier.location_to_level_set(cell) == LocationToLevelSet::intersected));
          const isoquad::VolumeBounds bounds = isoquad::bound_volume(solid, cell);
          lower += bounds.lower;
          upper += bounds.upper;
        }
      BOOST_TEST((lower <= found.inside && found.inside <= upper && upper - lower < 1e-6));
    }

    /** The surface that has each tag. */
    std::map<types::boundary_id, double>
    tagged_areas(const Function<3> &shape, const Options &options = {})
    {
      isoquad::QuadratureGenerator<3> generator(QGauss<1>(10), options);
      generator.generate(shape, cube<3>(-1, 1));
      std::map<types::boundary_id, double> areas;
      for (unsigned int q = 0; q < generator.get_surface_tags().size(); ++q)
        areas[generator.get_surface_tags()[q]] += generator.get_surface_quadrature().weight(q);
      return areas;
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(parts)

  BOOST_AUTO_TEST_CASE(rules_classes_and_bounds_on_straight_cells)
  {
    for (unsigned int seed = 0; seed < n_seeds(24); ++seed)
      {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        seed % 2 == 0 ? check_on_any_mesh<2>(seed) : check_on_any_mesh<3>(seed);
      }
  }

  BOOST_AUTO_TEST_CASE(rules_and_counts_on_every_kind_of_cell)
  {
    Random random(3);
    const Polyhedron shape = faceted_ring(8, 4, 0.6, 0.15) + random_star(random, 3, 7, 0.3, 0.4) +
                             -brick({-0.1, -0.1, 0}, {0.1, 0.1, 0.1});
    const auto solid = solid_of<3>(shape);
    for (const Cells kind :
         {Cells::cartesian, Cells::distorted, Cells::curved, Cells::simplices, Cells::hanging})
      {
        BOOST_TEST_INFO_SCOPE("kind " << static_cast<int>(kind));
        const Mesh<3> mesh(kind, kind == Cells::simplices ? 1 : 2);
        const Measures found = measures_of(mesh, solid, 3);
        BOOST_TEST((near(found.inside, shape.integrals()[0], 1e-7) &&
                    near(found.surface, shape.integrals()[1], 1e-6)));
        BOOST_TEST(found.report.certified, found.report.message);
        isoquad::MeshTopology<3> pieces(*mesh.mapping, mesh, solid, QGauss<1>(1));
        pieces.recompute();
        const isoquad::Topology<3> &topology = pieces.get_topology();
        BOOST_TEST((topology.certified && topology.components.size() == 2 && topology.holes == 1 &&
                    topology.handles == 1),
                   topology.message);
      }
  }

  BOOST_AUTO_TEST_CASE(faces_close_the_divergence_theorem_on_each_cell)
  {
    Random random(4);
    const auto solid =
      solid_of<3>(random_star(random, 3, 9, 0.5, 0.9).turned(0, 2, 0.3).turned(0, 1, 0.2));
    const Mesh<3> mesh(Cells::cartesian, 2);
    isoquad::QuadratureGenerator<3> generator(QGauss<1>(1));
    isoquad::FaceQuadratureGenerator<3> faces(QGauss<1>(1));
    for (const auto &cell : mesh.active_cell_iterators())
      {
        generator.generate(solid, cell);
        Tensor<1, 3> flux;
        for (unsigned int q = 0; q < generator.get_surface_quadrature().size(); ++q)
          flux += generator.get_surface_quadrature().weight(q) *
                  generator.get_surface_quadrature().normal_vector(q);
        for (const unsigned int face : cell->face_indices())
          {
            faces.generate(solid, cell, face);
            flux[face / 2] += (face % 2 == 0 ? -1 : 1) * sum_of(faces.get_inside_quadrature());
          }
        BOOST_TEST(flux.norm() < 1e-13);
      }
  }

  BOOST_AUTO_TEST_CASE(shapes_from_any_source_combine)
  {
    isoquad::SolidOptions<3> options;
    options.facet_tags = [](const Point<3> &, const Tensor<1, 3> &normal) {
      return normal[2] > 0.9 ? 5 : 0;
    };
    const auto block = solid_of<3>(brick({-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}), options);
    BOOST_TEST((near(block.value({0.8, 0.9, 0}), 0.5, 1e-15) &&
                near(block.value({0.1, 0, 0}), -0.4, 1e-15)));
    const auto drilled =
      isoquad::subtract(isoquad::tag(block, 1),
                        isoquad::tag(isoquad::shapes::cylinder({0, 0, -1}, {0, 0, 1}, 0.2), 2));
    auto areas = tagged_areas(isoquad::rotate(drilled, Point<3>(1, 2, 3), 0.7));
    BOOST_TEST((near(areas[1], 5 - 0.04 * pi, 1e-9) && near(areas[2], 0.4 * pi, 1e-9) &&
                near(areas[5], 1 - 0.04 * pi, 1e-9)));

    areas = tagged_areas(isoquad::unite(block, isoquad::translate(block, Point<3>(0.25, 0, 0))));
    BOOST_TEST((near(areas[0], 5.75, 1e-13) && near(areas[5], 1.25, 1e-13)));

    // The spline is z, and is turned into -y.
    const auto spline =
      isoquad::Spline<3>::from_samples(cube<3>(-1, 1), {2, 2, 2}, {-1, 1, -1, 1, -1, 1, -1, 1});
    areas = tagged_areas(
      isoquad::intersect(block, isoquad::tag(isoquad::rotate(spline, Point<3>(1, 0, 0), pi / 2), 3),
                         Expression<3>("x - 0.25")));
    BOOST_TEST((near(areas[3], 0.75, 1e-13) && near(areas[5], 0.375, 1e-13) &&
                near(areas[0], 2.125, 1e-13)));
    BOOST_TEST(refuses([&] { isoquad::shapes::offset(block, 0.1); }, "formulas only"));
  }

  BOOST_AUTO_TEST_CASE(tags_from_files)
  {
    const Scratch scratch;
    std::ofstream(scratch.path + "/floor.off") << "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n";
    isoquad::SolidOptions<3> options;
    options.group_tags = {{"a", 1}};
    options.patch_files = {{scratch.path + "/floor.off", 2}};
    isoquad::SolidSummary<3> summary;
    auto areas = tagged_areas(
      isoquad::read_solid<3>(TEST_DATA "/../fuzz/corpus/solid/text.stl", options, &summary));
    BOOST_TEST((near(areas[1], 1 + std::sqrt(0.75), 1e-13) && near(areas[2], 0.5, 1e-13)));
    BOOST_TEST((summary.repairs.empty() && summary.groups == std::vector<std::string>{"a"} &&
                near(summary.bounding_box.volume(), 1, 1e-13)));
  }

  BOOST_AUTO_TEST_CASE(a_surface_mesh_with_hanging_nodes)
  {
    Triangulation<3> block;
    GridGenerator::hyper_cube(block, -0.5, 0.5);
    Triangulation<2, 3> surface;
    GridGenerator::extract_boundary_mesh(block, surface);
    surface.begin_active()->set_material_id(4);
    surface.begin_active()->set_refine_flag();
    surface.execute_coarsening_and_refinement();
    isoquad::SolidSummary<3> summary;
    auto areas = tagged_areas(isoquad::make_solid<3>(surface, {}, &summary));
    BOOST_TEST((near(areas[4], 1, 1e-13) && near(areas[0], 5, 1e-13) && summary.repairs.empty()),
               summary.repairs);

    Triangulation<1, 2> circle;
    GridGenerator::hyper_sphere(circle, Point<2>(), 0.5);
    circle.refine_global(2);
    BOOST_TEST(
      near(measures_of(Mesh<2>(Cells::cartesian, 1), isoquad::make_solid<2>(circle), 1).inside,
           2 * std::sin(pi / 8), 1e-14));
  }

  BOOST_AUTO_TEST_CASE(compressed_surfaces_keep_their_measure_in_real_space)
  {
    Options options;
    options.surface_compression_degree = 1;
    for (const Cells kind : {Cells::cartesian, Cells::distorted, Cells::simplices})
      {
        const Mesh<3> mesh(kind, 1);
        BOOST_TEST(near(measures_of(mesh, Ball<3>(0.7), 4, options).surface,
                        measures_of(mesh, Ball<3>(0.7), 4).surface, 1e-12));
      }
    // By the divergence theorem, x n_x integrates to the volume.
    const Polyhedron ring = faceted_ring(30, 9, 0.6, 0.2);
    isoquad::QuadratureGenerator<3> generator(QGauss<1>(2), options);
    generator.generate(solid_of<3>(ring), cube<3>(-1, 1));
    const auto &rule = generator.get_surface_quadrature();
    double volume = 0;
    for (unsigned int q = 0; q < rule.size(); ++q)
      volume += rule.weight(q) * rule.point(q)[0] * rule.normal_vector(q)[0];
    BOOST_TEST((rule.size() <= 32 && near(volume, ring.integrals()[0], 1e-13)));
  }

  BOOST_AUTO_TEST_CASE(a_face_between_a_solid_and_a_flush_box_is_inside)
  {
    const auto both = isoquad::unite(solid_of<3>(brick({-1, -2, -2}, {0, 2, 2})),
                                     isoquad::shapes::box<3>({0, -2, -2}, {1, 2, 2}));
    isoquad::FaceQuadratureGenerator<3> faces(QGauss<1>(2));
    faces.generate(both, cube<3>(0, 0.5), 0);
    BOOST_TEST(near(sum_of(faces.get_inside_quadrature()), 0.25, 1e-14));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
