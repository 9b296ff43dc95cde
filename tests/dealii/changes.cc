// Mappings, level sets and meshes that change, or that are more than they seem.

#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/fe/mapping_q_eulerian.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/fe/fe_q_iso_q1.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_tools.h>

#include "dealii/mesh/aligned_faces.h"
#include "support/meshes.h"

namespace tests
{
  BOOST_AUTO_TEST_SUITE(changes)

  BOOST_AUTO_TEST_CASE(a_mapping_that_is_set_up_again)
  {
    const Mesh<2> mesh(Cells::cartesian, 2);
    const Ball<2> disc(0.7);
    MappingQCache<2> mapping(2);
    const auto scale_by = [&](const double factor) {
      mapping.initialize(
        MappingQ<2>(1), mesh,
        [factor](const auto &, const Point<2> &x) { return Point<2>(factor * x); }, false);
    };
    scale_by(1);
    isoquad::RuleCache<2> cache(mapping, mesh, disc, QGauss<1>(8));
    isoquad::MeshClassifier<2> classifier(mapping, mesh, disc);
    isoquad::MeshTopology<2> topology(mapping, mesh, disc, QGauss<1>(8));
    isoquad::PointValues<2> values(mapping, FE_Q<2>(1), update_default);

    for (const double factor : {1, 2})
      {
        scale_by(factor);
        cache.clear();
        cache.refresh();
        classifier.reclassify();
        topology.recompute();
        double area = 0;
        for (const auto &cell : mesh.active_cell_iterators())
          {
            values.reinit(cell, cache.get_rules(cell).inside);
            for (const unsigned int q : values.quadrature_point_indices())
              area += values.JxW(q);
          }
        BOOST_TEST(near(area, disc.volume, 1e-8));
        BOOST_TEST(near(topology.get_topology().components.at(0).volume, disc.volume, 1e-8));
        BOOST_TEST(classifier.get_report().boundary_cells == (factor == 1 ? 12 : 4));
      }
  }

  BOOST_AUTO_TEST_CASE(vertices_that_move_without_a_signal)
  {
    const Mesh<2> mesh(Cells::cartesian, 2);
    const Ball<2> disc(0.5);
    isoquad::RuleCache<2> cache = fresh_cache(mesh, disc, 8);
    isoquad::MeshClassifier<2> classifier(mesh, disc);
    isoquad::MeshTopology<2> topology(mesh, disc, QGauss<1>(2));
    classifier.reclassify();
    topology.recompute();

    std::set<unsigned int> done;
    for (const auto &cell : mesh.active_cell_iterators())
      for (const unsigned int v : cell->vertex_indices())
        cell->vertex(v) *= done.insert(cell->vertex_index(v)).second ? 1.3 : 1;
    BOOST_TEST(refuses([&] { cache.get_rules(mesh.begin_active()); }, "refresh()"));
    BOOST_TEST(
      refuses([&] { classifier.location_to_level_set(mesh.begin_active()); }, "reclassify()"));
    BOOST_TEST(refuses([&] { topology.get_components(mesh.begin_active()); }, "recompute()"));

    BOOST_TEST(cache.refresh());
    double area = 0;
    for (const auto &cell : mesh.active_cell_iterators())
      area += cell->measure() * sum_of(cache.get_rules(cell).inside);
    BOOST_TEST(near(area, disc.volume, 1e-8));

    BOOST_TEST(!cache.refresh());
    mesh.begin_active()->vertex(3)[0] += 1e-9;
    BOOST_TEST(cache.refresh());
  }

  BOOST_AUTO_TEST_CASE(values_refuse_an_old_clone_of_a_mapping)
  {
    const Mesh<2> mesh(Cells::cartesian, 1);
    const Ball<2> disc(0.7);
    MappingQCache<2> mapping(1);
    mapping.initialize(MappingQ<2>(1), mesh);
    isoquad::MeshClassifier<2> classifier(mapping, mesh, disc);
    isoquad::FEValues<2> values(hp::MappingCollection<2>(mapping), hp::FECollection<2>(FE_Q<2>(1)),
                                hp::QCollection<2>(QGauss<2>(2)), hp::QCollection<1>(QGauss<1>(2)),
                                {}, classifier, disc);
    mapping.initialize(
      MappingQ<2>(1), mesh, [](const auto &, const Point<2> &x) { return Point<2>(2 * x); }, false);
    classifier.reclassify();
    BOOST_TEST(refuses([&] { values.reinit(mesh.begin(1)); }, "MappingQCache"));
  }

  BOOST_AUTO_TEST_CASE(values_refuse_old_classes)
  {
    const Mesh<2> mesh(Cells::cartesian, 2);
    Expression<2> formula("x + 0.7 - t");
    FunctionParser<2> plain;
    plain.initialize("x,y,t", "x + 0.7 - t", {}, true);
    Field<2> field(mesh, FE_Q<2>(1), formula);
    const auto check = [&](isoquad::MeshClassifier<2> classifier,
                           const std::function<void()> &change, const auto &...level_set) {
      classifier.reclassify();
      isoquad::FEValues<2> values(field.dofs.get_fe_collection(), QGauss<1>(2), {}, classifier,
                                  level_set...);
      const auto visit = [&] {
        for (const auto &cell : field.dofs.active_cell_iterators())
          values.reinit(cell);
      };
      visit();
      change();
      BOOST_TEST(refuses(visit, "reclassify()"));
      classifier.reclassify();
      BOOST_CHECK_NO_THROW(visit());
    };
    check(
      {mesh, formula}, [&] { formula.set_time(1); }, formula);
    check(
      {mesh, plain}, [&] { plain.set_time(1); }, plain);
    check(
      {field.dofs, field.values}, [&] { field.values.add(-1.); }, field.dofs, field.values);
  }

  BOOST_AUTO_TEST_CASE(a_mapping_with_kinks_is_refused)
  {
    const Mesh<2> mesh(Cells::curved, 0);
    isoquad::QuadratureGenerator<2> generator(QGauss<1>(2));
    BOOST_TEST(refuses(
      [&] {
        generator.generate(Ball<2>(0.5), mesh.begin_active(), MappingFE<2>(FE_Q_iso_Q1<2>(2)));
      },
      "kinks"));
  }

  BOOST_AUTO_TEST_CASE(a_spline_under_a_displaced_mesh)
  {
    Mesh<2> mesh(Cells::cartesian, 2);
    const auto spline =
      isoquad::Spline<2>::from_samples(cube<2>(4, 6), {2, 2}, {-0.6, -0.6, 1.4, 1.4});
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(FESystem<2>(FE_Q<2>(1), 2));
    Vector<double> shift(dofs.n_dofs());
    shift = 5;
    mesh.mapping = std::make_unique<MappingQEulerian<2, Vector<double>>>(1, dofs, shift);
    BOOST_TEST(near(measures_of(mesh, spline, 2).inside, 1.2, 1e-13));
    shift = 5.1;
    BOOST_TEST(refuses([&] { measures_of(mesh, spline, 2); }, "defined for"));
    mesh.mapping.reset();
  }

  BOOST_AUTO_TEST_CASE(rules_follow_subcells)
  {
    // One Gauss point a subcell integrates a function that is linear on each.
    const Mesh<2> mesh(Cells::cartesian, 1);
    const Field<2> field(mesh, FESystem<2>(FE_Q_iso_Q1<2>(4), 1), Expression<2>("y - 0.6"));
    isoquad::RuleCache<2> cache(field.dofs, field.values, QGauss<1>(1));
    cache.refresh();
    double sum = 0;
    for (const auto &cell : mesh.active_cell_iterators())
      {
        const Quadrature<2> &rule = cache.get_rules(cell).inside;
        for (unsigned int q = 0; q < rule.size(); ++q)
          sum += rule.weight(q) * std::abs(rule.point(q)[0] - 0.25);
      }
    BOOST_TEST(near(sum, 2 * 1.6 * 0.3125, 1e-14));
  }

  BOOST_AUTO_TEST_CASE(a_subface_across_a_periodic_boundary)
  {
    Triangulation<3> mesh;
    GridGenerator::subdivided_hyper_rectangle(mesh, {2, 1, 1}, {0, 0, 0}, {2, 1, 1}, true);
    std::vector<GridTools::PeriodicFacePair<Triangulation<3>::cell_iterator>> pairs;
    GridTools::collect_periodic_faces(mesh, 0, 1, 0, pairs);
    mesh.add_periodicity(pairs);
    mesh.last_active()->set_refine_flag();
    mesh.execute_coarsening_and_refinement();

    const Expression<3> f("x + y + 2*z - 1.2");
    isoquad::FaceQuadratureGenerator<3> faces(QGauss<1>(2));
    double moment = 0;
    for (unsigned int subface = 0; subface < 4; ++subface)
      if (faces.generate(f, mesh.begin_active(), MappingQ<3>(1), 0, subface);
          faces.get_inside_quadrature().size() > 0)
        {
          const MappingQ<3> mapping(1);
          const FE_Q<3> element(1);
          FESubfaceValues<3> on(mapping, element, faces.get_inside_quadrature(),
                                update_quadrature_points);
          on.reinit(mesh.begin_active(), 0, subface);
          for (const unsigned int q : on.quadrature_point_indices())
            moment += faces.get_inside_quadrature().weight(q) / 4 * on.quadrature_point(q)[1];
        }
    // The integral of y (1.2 - y) / 2.
    BOOST_TEST(near(moment, 0.3 - 1. / 6, 1e-14));
  }

  BOOST_AUTO_TEST_CASE(faces_in_the_boundary_are_found)
  {
    // Half of the plane x = 0 is boundary on whole faces, and a strip of it on parts of faces.
    const Expression<3> shape("max(x, y - 0.2)");
    for (const Cells kind : {Cells::cartesian, Cells::simplices})
      {
        const Mesh<3> mesh(kind, 1);
        isoquad::internal::CellSetup<3> setup({});
        setup.source = isoquad::internal::function_source(shape);
        unsigned int n_found = 0;
        for (const auto &cell : mesh.active_cell_iterators())
          for (unsigned int face = 0,
                            faces = isoquad::internal::aligned_faces<3>(setup, cell, nullptr);
               face < cell->n_faces(); ++face)
            {
              const Point<3> middle = cell->face(face)->center();
              BOOST_TEST(((faces >> face) & 1U) ==
                         (middle[0] == 0 && middle[1] < 0 && cell->center()[0] < 0 ? 1U : 0U));
              n_found += (faces >> face) & 1U;
            }
        BOOST_TEST(n_found == (kind == Cells::simplices ? 4U : 2U));
      }
  }

  // As for a cell, a boundary on the rim of a face belongs to it if its inside touches that.
  BOOST_AUTO_TEST_CASE(a_boundary_through_a_vertex_is_on_the_faces_inside)
  {
    const Mesh<2> mesh(Cells::cartesian, 1);
    const Expression<2> line("x + 3*y");
    const Field<2> field(mesh, FE_Q<2>(1), line);
    const hp::QCollection<1> rule(QGauss<1>(2));
    isoquad::FaceQuadratureGenerator<2> of_formula(rule);
    isoquad::DiscreteFaceQuadratureGenerator<2> of_field(rule, field.dofs, field.values);
    const auto cell = mesh.begin_active();
    for (const unsigned int face : {1, 3})
      {
        of_formula.generate(line, cell->bounding_box(), face);
        of_field.generate(cell, face);
        BOOST_TEST((of_formula.get_surface_quadrature().size() == 1 &&
                    of_field.get_surface_quadrature().size() == 1));
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
