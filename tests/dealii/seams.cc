// Faces that two cells see differently: reversed ones, and periodic ones.

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_tools.h>

#include "support/meshes.h"

namespace tests
{
  namespace
  {
    /** Checks that FEFaceValues puts the rule of each cut face on its inside part. */
    void
    check_faces_of(const Triangulation<2> &mesh)
    {
      const Expression<2> plane("0.3*x + y - 0.71");
      isoquad::FaceQuadratureGenerator<2> generator(QGauss<1>(2));
      unsigned int n_cut = 0;
      for (const auto &cell : mesh.active_cell_iterators())
        for (const unsigned int face : cell->face_indices())
          if (generator.generate(plane, cell, face); generator.get_inside_quadrature().size() > 0 &&
                                                     generator.get_outside_quadrature().size() > 0)
            {
              ++n_cut;
              const FE_Nothing<2> none(cell->reference_cell());
              FEFaceValues<2> values(
                cell->reference_cell().template get_default_linear_mapping<2>(), none,
                generator.get_inside_quadrature(), update_quadrature_points);
              values.reinit(cell, face);
              const Point<2> a = cell->face(face)->vertex(0), b = cell->face(face)->vertex(1);
              // The mean of two Gauss points is the middle of the part that is inside.
              BOOST_TEST(near(plane.value(values.quadrature_point(0)) +
                                plane.value(values.quadrature_point(1)),
                              std::min(plane.value(a), plane.value(b)), 1e-13));
            }
      BOOST_TEST(n_cut > 1);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(seams)

  BOOST_AUTO_TEST_CASE(rules_on_reversed_faces)
  {
    for (unsigned int turns = 0; turns < 4; ++turns)
      {
        BOOST_TEST_INFO_SCOPE(turns << " turns");
        Triangulation<2> mesh;
        GridGenerator::non_standard_orientation_mesh(mesh, turns);
        check_faces_of(mesh);
      }

    std::vector<CellData<2>> cells(2);
    cells[0].vertices = {0, 1, 2};
    for (const std::vector<unsigned int> &corners : {std::vector{1U, 3U, 2U, 4U}, {4U, 2U, 3U, 1U}})
      {
        cells[1].vertices = corners;
        Triangulation<2> mixed;
        mixed.create_triangulation({{0, 0}, {1, 0}, {1, 1}, {2, 0}, {2, 1}}, cells, {});
        check_faces_of(mixed);
      }
  }

  BOOST_AUTO_TEST_CASE(periodic_constraints_may_come_before_or_after)
  {
    Triangulation<2> mesh;
    GridGenerator::hyper_cube(mesh, -1, 1, true);
    make_periodic_in_x(mesh);
    mesh.refine_global(3);
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(FE_Q<2>(2));

    // The disc reaches into the cells at one periodic face, but not into those at the other.
    for (const std::string disc : {"hypot(x - 0.5, y) - 0.45", "hypot(x + 0.5, y) - 0.45"})
      {
        const Expression<2> shape(disc);
        isoquad::RuleCache<2> cache(mesh, shape, QGauss<1>(2));
        cache.refresh();
        std::array<std::size_t, 2> n_free{};
        for (const unsigned int is_late : {0, 1})
          {
            AffineConstraints<double> constraints;
            for (const unsigned int step : {0, 1})
              if (step == is_late)
                DoFTools::make_periodicity_constraints(dofs, 0, 1, 0, constraints);
              else
                isoquad::make_outside_constraints(dofs, cache, constraints);
            constraints.close();
            n_free[is_late] = dofs.n_dofs() - constraints.n_constraints();

            // The space holds the constants on the domain.
            Vector<double> one(dofs.n_dofs()), local(9);
            one = 1;
            constraints.distribute(one);
            for (const auto &cell : dofs.active_cell_iterators())
              if (cell->get_dof_values(one, local); cache.get_rules(cell).inside.size() > 0)
                BOOST_TEST(local.l1_norm() == 9);
          }
        BOOST_TEST(n_free[0] == n_free[1]);
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
