#ifndef isoquad_tests_performance_solids_h
#define isoquad_tests_performance_solids_h

#include <isoquad/isoquad.h>

#include <deal.II/grid/grid_generator.h>

#include <cstdio>

#include "growth.h"
#include "unit.h"

namespace benchmark
{
  /** The vertices and the facets of a closed surface. */
  using Surface = std::pair<std::vector<Point<3>>, std::vector<std::array<unsigned int, 3>>>;

  /** A torus of 2 m n triangles, through `at(u, v)` for angles u and v. */
  template <typename At>
  Surface
  wrapped_grid(const unsigned int m, const unsigned int n, const At &at)
  {
    Surface surface;
    const auto number = [&](const unsigned int i, const unsigned int j) {
      return i % m * n + j % n;
    };
    for (unsigned int i = 0; i < m; ++i)
      for (unsigned int j = 0; j < n; ++j)
        {
          surface.first.push_back(at(2 * numbers::PI * i / m, 2 * numbers::PI * j / n));
          surface.second.push_back({number(i, j), number(i + 1, j), number(i + 1, j + 1)});
          surface.second.push_back({number(i, j), number(i + 1, j + 1), number(i, j + 1)});
        }
    return surface;
  }

  inline Surface
  bumpy_ring(const unsigned int n)
  {
    return wrapped_grid(2 * n, n, [](const double u, const double v) {
      const double tube = 0.45 + 0.05 * std::sin(7 * u) * std::cos(5 * v),
                   radius = 1 + tube * std::cos(v);
      return Point<3>(radius * std::cos(u), radius * std::sin(u), tube * std::sin(v));
    });
  }

  /** Its triangles are slivers, as those from CAD programs are. */
  inline Surface
  gear()
  {
    return wrapped_grid(400, 4, [](const double u, const double v) {
      const double radius = std::cos(v - 0.8) > 0 ? 1 + 0.1 * std::tanh(3 * std::sin(20 * u)) : 0.3;
      return Point<3>(radius * std::cos(u), radius * std::sin(u), std::sin(v - 0.8) > 0 ? 0.3 : 0);
    });
  }

  /** Classifies a grid round the solid, and builds the inside and surface rules of its cut cells.
   */
  inline void
  print_solid_row(const std::string &name,
                  const std::function<isoquad::LevelSet<3>(isoquad::SolidSummary<3> &)> &build,
                  const unsigned int n_cells = 32)
  {
    isoquad::SolidSummary<3> summary;
    const double bytes = bytes_in_use();
    std::optional<isoquad::LevelSet<3>> solid;
    const double seconds = seconds_of([&] { solid = build(summary); });
    const double megabytes = 1e-6 * (bytes_in_use() - bytes);
    const auto [lower, upper] = summary.bounding_box.get_boundary_points();
    Triangulation<3> mesh;
    GridGenerator::subdivided_hyper_rectangle(mesh, {n_cells, n_cells, n_cells},
                                              lower - 0.013 * (upper - lower),
                                              upper + 0.011 * (upper - lower));
    std::printf("| %s | %u³ | %.2g | %.3g |", name.c_str(), n_cells, seconds, megabytes);
    for (const std::optional<unsigned int> degree : {std::optional<unsigned int>(), {2}})
      {
        isoquad::AdditionalQGeneratorData data;
        data.regions.outside = false;
        data.compression_degree = degree;
        double n_cut = 0, n_points = 0;
        const double units = in_units([&] {
          isoquad::MeshClassifier<3> classifier(mesh, *solid);
          isoquad::QuadratureGenerator<3> generator(QGauss<1>(3), data);
          classifier.reclassify();
          n_cut = n_points = 0;
          for (const auto &cell : mesh.active_cell_iterators())
            if (classifier.location_to_level_set(cell) == isoquad::LocationToLevelSet::intersected)
              {
                generator.generate(*solid, cell);
                n_points += generator.get_inside_quadrature().size();
                ++n_cut;
              }
        });
        if (!degree)
          std::printf(" %.0f | %.0f |", n_cut, n_points / n_cut);
        std::printf(" %.2g |", units / n_cut);
      }
    std::printf("\n");
    std::fflush(stdout);
  }

  /** For the files, or without any for generated surfaces. */
  inline void
  print_solids(const std::vector<std::string> &files)
  {
    std::printf("\n| solid | grid | building, s | MB | cut cells | inside points | units | "
                "compressed |\n|---|---|---|---|---|---|---|---|\n");
    for (const std::string &file : files)
      print_solid_row(file.substr(file.find_last_of('/') + 1),
                      [&](auto &summary) { return isoquad::read_solid<3>(file, {}, &summary); });
    const auto add = [](const std::string &name, const Surface &surface,
                        const unsigned int n_cells) {
      print_solid_row(
        name + ", " + std::to_string(surface.second.size()) + " triangles",
        [&](auto &summary) {
          return isoquad::make_solid<3>(surface.first, surface.second, {}, &summary);
        },
        n_cells);
    };
    if (!files.empty())
      return;
    add("gear", gear(), 32);
    for (const unsigned int n : {50, 158, 500})
      add("ring", bumpy_ring(n), 32);
    add("ring", bumpy_ring(500), 128);
  }
} // namespace benchmark

#endif
