#include "support/meshes.h"

#include <deal.II/fe/fe_bernstein.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q_iso_q1.h>
#include <deal.II/fe/fe_system.h>

#include <deal.II/lac/block_vector.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <deal.II/numerics/vector_tools_project.h>

namespace tests
{
  namespace
  {
    /** Cell by cell, the same rules as deal.II's to the order of the rule, and the same classes. */
    template <int dim>
    void
    check_against_deal_ii(const unsigned int degree)
    {
      const Mesh<dim> mesh(Cells::cartesian, dim == 3 ? 3 : 4);
      const Field<dim> field(mesh, FE_Q<dim>(degree),
                             isoquad::make_level_set<dim>([](const auto &p) {
                               return sqrt(p.square() + 0.1 * p[0] + 0.1) - 0.83;
                             }));
      const hp::QCollection<1> rules(QGauss<1>(7));
      NonMatching::DiscreteQuadratureGenerator<dim> theirs(rules, field.dofs, field.values);
      isoquad::DiscreteQuadratureGenerator<dim> ours(rules, field.dofs, field.values);
      isoquad::DiscreteFaceQuadratureGenerator<dim> faces(rules, field.dofs, field.values);
      isoquad::MeshClassifier<dim> classifier(field.dofs, field.values);
      classifier.reclassify();
      const auto location_by = [](const auto &generator) {
        return generator.get_inside_quadrature().size() == 0
                 ? LocationToLevelSet::outside
                 : (generator.get_outside_quadrature().size() == 0
                      ? LocationToLevelSet::inside
                      : LocationToLevelSet::intersected);
      };
      for (const auto &cell : mesh.active_cell_iterators())
        {
          theirs.generate(cell);
          ours.generate(cell);
          BOOST_TEST(near(sum_of(ours.get_inside_quadrature()),
                          sum_of(theirs.get_inside_quadrature()), dim == 3 ? 1e-6 : 1e-11));
          BOOST_TEST(near(sum_of(ours.get_surface_quadrature()),
                          sum_of(theirs.get_surface_quadrature()), dim == 3 ? 1e-3 : 1e-10));
          BOOST_TEST((classifier.location_to_level_set(cell) == location_by(theirs)));
          for (const unsigned int face : cell->face_indices())
            {
              faces.generate(cell, face);
              BOOST_TEST((classifier.location_to_level_set(cell, face) == location_by(faces)));
            }
        }
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(fields)

  BOOST_AUTO_TEST_CASE(well_resolved_fields_agree_with_deal_ii)
  {
    for (const unsigned int degree : {1, 2, 3, 4, 5})
      check_against_deal_ii<2>(degree);
    for (const unsigned int degree : {1, 2, 3, 4})
      check_against_deal_ii<3>(degree);
  }

  BOOST_AUTO_TEST_CASE(all_elements)
  {
    const Mesh<2> mesh(Cells::cartesian, 2);
    const Ball<2> disc(0.7);
    const hp::FECollection<2> elements(FE_Q<2>(2), FE_Q<2>(8), FE_DGQ<2>(3),
                                       FE_DGQArbitraryNodes<2>(QGauss<1>(3)), FE_Bernstein<2>(3));
    AffineConstraints<double> none;
    none.close();
    for (const FiniteElement<2> &element : elements)
      {
        DoFHandler<2> dofs(mesh);
        dofs.distribute_dofs(element);
        Vector<double> values(dofs.n_dofs());
        element.has_support_points() ? VectorTools::interpolate(dofs, disc, values)
                                     : VectorTools::project(dofs, none, QGauss<2>(5), disc, values);
        BOOST_TEST(near(measures_of(mesh, dofs, values, 10).inside, disc.volume, 1e-9),
                   element.get_name());
      }
    const Field<2> diamond(mesh, FE_Q_iso_Q1<2>(4),
                           Expression<2>("abs(x - 0.125) + abs(y + 0.25) - 0.6"));
    BOOST_TEST(near(measures_of(mesh, diamond.dofs, diamond.values, 2).inside, 0.72, 1e-14));
    const Mesh<1> line(Cells::hanging, 2);
    const Field<1> interval(line, FE_Q<1>(2), Ball<1>(0.01));
    BOOST_TEST(near(measures_of(line, interval.dofs, interval.values, 1).inside, 0.02, 1e-14));
  }

  BOOST_AUTO_TEST_CASE(all_vectors)
  {
    const Mesh<2> mesh(Cells::cartesian, 1);
    const Field<2> field(mesh, FE_Q<2>(1), Expression<2>("x - 0.25"));
    const auto check = [&](auto vector) {
      std::copy(field.values.begin(), field.values.end(), vector.begin());
      BOOST_TEST(near(measures_of(mesh, field.dofs, vector, 1).inside, 2.5, 1e-14));
    };
    check(Vector<float>(9));
    check(BlockVector<double>(std::vector<types::global_dof_index>{4, 5}));
    check(LinearAlgebra::distributed::Vector<double>(9));
#if DEAL_II_VERSION_GTE(9, 6, 0)
    BOOST_TEST(
      near(measures_of(mesh, field.dofs, static_cast<const ReadVector<double> &>(field.values), 1)
             .inside,
           2.5, 1e-14));
#endif
    BOOST_TEST(
      refuses([&] { measures_of(mesh, field.dofs, Vector<double>(3), 1); }, "has 3 entries"));
  }

  BOOST_AUTO_TEST_CASE(a_hole_inside_one_cell)
  {
    const Mesh<2> mesh(Cells::cartesian, 1);
    const Expression<2> f("0.0004 - (x - 0.43)^2 - (y - 0.56)^2");
    const Field<2> field(mesh, FE_Q<2>(4), f);
    BOOST_TEST(near(measures_of(mesh, field.dofs, field.values, 8).outside, 0.0004 * pi, 1e-11));
    for (isoquad::MeshClassifier<2> classifier :
         {isoquad::MeshClassifier<2>(field.dofs, field.values), {mesh, f}, {mesh, f, FE_Q<2>(2)}})
      {
        classifier.reclassify();
        BOOST_TEST((classifier.get_report().boundary_cells == 1 &&
                    classifier.get_report().interior_cells == 3 &&
                    classifier.get_report().certified));
        BOOST_TEST((classifier.location_to_level_set(mesh.last_active()) ==
                    LocationToLevelSet::intersected));
        BOOST_TEST(
          (classifier.location_to_level_set(mesh.last_active(), 0) == LocationToLevelSet::inside));
      }
  }

  BOOST_AUTO_TEST_CASE(a_boundary_on_faces_counts_once_at_any_scale)
  {
    Mesh<3> mesh(Cells::cartesian, 0);
    mesh.clear();
    GridGenerator::subdivided_hyper_cube(mesh, 10);
    for (const char *const formula : {"z - 0.3", "1e-12*(z - 0.3)", "1e14*(x - 0.7)*(y - 2)"})
      for (const unsigned int degree : {1, 3})
        {
          const Field<3> field(mesh, FE_Q<3>(degree), Expression<3>(formula));
          const Measures found = measures_of(mesh, field.dofs, field.values, 1);
          BOOST_TEST(near(found.inside, 0.3, 1e-13));
          BOOST_TEST(near(found.surface, 1, 1e-13));
          isoquad::MeshClassifier<3> classifier(field.dofs, field.values);
          classifier.reclassify();
          BOOST_TEST((classifier.get_report().boundary_cells == 100 &&
                      classifier.get_report().interior_cells == 200));
        }
  }

  BOOST_AUTO_TEST_CASE(zeros_nans_and_other_elements)
  {
    const Mesh<2> mesh(Cells::cartesian, 1);
    Field<2> field(mesh, FE_Q<2>(2), Expression<2>("0"));
    const Measures zero = measures_of(mesh, field.dofs, field.values, 2);
    BOOST_TEST((zero.inside == 0 && zero.surface == 0 && near(zero.outside, 4, 1e-14) &&
                zero.report.certified));
    field.values[3] = std::numeric_limits<double>::quiet_NaN();
    BOOST_TEST(refuses([&] { measures_of(mesh, field.dofs, field.values, 2); }, "the value NaN"));
    BOOST_TEST(refuses([&] { isoquad::MeshClassifier<2>(field.dofs, field.values).reclassify(); },
                       "the value NaN"));
    field.dofs.distribute_dofs(FESystem<2>(FE_Q<2>(1), 2));
    BOOST_TEST(refuses([&] { measures_of(mesh, field.dofs, Vector<double>(18), 2); },
                       "cannot hold a level set"));
  }

  BOOST_AUTO_TEST_CASE(the_classifier_forgets)
  {
    Mesh<2> mesh(Cells::cartesian, 1);
    Expression<2> f("x + 0.5 - t");
    isoquad::MeshClassifier<2> classifier(mesh, f);
    BOOST_TEST(
      refuses([&] { classifier.location_to_level_set(mesh.begin_active()); }, "reclassify()"));
    classifier.reclassify();
    BOOST_TEST((classifier.location_to_level_set(mesh.begin_active(), 2) ==
                LocationToLevelSet::intersected));
    f.set_time(5);
    classifier.reclassify();
    BOOST_TEST(
      (classifier.location_to_level_set(mesh.begin_active(), 2) == LocationToLevelSet::inside));
    mesh.refine_global();
    BOOST_TEST(
      refuses([&] { classifier.location_to_level_set(mesh.begin_active()); }, "reclassify()"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
