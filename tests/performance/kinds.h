#ifndef isoquad_tests_performance_kinds_h
#define isoquad_tests_performance_kinds_h

// Time and points for each kind of cell and level set.

#include <isoquad/isoquad.h>

#include <deal.II/base/function_signed_distance.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/non_matching/quadrature_generator.h>
#include <deal.II/numerics/vector_tools.h>

#include <cstdio>

#include "race.h"
#include "shapes.h"

namespace benchmark
{
  /** The rules of 3 points a side on each kind of cell and level set, in the unit cube. */
  class Kinds
  {
  public:
    Kinds()
    {
      GridGenerator::hyper_cube(cubes);
      cubes.refine_global(4);
      GridGenerator::subdivided_hyper_cube_with_simplices(tetrahedra, 12);
    }

    void
    print()
    {
      std::printf("\n| work | deal.II, µs | isoquad, µs | ratio | inside points | volume error | "
                  "surface error |\n|---|---|---|---|---|---|---|\n");
      on_gyroid = cut_cells(cubes, gyroid);
      on_ball = cut_cells(cubes, ball);
      by_function("formula", ball, on_ball);
      by_function("gyroid formula", gyroid, on_gyroid, true);
      by_function("plain `Function`: ball", ball_by_hand, on_ball);
      by_function("plain `Function`: gyroid", gyroid_by_hand, on_gyroid, true);
      with_edges();
      on_hexahedra();
      by_function("tetrahedra, formula", ball, cut_cells(tetrahedra, ball));
      for (const unsigned int degree : {1, 2})
        by_field(degree);
      for (const unsigned int degree : {1, 3})
        by_spline(degree);
      Triangulation<3> one_cell;
      GridGenerator::hyper_cube(one_cell);
      by_function("the ball within one cell", ball, Cells(10, one_cell.begin_active()));
    }

  private:
    using Cell = Triangulation<3>::active_cell_iterator;
    using Cells = std::vector<Cell>;

    static Cells
    cut_cells(const Triangulation<3> &mesh, isoquad::MeshClassifier<3> &&classifier)
    {
      classifier.reclassify();
      Cells cells;
      for (const Cell &cell : mesh.active_cell_iterators())
        if (classifier.location_to_level_set(cell) == isoquad::LocationToLevelSet::intersected)
          cells.push_back(cell);
      return cells;
    }

    static Cells
    cut_cells(const Triangulation<3> &mesh, const Function<3> &f)
    {
      return cut_cells(mesh, {mesh, f});
    }

    /** Errors are summed over the cells in size, against the rule of 8 points a side. Each round
     * starts with a new generator, so that nothing is remembered of a cell. */
    template <typename Generator, typename Generate>
    void
    add(const std::string &name,
        const Generator &fresh,
        const Cells &cells,
        const Generate &generate,
        const bool is_gyroid = false) const
    {
      if (!is_wanted(name))
        return;
      std::array<double, 2> errors{}, sizes{};
      std::size_t n_points = 0;
      Generator checked = fresh;
      for (const Cell &cell : cells)
        {
          std::array<std::array<double, 2>, 2> sums;
          for (const unsigned int line : {1, 0})
            {
              checked.set_1D_quadrature(line);
              generate(checked, cell);
              sums[line] = {sum_of(checked.get_inside_quadrature()),
                            sum_of(checked.get_surface_quadrature())};
            }
          n_points += checked.get_inside_quadrature().size();
          for (unsigned int i = 0; i < 2; ++i)
            {
              errors[i] += std::abs(sums[0][i] - sums[1][i]);
              sizes[i] += sums[1][i];
            }
        }

      std::vector<BoundingBox<3>> boxes;
      for (const Cell &cell : is_gyroid ? on_gyroid : on_ball)
        boxes.push_back(cell->bounding_box());
      const Function<3> &theirs =
        is_gyroid ? static_cast<const Function<3> &>(gyroid_by_hand) : ball_by_hand;
      NonMatching::QuadratureGenerator<3> reference(lines);
      std::array<double, 2> times = race(
        [&] {
          for (const BoundingBox<3> &box : boxes)
            reference.generate(theirs, box);
        },
        [&] {
          Generator generator = fresh;
          for (const Cell &cell : cells)
            generate(generator, cell);
        });
      times = {1e6 * times[0] / boxes.size(), 1e6 * times[1] / cells.size()};
      std::printf("| %s | %.3g | %.3g | %.2g | %.0f | %.1e | %.1e |\n", name.c_str(), times[0],
                  times[1], times[0] / times[1], 1. * n_points / cells.size(), errors[0] / sizes[0],
                  errors[1] / sizes[1]);
      std::fflush(stdout);
    }

    void
    by_function(const std::string &name,
                const Function<3> &f,
                const Cells &cells,
                const bool is_gyroid = false) const
    {
      add(
        name, isoquad::QuadratureGenerator<3>(lines), cells,
        [&](auto &generator, const Cell &cell) { generator.generate(f, cell); }, is_gyroid);
    }

    void
    with_edges() const
    {
      const isoquad::Expression<3> bite("sqrt((x - 0.75)^2 + (y - 0.6)^2 + (z - 0.55)^2) - 0.22"),
        plane("0.3*x + 0.2*y + z - 0.98");
      const auto part = isoquad::intersect(
        isoquad::subtract(isoquad::tag(ball, 1), isoquad::tag(bite, 2)), isoquad::tag(plane, 3));
      const Cells cells = cut_cells(cubes, part);
      Cells with_edge;
      isoquad::QuadratureGenerator<3> generator(lines);
      for (const Cell &cell : cells)
        {
          generator.generate(part, cell);
          const std::vector<types::boundary_id> &tags = generator.get_surface_tags();
          if (std::adjacent_find(tags.begin(), tags.end(), std::not_equal_to<>()) != tags.end())
            with_edge.push_back(cell);
        }
      by_function("ball less a ball, cut by a plane: all cut cells", part, cells);
      by_function("the same: cells with an edge", part, with_edge);
    }

    void
    on_hexahedra() const
    {
      const MappingQ<3> quadratic(2);
      const auto with_mapping = [&](const std::string &name, const Triangulation<3> &mesh,
                                    const Function<3> &f) {
        if (is_wanted(name))
          add(
            name, isoquad::QuadratureGenerator<3>(lines), cut_cells(mesh, {quadratic, mesh, f}),
            [&](auto &generator, const Cell &cell) { generator.generate(f, cell, quadratic); },
            &f == &gyroid);
      };
      Triangulation<3> distorted, shell;
      distorted.copy_triangulation(cubes);
      GridTools::distort_random(0.15, distorted);
      by_function("hexahedra distorted by 15 %", ball, cut_cells(distorted, ball));
      with_mapping("the same with `MappingQ(2)`", distorted, ball);
      GridGenerator::hyper_shell(shell, {0.55, 0.5, 0.45}, 0.2, 0.7, 6);
      shell.refine_global(3);
      with_mapping("a curved shell with `MappingQ(2)`: ball", shell, ball);
      with_mapping("a curved shell with `MappingQ(2)`: gyroid", shell, gyroid);
    }

    void
    by_field(const unsigned int degree) const
    {
      DoFHandler<3> dofs(tetrahedra);
      dofs.distribute_dofs(FE_SimplexP<3>(degree));
      Vector<double> values(dofs.n_dofs());
      VectorTools::interpolate(MappingFE<3>(FE_SimplexP<3>(1)), dofs, ball, values);
      add("tetrahedra, P" + std::to_string(degree) + " field",
          isoquad::DiscreteQuadratureGenerator<3>(lines, dofs, values),
          cut_cells(tetrahedra, {dofs, values}),
          [](auto &generator, const Cell &cell) { generator.generate(cell); });
    }

    void
    by_spline(const unsigned int degree) const
    {
      std::vector<double> samples;
      for (unsigned int i = 0; i <= 16; ++i)
        for (unsigned int j = 0; j <= 16; ++j)
          for (unsigned int k = 0; k <= 16; ++k)
            samples.push_back(ball.value(Point<3>(i, j, k) / 16));
      const auto spline = isoquad::Spline<3>::from_samples(BoundingBox<3>({{0, 0, 0}, {1, 1, 1}}),
                                                           {17, 17, 17}, samples, degree);
      by_function("spline of samples, degree " + std::to_string(degree), spline,
                  cut_cells(cubes, spline));
    }

    const hp::QCollection<1> lines{QGauss<1>(3), QGauss<1>(8)};
    const isoquad::Expression<3> ball{"sqrt((x - 0.503)^2 + (y - 0.511)^2 + (z - 0.493)^2) - 0.37"};
    const Functions::SignedDistance::Sphere<3> ball_by_hand{{0.503, 0.511, 0.493}, 0.37};
    const isoquad::Expression<3> gyroid{
      "sin(k*x)*cos(k*y) + sin(k*y)*cos(k*z) + sin(k*z)*cos(k*x) - 0.2", {{"k", Gyroid::k}}};
    const Gyroid gyroid_by_hand{};
    Triangulation<3> cubes, tetrahedra;
    Cells on_ball, on_gyroid;
  };
} // namespace benchmark

#endif
