#include <deal.II/grid/grid_tools.h>

#include <fstream>

#include "support/meshes.h"
#include "support/scratch.h"

namespace tests
{
  namespace
  {
    /** Writes the negative squares of the distance from a Ball's center on [-1, 1]^3 as a
     * MetaImage, whose x axis is mirrored. */
    std::string
    write_bowl(const Scratch &scratch)
    {
      std::ofstream file(scratch.path + "/bowl.mha", std::ios::binary);
      file << "NDims = 3\nDimSize = 6 6 6\nElementSpacing = 0.4 0.4 0.4\nOffset = 1 -1 "
              "-1\nTransformMatrix = -1 0 0 0 1 0 0 0 1\nElementType = MET_DOUBLE\nElementDataFile "
              "= LOCAL\n";
      for (unsigned int k = 0; k < 6; ++k)
        for (unsigned int j = 0; j < 6; ++j)
          for (unsigned int i = 0; i < 6; ++i)
            {
              const double value =
                -Point<3>(1 - 0.4 * i, 0.4 * j - 1, 0.4 * k - 1).distance_square(Ball<3>::center());
              file.write(reinterpret_cast<const char *>(&value), sizeof(value));
            }
      return scratch.path + "/bowl.mha";
    }

    /** Joins the faces of [-1, 1]^dim across all axes. */
    template <int dim>
    void
    make_periodic(Triangulation<dim> &mesh)
    {
      for (const auto &cell : mesh.cell_iterators())
        for (const auto &face : cell->face_iterators())
          for (unsigned int i = 0; i < dim && face->at_boundary(); ++i)
            if (std::abs(face->center()[i]) > 1 - 1e-12)
              face->set_boundary_id(2 * i + (face->center()[i] > 0 ? 1 : 0));
      std::vector<GridTools::PeriodicFacePair<typename Triangulation<dim>::cell_iterator>> pairs;
      for (unsigned int i = 0; i < dim; ++i)
        GridTools::collect_periodic_faces(mesh, 2 * i, 2 * i + 1, i, pairs);
      mesh.add_periodicity(pairs);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(media)

  BOOST_AUTO_TEST_CASE(scans_and_packs_on_every_kind_of_cell)
  {
    const Scratch scratch;
    const std::string path = write_bowl(scratch);
    const isoquad::ImageGrid<3> grid = isoquad::read_image_grid<3>(path);
    BOOST_TEST((grid.sizes[1] == 6 && grid.steps[0][0] == -0.4 &&
                near(grid.bounding_box.volume(), 8, 1e-14)));
    const Ball<3> ball(0.7);
    const auto linear = isoquad::read_image<3>(path, -0.49);
    const double by_voxels = measures_of(Mesh<3>(Cells::cartesian, 1), linear, 6).inside;
    BOOST_TEST((by_voxels < ball.volume && by_voxels > 0.7 * ball.volume));
    const auto pack = isoquad::make_balls<3>({Ball<3>::center(), {0.1, 0.1, 0.1}, {0.8, 0.8, 0.8}},
                                             {0.7, 0.2, 0.1});
    for (const Cells kind : {Cells::cartesian, Cells::distorted, Cells::simplices, Cells::hanging})
      {
        BOOST_TEST_INFO_SCOPE("kind " << static_cast<int>(kind));
        const Mesh<3> mesh(kind, 1);
        // A quadratic spline reproduces the samples' function.
        for (const auto &[shape, volume, n_components] :
             {std::tuple(linear, by_voxels, 1U),
              {isoquad::read_image<3>(path, -0.49, 2), ball.volume, 1},
              {pack, ball.volume + 0.004 * pi / 3, 2}})
          {
            const Measures found = measures_of(mesh, shape, 4);
            BOOST_TEST((found.report.certified && near(found.inside, volume, 1e-4)),
                       found.report.message << found.inside - volume);
            isoquad::MeshTopology<3> topology(mesh, shape, QGauss<1>(1));
            topology.recompute();
            BOOST_TEST((topology.get_topology().certified &&
                        topology.get_topology().components.size() == n_components));
          }
      }
    BOOST_TEST(refuses([] { isoquad::make_balls<2>({{0, 0}}, {1, 2}); }, "2 radii"));
  }

  BOOST_AUTO_TEST_CASE(periodic_faces_of_a_mesh)
  {
    Options options;
    options.periodic = {true, true};
    for (const bool by_triangles : {false, true})
      {
        Triangulation<2> mesh;
        by_triangles ? GridGenerator::subdivided_hyper_cube_with_simplices(mesh, 3, -1, 1)
                     : GridGenerator::subdivided_hyper_cube(mesh, 3, -1, 1);
        const Expression<2> corners("cos(pi*x) + cos(pi*y) + 1.2"),
          around("-cos(pi*x) - cos(pi*y) - 1.2"), stripes("sin(pi*(3*x + 6*y) + 0.3) + 0.5");
        BOOST_TEST(refuses(
          [&] { isoquad::MeshTopology<2>(mesh, corners, QGauss<1>(1), options).recompute(); },
          "add_periodicity"));
        make_periodic(mesh);
        if (!by_triangles)
          {
            mesh.begin_active()->set_refine_flag();
            mesh.execute_coarsening_and_refinement();
          }
        const auto check = [&](const Function<2> &f, const Options &own,
                               const std::size_t components, const std::size_t holes,
                               const bool spans) {
          isoquad::MeshTopology<2> topology(mesh, f, QGauss<1>(1), own);
          topology.recompute();
          const isoquad::Topology<2> &found = topology.get_topology();
          BOOST_TEST(found.certified, found.message);
          BOOST_TEST((found.components.size() == components && found.holes == holes &&
                      found.components[0].spans == std::array{spans, spans}),
                     found.components.size() << " " << found.holes);
        };
        check(corners, {}, 4, 0, false);
        check(corners, options, 1, 0, false);
        check(around, {}, 1, 0, true);
        check(around, options, 1, 1, true);
        check(stripes, options, 3, 0, true);
      }
  }

  BOOST_AUTO_TEST_CASE(progress_is_reported)
  {
    std::map<std::string, double> reached;
    Options options;
    options.progress = [&](const char *const phase, const double share) {
      reached[phase] = share >= reached[phase] ? share : 2;
    };
    const Mesh<2> mesh(Cells::cartesian, 5);
    const Ball<2> disc(0.7);
    isoquad::RuleCache<2>(mesh, disc, QGauss<1>(2), options).refresh();
    BOOST_TEST(
      (reached == std::map<std::string, double>{{"classifying", 1}, {"generating rules", 1}}));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
