#include "support/meshes.h"

#include <deal.II/fe/fe_dgq.h>

namespace tests
{
  namespace
  {
    using Counts = std::array<std::size_t, 3>;

    template <int dim>
    const isoquad::Topology<dim> &
    check_counts(isoquad::MeshTopology<dim> &topology, const Counts &expected)
    {
      topology.recompute();
      const isoquad::Topology<dim> &found = topology.get_topology();
      BOOST_TEST(found.certified, found.message);
      BOOST_TEST((Counts{found.components.size(), found.holes, found.handles}) == expected,
                 boost::test_tools::per_element());
      return found;
    }

    template <int dim>
    void
    check_counts(const Mesh<dim> &mesh,
                 const std::string &formula,
                 const Counts &expected,
                 const FiniteElement<dim> *const element = nullptr)
    {
      BOOST_TEST_INFO_SCOPE(formula << " on " << mesh.n_active_cells() << " cells"
                                    << (element != nullptr ? " in " + element->get_name() : ""));
      const Expression<dim> f(formula);
      std::optional<Field<dim>> field;
      if (element != nullptr)
        field.emplace(mesh, *element, f);
      auto topology = field ? isoquad::MeshTopology<dim>(field->dofs, field->values, QGauss<1>(1))
                            : isoquad::MeshTopology<dim>(*mesh.mapping, mesh, f, QGauss<1>(1));
      check_counts(topology, expected);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(pieces)

  BOOST_AUTO_TEST_CASE(counts_on_every_kind_of_mesh)
  {
    for (const Cells kind :
         {Cells::cartesian, Cells::distorted, Cells::curved, Cells::simplices, Cells::hanging})
      {
        BOOST_TEST_INFO_SCOPE("kind " << static_cast<int>(kind));
        check_counts(
          Mesh<2>(kind, 2),
          "min(abs(sqrt((x - 0.02)^2 + y^2) - 0.6) - 0.01, (x - 0.1)^2 + (y - 0.07)^2 - 1e-8)",
          {2, 1, 0});
        check_counts(Mesh<3>(kind, 2),
                     "min((sqrt((x - 0.02)^2 + y^2) - 0.6)^2 + (z - 0.03)^2 - 0.03, abs(sqrt((x - "
                     "0.01)^2 + (y - 0.02)^2 + (z - 0.04)^2) - 0.2) - 0.05)",
                     {2, 1, 1});
      }
    check_counts(Mesh<1>(Cells::hanging, 2), "cos(9*x) + 0.5", {4, 3, 0});
  }

  BOOST_AUTO_TEST_CASE(boundaries_that_touch_faces)
  {
    const FE_Q<2> q1(1), q2(2);
    const FE_Q<3> quadratic(2);
    const FE_SimplexP<2> p2(2);
    for (const Cells kind : {Cells::cartesian, Cells::hanging, Cells::simplices})
      {
        BOOST_TEST_INFO_SCOPE("kind " << static_cast<int>(kind));
        const Mesh<2> mesh(kind, 3);
        for (const char *const formula : {"x^2 + y^2 - 0.25", "x - 0.5", "x - y"})
          {
            check_counts(mesh, formula, {1, 0, 0});
            check_counts<2>(mesh, formula, {1, 0, 0},
                            kind == Cells::simplices ? static_cast<const FiniteElement<2> *>(&p2)
                                                     : &q2);
          }
        check_counts(mesh, "abs(max(abs(x), abs(y)) - 0.75) - 0.25", {1, 1, 0});
        check_counts(Mesh<3>(kind, 2), "max(abs(max(abs(x), abs(y)) - 0.75) - 0.25, abs(z) - 0.5)",
                     {1, 0, 1});
      }
    check_counts<2>(Mesh<2>(Cells::cartesian, 3), "0.5 - sqrt(x^2 + y^2)", {1, 1, 0}, &q1);
    check_counts(Mesh<3>(Cells::cartesian, 3), "(sqrt(x^2 + y^2) - 0.6)^2 + z^2 - 0.0625",
                 {1, 0, 1});
    check_counts<3>(Mesh<3>(Cells::cartesian, 3), "0.25 - x^2 - y^2", {1, 0, 1}, &quadratic);
  }

  BOOST_AUTO_TEST_CASE(the_mesh_has_its_own_cavity)
  {
    Mesh<3> mesh(Cells::cartesian, 0);
    mesh.clear();
    GridGenerator::hyper_shell(mesh, {}, 0.5, 1, 6, true);
    const Expression<3> all_but_a_well("0.01 - x^2 - (y - 0.03)^2");
    isoquad::MeshTopology<3> topology(mesh, all_but_a_well, QGauss<1>(1));
    BOOST_TEST((check_counts(topology, {1, 0, 1}).components[0].boundary_ids ==
                std::set<types::boundary_id>{0, 1}));
    check_counts(mesh, "-1", {1, 0, 0});
  }

  BOOST_AUTO_TEST_CASE(a_thin_gap_parts_the_rules_of_a_cell)
  {
    for (const Cells kind : {Cells::cartesian, Cells::distorted, Cells::simplices})
      {
        const Mesh<2> mesh(kind, 1);
        const Expression<2> discs("min(tag((x - 0.1)^2 + (y - 0.3)^2 - 0.09, 1), tag((x - "
                                  "0.600001)^2 + (y - 0.3)^2 - 0.04, 2))");
        isoquad::MeshTopology<2> topology(mesh, discs, QGauss<1>(8));
        const auto &components = check_counts(topology, {2, 0, 0}).components;
        isoquad::QuadratureGenerator<2> generator(QGauss<1>(8));
        std::size_t most_pieces = 0;
        for (const auto &cell : mesh.active_cell_iterators())
          {
            generator.generate(discs, cell);
            double volume = 0, surface = 0;
            for (const isoquad::Piece<2> &piece : topology.get_pieces(cell))
              {
                const isoquad::Component<2> &component = components.at(piece.component);
                const types::boundary_id tag = *component.surface_tags.begin();
                BOOST_TEST((component.surface_tags.size() == 1 &&
                            near(component.volume, pi * (tag == 1 ? 0.09 : 0.04), 1e-8)));
                BOOST_TEST((piece.surface_tags == std::vector(piece.surface.size(), tag)));
                for (const Point<2> &point : piece.inside.get_points())
                  {
                    const Point<2> x = mesh.mapping->transform_unit_to_real_cell(cell, point);
                    BOOST_TEST(
                      ((x[0] < 0.4000005) == (tag == 1) && component.bounding_box.point_inside(x)));
                  }
                volume += sum_of(piece.inside);
                surface += sum_of(piece.surface);
              }
            BOOST_TEST(near(volume, sum_of(generator.get_inside_quadrature()), 1e-14));
            BOOST_TEST(near(surface, sum_of(generator.get_surface_quadrature()), 1e-14));
            most_pieces = std::max(most_pieces, topology.get_components(cell).size());
          }
        BOOST_TEST(most_pieces == 2);
      }
  }

  BOOST_AUTO_TEST_CASE(what_is_not_proved_is_said)
  {
    Mesh<2> mesh(Cells::cartesian, 2);
    const Expression<2> lemniscate(
      "((x - 0.1)^2 + (y - 0.2)^2)^2 - 0.5*((x - 0.1)^2 - (y - 0.2)^2)");
    isoquad::MeshTopology<2> singular(mesh, lemniscate, QGauss<1>(2));
    singular.recompute();
    BOOST_TEST(
      (!singular.get_topology().certified && singular.get_topology().components.size() == 2));
    const std::vector<BoundingBox<2>> &boxes = singular.get_topology().unresolved_boxes;
    BOOST_TEST(std::any_of(boxes.begin(), boxes.end(), [](const BoundingBox<2> &box) {
      return box.point_inside({0.1, 0.2}) && box.volume() < 1e-12;
    }));

    const Field<2> broken(mesh, FE_DGQ<2>(2), Ball<2>(0.7));
    isoquad::MeshTopology<2> jumping(broken.dofs, broken.values, QGauss<1>(2));
    jumping.recompute();
    BOOST_TEST(
      (!jumping.get_topology().certified && jumping.get_topology().components.size() == 1));
    mesh.refine_global();
    BOOST_TEST(refuses([&] { singular.get_pieces(mesh.begin_active()); }, "recompute()"));
  }

  BOOST_AUTO_TEST_CASE(bounds_on_cells_add_up)
  {
    const Ball<2> disc(0.7);
    Options options;
    options.max_boxes = 4000;
    for (const auto &[kind, gap] :
         {std::pair(Cells::cartesian, 1e-5), {Cells::simplices, 1e-4}, {Cells::distorted, 2e-2}})
      {
        const Mesh<2> mesh(kind, 2);
        const Field<2> field = kind == Cells::simplices ? Field<2>(mesh, FE_SimplexP<2>(2), disc)
                                                        : Field<2>(mesh, FE_Q<2>(2), disc);
        for (const bool by_field : {false, true})
          {
            double lower = 0, upper = 0;
            for (const auto &cell : mesh.active_cell_iterators())
              {
                const isoquad::VolumeBounds bounds =
                  by_field ? isoquad::bound_volume(field.dofs, field.values, cell, options)
                           : isoquad::bound_volume(disc, cell, options);
                BOOST_TEST(bounds.certified);
                lower += bounds.lower;
                upper += bounds.upper;
              }
            BOOST_TEST((lower < disc.volume && disc.volume < upper && upper - lower < gap),
                       lower << " " << upper);
          }
      }
    options.max_boxes = 1'000'000;
    const isoquad::VolumeBounds in_box = isoquad::bound_volume(disc, cube<2>(-1, 1), options);
    BOOST_TEST((in_box.lower < disc.volume && disc.volume < in_box.upper &&
                in_box.upper - in_box.lower < 1e-7));
  }

  // A turned copy of a diamond sticks out of it on two opposite sides, which leaves two pieces and
  // no hole.
  BOOST_AUTO_TEST_CASE(a_shape_crosses_its_moved_copy)
  {
    const auto diamond = isoquad::Spline<2>::from_samples(
      cube<2>(-4, 4), {3, 3}, {7.5, 3.5, 7.5, 3.5, -0.5, 3.5, 7.5, 3.5, 7.5});
    const isoquad::Expression<2> written("abs(x) + abs(y) - 0.5");
    const auto counts = [](const isoquad::LevelSet<2> &shape, const double angle) {
      const auto rest = isoquad::subtract(
        shape,
        isoquad::translate(isoquad::rotate(isoquad::shapes::scale(shape, 0.9), angle), {0.07, 0.}));
      const auto found =
        isoquad::Subdivision<2>(rest, cube<2>(-1, 1), QGauss<1>(2)).compute_topology();
      BOOST_TEST(found.certified, found.message);
      return std::array{found.components.size(), found.holes};
    };
    for (const double angle : {0.2, 0.3, 0.4, 0.6})
      BOOST_TEST(
        (counts(diamond, angle) == counts(written, angle) && counts(diamond, angle)[1] == 0),
        angle);
  }

  BOOST_AUTO_TEST_CASE(options_keep_their_tolerances_in_a_larger_set)
  {
    isoquad::IntegralBounder<2>::AdditionalData few;
    few.tolerance = 1e-9;
    few.max_boxes = 77;
    const Options all(few);
    BOOST_TEST((all.tolerance == 1e-9 && all.max_boxes == 77));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
