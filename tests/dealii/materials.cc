#include "support/parts.h"
#include "support/scratch.h"

namespace tests
{
  namespace
  {
    /** The measures of the materials and of their interfaces, in real space. */
    template <int dim>
    struct Shares
    {
      Shares(const Mesh<dim> &mesh,
             const std::vector<isoquad::LevelSet<dim>> &shapes,
             const unsigned int order,
             const Options &options = {})
        : cache(*mesh.mapping, mesh, shapes, QGauss<1>(order), options)
        , volumes(shapes.size() + 1)
        , fluxes(shapes.size() + 1)
      {
        cache.refresh();
        isoquad::PointValues<dim> values(
          *mesh.mapping, FE_Nothing<dim>(mesh.begin()->reference_cell()), update_default);
        for (const auto &cell : mesh.active_cell_iterators())
          {
            double sum = 0;
            for (unsigned int m = 0; m < cache.n_materials(); ++m)
              {
                const isoquad::CellRules<dim> &rules = cache.get_cache(m).get_rules(cell);
                sum += sum_of(rules.inside);
                values.reinit(cell, rules.inside);
                for (const unsigned int q : values.quadrature_point_indices())
                  volumes[m] += values.JxW(q);
                values.reinit(cell, rules.surface);
                for (const unsigned int q : values.quadrature_point_indices())
                  fluxes[m] +=
                    values.quadrature_point(q)[0] * values.normal_vector(q)[0] * values.JxW(q);
              }
            worst_sum = std::max(
              worst_sum,
              std::abs(sum * (cell->reference_cell().is_hyper_cube() ? 1 : dim * (dim - 1)) - 1));
            for (const isoquad::Interface<dim> &interface : cache.get_interfaces(cell))
              {
                values.reinit(cell, interface.quadrature);
                for (const unsigned int q : values.quadrature_point_indices())
                  areas[10 * interface.first + interface.second] += values.JxW(q);
              }
          }
      }

      isoquad::MaterialCache<dim> cache;
      /** The flux of (x, 0, 0) out of a material that is clear of the end of the mesh is its
       * volume. */
      std::vector<double> volumes, fluxes;
      /** By the two materials, as digits. */
      std::map<unsigned int, double> areas;
      double worst_sum = 0;
    };
  } // namespace

  BOOST_AUTO_TEST_SUITE(materials)

  BOOST_AUTO_TEST_CASE(two_balls_meet_the_rest_along_a_circle)
  {
    // Each ball reaches a quarter beyond the plane in which their surfaces meet.
    const Point<3> center(0.03, 0.02, 0.01), offset(0.15, 0.2, 0);
    const double ball = pi / 6, cap = pi * 0.0625 * 1.25 / 3;
    for (const Cells kind : all_kinds)
      {
        BOOST_TEST_INFO_SCOPE("kind " << static_cast<int>(kind));
        const Mesh<3> mesh(kind, 1);
        Shares<3> found(mesh,
                        {isoquad::shapes::ball(center + offset, 0.5),
                         isoquad::make_balls<3>({Point<3>(center - offset)}, {0.5})},
                        5);
        BOOST_TEST((found.cache.get_report().certified && found.worst_sum < 1e-13),
                   found.worst_sum);
        BOOST_TEST((near(found.volumes[0], ball, 1e-5) &&
                    near(found.volumes[1], ball - 2 * cap, 1e-5) &&
                    near(found.fluxes[1], ball - 2 * cap, 1e-5)));
        BOOST_TEST((found.areas.size() == 3 && near(found.areas[1], 0.25 * pi, 1e-5) &&
                    near(found.areas[2], 0.75 * pi, 1e-5) &&
                    near(found.areas[12], 0.75 * pi, 1e-5)));
      }
  }

  BOOST_AUTO_TEST_CASE(flush_parts_share_one_interface)
  {
    // The first interface lies on the faces of cells, and the second within them.
    const auto parts = {solid_of<3>(brick({-0.7, -0.3, -0.3}, {0, 0.4, 0.4})),
                        isoquad::shapes::box<3>({0, -0.3, -0.3}, {0.3, 0.4, 0.4}),
                        solid_of<3>(brick({0.3, -0.3, -0.3}, {0.6, 0.4, 0.4}))};
    for (const Cells kind : {Cells::cartesian, Cells::simplices, Cells::hanging})
      {
        BOOST_TEST_INFO_SCOPE("kind " << static_cast<int>(kind));
        const Mesh<3> mesh(kind, 2);
        Shares<3> found(mesh, parts, 2);
        BOOST_TEST((found.worst_sum < 1e-13 && near(found.volumes[1], 0.147, 1e-13) &&
                    near(found.fluxes[1], 0.147, 1e-13)));
        BOOST_TEST((near(found.areas[1], 0.49, 1e-13) && near(found.areas[12], 0.49, 1e-13) &&
                    near(found.areas[13], 0.84, 1e-13) && found.areas.count(2) == 0));
        // The second material's unknowns reach into the cells that hold its interface.
        const Field<3> field(mesh, *lagrange_element<3>(kind, 1), Expression<3>("x"));
        AffineConstraints<double> constraints;
        BOOST_TEST(isoquad::make_aggregation_constraints(field.dofs, found.cache.get_cache(1),
                                                         constraints, 0.1)
                     .n_stranded_cells == 0U);
      }
  }

  BOOST_AUTO_TEST_CASE(two_masks_share_one_interface)
  {
    // The labels meet at x = 0.2.
    const Scratch scratch;
    const std::string path = scratch.path + "/labels.nrrd";
    std::ofstream(path)
      << "NRRD0004\ntype: uint8\ndimension: 2\nsizes: 4 2\nencoding: ascii\nspace dimension: 2\n"
         "space directions: (1,0) (0,3)\nspace origin: (-1.3,-1.5)\n\n1 1 2 2\n1 1 2 2\n";
    isoquad::ImageOptions<2> options;
    options.is_label = true;
    for (const Cells kind : all_kinds)
      {
        BOOST_TEST_INFO_SCOPE("kind " << static_cast<int>(kind));
        const Mesh<2> mesh(kind, 2);
        Shares<2> found(mesh,
                        {isoquad::read_image<2>(path, 1, 1, options),
                         isoquad::read_image<2>(path, 2, 1, options)},
                        6);
        BOOST_TEST((near(found.volumes[0], 2.4, 1e-9) && near(found.volumes[1], 1.6, 1e-9) &&
                    found.volumes[2] == 0));
        BOOST_TEST((found.areas.size() == 1 && near(found.areas[1], 2, 1e-9)));
      }
  }

  BOOST_AUTO_TEST_CASE(random_shapes_share_each_cell_out)
  {
    for (unsigned int seed = 0; seed < n_seeds(15); ++seed)
      {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        Random random(seed);
        const Mesh<2> mesh(all_kinds[seed % 5], 1 + random.below(3));
        std::vector<isoquad::LevelSet<2>> shapes;
        for (unsigned int i = 0; i < 5; ++i)
          {
            const Point<2> x = {random.between(-0.4, 0.4), random.between(-0.4, 0.4)};
            shapes.push_back(i % 2 == 0
                               ? isoquad::shapes::ball(x, random.between(0.1, 0.5))
                               : isoquad::rotate(isoquad::shapes::box<2>(x, x + Point<2>(0.3, 0.2)),
                                                 random.between(0, 6), x));
          }
        const Shares<2> found(mesh, shapes, 8);
        BOOST_TEST(found.worst_sum < 1e-13);
        double before = 0;
        for (unsigned int m = 0; m < 5; ++m)
          {
            const double taken =
              measures_of(mesh, isoquad::unite(std::vector(shapes.begin(), shapes.begin() + m + 1)),
                          8)
                .inside;
            BOOST_TEST((near(found.volumes[m], taken - before, 1e-8) &&
                        near(found.fluxes[m], taken - before, 1e-8)));
            before = taken;
          }
      }
  }

  BOOST_AUTO_TEST_CASE(unresolved_boxes_are_shared_out_too)
  {
    Options options;
    options.max_boxes = 5;
    options.max_unresolved_share = 1;
    options.compression_degree = options.surface_compression_degree = 2;
    const Mesh<2> mesh(Cells::cartesian, 0);
    const Shares<2> found(
      mesh, {Expression<2>("sin(9*x)*cos(7*y) + 0.3"), Expression<2>("x - 0.1")}, 3, options);
    BOOST_TEST(
      (!found.cache.get_report().certified && found.worst_sum < 1e-12 && found.areas.size() == 3));
    options.tolerance = 1e-3;
    BOOST_TEST(
      refuses([&] { isoquad::MaterialCache<2>(mesh, {Ball<2>(0.5)}, QGauss<1>(2), options); },
              "no tolerance"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
