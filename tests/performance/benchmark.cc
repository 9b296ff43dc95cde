// Times isoquad against dealii::NonMatching in one run, on one thread, and prints Markdown tables.
// Usage: benchmark [kinds] [formulas] [fields] [classifier] [assembly] [growth] [solids]
//                  [bounds] [gradients] [matrices] [large_scan] [scans] [packs] [spaces]
//                  [products] [steps] [scale]
//    or: benchmark parts FILE...
//    or: mpirun -np RANKS benchmark messages
#include <isoquad/isoquad.h>

#include <deal.II/base/function_signed_distance.h>
#include <deal.II/base/multithread_info.h>
#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_q.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/numerics/vector_tools_interpolate.h>

#include <chrono>
#include <cstdio>
#include <set>

#include "bounds.h"
#include "gradients.h"
#include "growth.h"
#include "kinds.h"
#include "race.h"
#include "scale.h"
#include "scans.h"
#include "shapes.h"
#include "solids.h"
#include "spaces.h"

namespace benchmark
{
  class Results
  {
  public:
    Results(const char *const title, const bool with_accuracy)
    {
      std::printf("\n| %s | deal.II, µs | isoquad, µs | ratio |%s\n|---|---|---|---|%s\n", title,
                  with_accuracy ? " points, ours / theirs | volume error | surface error |" : "",
                  with_accuracy ? "---|---|---|" : "");
    }

    Results(const Results &) = delete;
    Results &
    operator=(const Results &) = delete;

    ~Results()
    {
      std::printf("| geometric mean | | | **%.1f** |\n", std::exp(sum_of_logs / n_rows));
    }

    void
    add(const std::string &name,
        const std::size_t n_cells,
        const Work &theirs,
        const Work &ours,
        const std::string &rest = "")
    {
      const std::array<double, 2> seconds = race(theirs, ours);
      const double scale = 1e6 / static_cast<double>(n_cells);
      std::printf("| %s | %.3g | %.3g | %.1f |%s\n", name.c_str(), scale * seconds[0],
                  scale * seconds[1], seconds[0] / seconds[1], rest.c_str());
      std::fflush(stdout);
      sum_of_logs += std::log(seconds[0] / seconds[1]);
      ++n_rows;
    }

  private:
    double sum_of_logs = 0;
    unsigned int n_rows = 0;
  };

  /** The volume, the surface and the number of points of the last rules. */
  template <typename Generator>
  std::array<double, 3>
  totals(const Generator &generator)
  {
    return {sum_of(generator.get_inside_quadrature()), sum_of(generator.get_surface_quadrature()),
            1. * generator.get_inside_quadrature().size() +
              generator.get_outside_quadrature().size() +
              generator.get_surface_quadrature().size()};
  }

  /** Times both generators. Errors are summed over the cells in size, against deal.II's rule of 12
   * points a side. */
  template <typename Theirs, typename Ours, typename Cells, typename RunTheirs, typename RunOurs>
  void
  compare(Results &table,
          const std::string &name,
          Theirs &theirs,
          Ours &ours,
          const Cells &cells,
          const RunTheirs &run_theirs,
          const RunOurs &run_ours)
  {
    if (!is_wanted(name))
      return;
    std::array<std::array<double, 3>, 2> sums{};
    std::array<double, 2> sizes{};
    for (const auto &cell : cells)
      {
        theirs.set_1D_quadrature(1);
        run_theirs(cell);
        const std::array<double, 3> exact = totals(theirs);
        theirs.set_1D_quadrature(0);
        run_theirs(cell);
        run_ours(cell);
        const std::array<std::array<double, 3>, 2> found = {totals(theirs), totals(ours)};
        for (unsigned int side = 0; side < 2; ++side)
          {
            for (unsigned int i = 0; i < 3; ++i)
              sums[side][i] += i < 2 ? std::abs(found[side][i] - exact[i]) : found[side][i];
            sizes[side] += exact[side];
          }
      }
    std::array<char, 100> text{};
    std::snprintf(text.data(), text.size(), " %.2f | %.1e / %.1e | %.1e / %.1e |",
                  sums[1][2] / sums[0][2], sums[1][0] / sizes[0], sums[0][0] / sizes[0],
                  sums[1][1] / sizes[1], sums[0][1] / sizes[1]);
    table.add(
      name, cells.size(), [&] { std::for_each(cells.begin(), cells.end(), run_theirs); },
      [&] { std::for_each(cells.begin(), cells.end(), run_ours); }, text.data());
  }

  hp::QCollection<1>
  with_reference(const unsigned int n)
  {
    return hp::QCollection<1>(QGauss<1>(n), QGauss<1>(12));
  }

  template <int dim>
  using Cells = std::vector<typename DoFHandler<dim>::active_cell_iterator>;

  /** The distance from a sphere as a field on a mesh of 64 or 16 cells a side. */
  template <int dim>
  struct Field
  {
    explicit Field(const unsigned int degree, const unsigned int levels = dim == 2 ? 6 : 4)
      : elements(FE_Q<dim>(degree))
    {
      GridGenerator::hyper_cube(mesh, -1, 1);
      mesh.refine_global(levels);
      dofs.reinit(mesh);
      dofs.distribute_dofs(elements);
      values.reinit(dofs.n_dofs());
      VectorTools::interpolate(
        dofs, Functions::SignedDistance::Sphere<dim>(Point<dim>(-from_center(Point<dim>())), 0.7),
        values);
    }

    Cells<dim>
    cut_cells(isoquad::MeshClassifier<dim> &&classifier) const
    {
      classifier.reclassify();
      Cells<dim> cells;
      for (const auto &cell : dofs.active_cell_iterators())
        if (classifier.location_to_level_set(cell) == isoquad::LocationToLevelSet::intersected)
          cells.push_back(cell);
      return cells;
    }

    std::string
    name() const
    {
      return std::to_string(dim) + "D Q" + std::to_string(elements[0].degree);
    }

    Triangulation<dim> mesh;
    hp::FECollection<dim> elements;
    DoFHandler<dim> dofs;
    Vector<double> values;
  };

  template <int dim>
  void
  time_formula(Results &table,
               const std::string &name,
               const Function<dim> &by_hand,
               const std::string &formula)
  {
    const isoquad::LevelSet<dim> level_set =
      isoquad::translate(isoquad::Expression<dim>(formula), -from_center(Point<dim>()));
    const Field<dim> field(1, dim == 2 ? 6 : 5);
    std::vector<BoundingBox<dim>> boxes;
    for (const auto &cell : field.cut_cells({field.mesh, level_set}))
      boxes.push_back(cell->bounding_box());
    for (const unsigned int n : {2, 4})
      {
        const hp::QCollection<1> rules = with_reference(n);
        NonMatching::QuadratureGenerator<dim> theirs(rules);
        isoquad::QuadratureGenerator<dim> ours(rules);
        compare(
          table, name + ", " + std::to_string(n) + " points", theirs, ours, boxes,
          [&](const auto &box) { theirs.generate(by_hand, box); },
          [&](const auto &box) { ours.generate(level_set, box); });
      }
  }

  template <int dim>
  void
  time_rules(Results &table, const Field<dim> &field)
  {
    const hp::QCollection<1> rules = with_reference(field.elements[0].degree + 1);
    NonMatching::DiscreteQuadratureGenerator<dim> theirs(rules, field.dofs, field.values);
    isoquad::DiscreteQuadratureGenerator<dim> ours(rules, field.dofs, field.values);
    compare(
      table, field.name(), theirs, ours, field.cut_cells({field.dofs, field.values}),
      [&](const auto &cell) { theirs.generate(cell); },
      [&](const auto &cell) { ours.generate(cell); });
  }

  template <int dim>
  void
  time_classifier(Results &table, const Field<dim> &field)
  {
    NonMatching::MeshClassifier<dim> theirs(field.dofs, field.values);
    isoquad::MeshClassifier<dim> ours(field.dofs, field.values);
    table.add(
      field.name(), field.mesh.n_active_cells(), [&] { theirs.reclassify(); },
      [&] { ours.reclassify(); });
  }

  /** Both sides build the inside and the surface, with values, gradients, points, weights and
   * normals. */
  template <int dim>
  void
  time_assembly(Results &table, const Field<dim> &field)
  {
    const QGauss<1> line(field.elements[0].degree + 1);
    NonMatching::RegionUpdateFlags flags;
    flags.inside = update_values | update_gradients | update_JxW_values | update_quadrature_points;
    flags.surface = flags.inside | update_normal_vectors;
    NonMatching::MeshClassifier<dim> classifier(field.dofs, field.values);
    classifier.reclassify();
    NonMatching::FEValues<dim> theirs(field.elements, line, flags, classifier, field.dofs,
                                      field.values);

    isoquad::AdditionalQGeneratorData data;
    data.regions.outside = false;
    isoquad::DiscreteQuadratureGenerator<dim> generator(hp::QCollection<1>(line), field.dofs,
                                                        field.values, data);
    isoquad::PointValues<dim> inside(field.elements[0], flags.inside),
      surface(field.elements[0], flags.surface);
    const Cells<dim> cells = field.cut_cells({field.dofs, field.values});
    const auto ours = [&] {
      for (const auto &cell : cells)
        {
          generator.generate(cell);
          inside.reinit(cell, generator.get_inside_quadrature());
          surface.reinit(cell, generator.get_surface_quadrature());
        }
    };
    table.add(
      field.name(), cells.size(),
      [&] {
        for (const auto &cell : cells)
          theirs.reinit(cell);
      },
      ours);
  }

  /** The Laplace matrix of a cut cell, with its rule. deal.II gets the loop that its tutorial
   * programs use. */
  template <int dim>
  void
  time_matrices(Results &table, const Field<dim> &field)
  {
    const QGauss<1> line(field.elements[0].degree + 1);
    NonMatching::RegionUpdateFlags flags;
    flags.inside = update_gradients | update_JxW_values;
    NonMatching::MeshClassifier<dim> classifier(field.dofs, field.values);
    classifier.reclassify();
    NonMatching::FEValues<dim> theirs(field.elements, line, flags, classifier, field.dofs,
                                      field.values);
    isoquad::AdditionalQGeneratorData data;
    data.regions = {true, false, false};
    isoquad::DiscreteQuadratureGenerator<dim> generator(hp::QCollection<1>(line), field.dofs,
                                                        field.values, data);
    isoquad::PointValues<dim> ours(field.elements[0], flags.inside);
    const Cells<dim> cells = field.cut_cells({field.dofs, field.values});
    FullMatrix<double> matrix(ours.dofs_per_cell);
    const auto by_loops = [&] {
      for (const auto &cell : cells)
        if (theirs.reinit(cell); const auto &values = theirs.get_inside_fe_values())
          for (const unsigned int q : values->quadrature_point_indices())
            for (const unsigned int i : values->dof_indices())
              for (const unsigned int j : values->dof_indices())
                matrix(i, j) +=
                  values->shape_grad(i, q) * values->shape_grad(j, q) * values->JxW(q);
    };
    table.add(field.name(), cells.size(), by_loops, [&] {
      for (const auto &cell : cells)
        {
          generator.generate(cell);
          ours.reinit(cell, generator.get_inside_quadrature());
          ours.add_laplace_matrix(matrix);
        }
    });
  }

  template <int dim>
  void
  time_formula_classifier(Results &table, const Field<dim> &field)
  {
    const Ball<dim> by_hand;
    const auto level_set = isoquad::make_level_set<dim>(
      [](const auto &p) { return (p + from_center(Point<dim>())).square() - 0.49; });
    NonMatching::MeshClassifier<dim> theirs(field.mesh, by_hand, field.elements[0]);
    isoquad::MeshClassifier<dim> ours(field.mesh, level_set);
    table.add(
      std::to_string(dim) + "D formula", field.mesh.n_active_cells(), [&] { theirs.reclassify(); },
      [&] { ours.reclassify(); });
  }

  template <typename Time>
  void
  on_fields(Results &&table, const Time &time)
  {
    for (const unsigned int degree : {1, 2, 3})
      time(table, Field<2>(degree));
    for (const unsigned int degree : {1, 2, 3})
      time(table, Field<3>(degree));
  }
} // namespace benchmark

int
main(int argc, char **argv)
{
  using namespace benchmark;
  MultithreadInfo::set_thread_limit(1);
  const std::set<std::string> chosen(argv + 1, argv + argc);
  const auto wanted = [&](const char *const name) {
    return chosen.empty() || chosen.count(name) != 0;
  };
#if defined(DEAL_II_WITH_TRILINOS) && defined(DEAL_II_WITH_P4EST)
  if (chosen.count("messages") != 0 || (argc == 4 && std::string(argv[1]) == "large_run"))
    {
      const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
      argc == 4 ? print_large_run(argv[2], std::stoi(argv[3])) : print_messages();
      return 0;
    }
  if (wanted("scale"))
    print_large_runs(argv[0]);
#endif
  if (argc > 2 && std::string(argv[1]) == "parts")
    print_solids({argv + 2, argv + argc});
  if (wanted("solids"))
    print_solids({});
  if (wanted("large_scan"))
    print_large_scan();
  if (wanted("scans"))
    print_scans();
  if (wanted("packs"))
    print_packs();
  if (wanted("kinds"))
    Kinds().print();
  if (wanted("formulas"))
    {
      Results table("rules for formulas", true);
      time_formula<2>(table, "circle", Ball<2>(), "x^2 + y^2 - 0.49");
      time_formula<2>(table, "annulus", Ring<2>(), "(sqrt(x^2 + y^2) - 0.6)^2 - 0.04");
      time_formula<3>(table, "sphere", Ball<3>(), "x^2 + y^2 + z^2 - 0.49");
      time_formula<3>(table, "torus", Ring<3>(), "(sqrt(x^2 + y^2) - 0.6)^2 + z^2 - 0.04");
    }
  if (wanted("fields"))
    on_fields({"rules for fields", true},
              [](Results &table, const auto &field) { time_rules(table, field); });
  if (wanted("classifier"))
    on_fields({"classifying, per cell", false}, [](Results &table, const auto &field) {
      time_classifier(table, field);
      if (field.elements[0].degree == 2)
        time_formula_classifier(table, field);
    });
  if (wanted("assembly"))
    on_fields({"rules and shape functions", false},
              [](Results &table, const auto &field) { time_assembly(table, field); });
  if (wanted("matrices"))
    on_fields({"rule and Laplace matrix", false},
              [](Results &table, const auto &field) { time_matrices(table, field); });
  if (wanted("bounds"))
    print_bounds();
  if (wanted("gradients"))
    print_gradients();
  if (wanted("spaces"))
    print_spaces();
  if (wanted("products"))
    print_products();
  if (wanted("steps"))
    print_steps();
  if (wanted("growth"))
    print_growth();
}
