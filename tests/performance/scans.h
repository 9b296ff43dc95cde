#ifndef isoquad_tests_performance_scans_h
#define isoquad_tests_performance_scans_h

#include "../support/scratch.h"
#include "growth.h"
#include "unit.h"

#include <isoquad/isoquad.h>

#include <deal.II/grid/grid_generator.h>

#include <random>

namespace benchmark
{
  /** Writes n³ samples of 8 bits: a sum of waves that are about 12 samples long, with noise.
   * Returns the number of voxels that the level 127.5 cuts. */
  inline double
  write_foam(const std::string &path, const unsigned int n)
  {
    std::mt19937 engine(1);
    std::ofstream file(path, std::ios::binary);
    std::vector<unsigned char> before, slice(std::size_t{n} * n);
    double n_cut = 0;
    for (unsigned int k = 0; k < n; ++k, before = slice)
      {
        for (unsigned int j = 0; j < n; ++j)
          for (unsigned int i = 0; i < n; ++i)
            slice[j * n + i] = static_cast<unsigned char>(
              124 + static_cast<double>(engine() % 8) +
              28 * (std::sin(0.41 * i + 0.23 * j) + std::sin(0.37 * j - 0.29 * k) +
                    std::sin(0.47 * k + 0.13 * i) + std::sin(0.31 * (1. * i - j + k))));
        file.write(reinterpret_cast<const char *>(slice.data()),
                   static_cast<std::streamsize>(slice.size()));
        for (unsigned int j = 0; j + 1 < n && k > 0; ++j)
          for (unsigned int i = 0; i + 1 < n; ++i)
            {
              unsigned int above = 0;
              for (unsigned int c = 0; c < 8; ++c)
                above += (c < 4 ? before : slice)[(j + c / 2 % 2) * n + i + c % 2] / 128;
              n_cut += above % 8 != 0 ? 1 : 0;
            }
      }
    return n_cut;
  }

  inline isoquad::AdditionalQGeneratorData
  inside_and_surface()
  {
    isoquad::AdditionalQGeneratorData data;
    data.regions.outside = false;
    return data;
  }

  /** Rules and counts on a cube from the origin, with 3 points a side. */
  class CubeRun
  {
  public:
    CubeRun(const isoquad::LevelSet<3> &shape, const double side, const unsigned int n_cells)
      : shape(shape)
      , side(side)
      , n_cells(n_cells)
    {
      GridGenerator::subdivided_hyper_cube(mesh, n_cells, 0, side);
    }

    /** Classifies the cells, and builds the rules of the cut ones. */
    void
    make_rules(const isoquad::AdditionalQGeneratorData &data)
    {
      isoquad::MeshClassifier<3> classifier(mesh, shape);
      isoquad::QuadratureGenerator<3> generator(QGauss<1>(3), data);
      classifier.reclassify();
      n_cut = n_points = volume = 0;
      for (const auto &cell : mesh.active_cell_iterators())
        if (const auto location = classifier.location_to_level_set(cell);
            location == isoquad::LocationToLevelSet::intersected)
          {
            generator.generate(shape, cell);
            const std::vector<double> &weights = generator.get_inside_quadrature().get_weights();
            volume += std::accumulate(weights.begin(), weights.end(), 0.);
            n_points += static_cast<double>(weights.size());
            ++n_cut;
          }
        else
          volume += location == isoquad::LocationToLevelSet::inside ? 1 : 0;
    }

    /** Prints the time of the counts, with the rules that give their volumes, over that of the
     * rules alone. */
    void
    print_counts()
    {
      bool is_certified = false;
      const std::array<double, 2> seconds =
        race([&] { make_rules(inside_and_surface()); },
             [&] {
               is_certified = isoquad::Subdivision<3>(
                                shape, BoundingBox<3>({Point<3>(), Point<3>(side, side, side)}),
                                QGauss<1>(3), large_budget(), n_cells)
                                .compute_topology()
                                .certified;
             });
      std::printf(" %.2g%s |\n", seconds[1] / seconds[0], is_certified ? "" : ", not certified");
      std::fflush(stdout);
    }

    Triangulation<3> mesh;
    double n_cut = 0, n_points = 0, volume = 0;

  private:
    static isoquad::AdditionalQGeneratorData
    large_budget()
    {
      isoquad::AdditionalQGeneratorData data = inside_and_surface();
      data.max_boxes = 4'000'000;
      return data;
    }

    isoquad::LevelSet<3> shape;
    double side;
    unsigned int n_cells;
  };

  inline isoquad::LevelSet<3>
  read_foam(const std::string &path, const unsigned int n)
  {
    isoquad::ImageOptions<3> options;
    options.raw_shape = {n, n, n};
    return isoquad::read_image<3>(path, 127.5, 1, options);
  }

  inline void
  print_scans()
  {
    const tests::Scratch scratch;
    const std::string path = scratch.path + "/foam.raw";
    std::printf("\n| samples | cut voxels | units | points | coarse: units | points | error | "
                "cached KB | counts |\n|---|---|---|---|---|---|---|---|---|\n");
    for (const unsigned int n : {49, 105})
      {
        const double n_cut = write_foam(path, n);
        const isoquad::LevelSet<3> foam = read_foam(path, n);
        CubeRun run(foam, n - 1, (n - 1) / 4);
        isoquad::AdditionalQGeneratorData data = inside_and_surface();
        const double units = in_units([&] { run.make_rules(data); }), volume = run.volume;
        std::printf("| %u³ | %.0f | %.2g | %.0f |", n, n_cut, units / n_cut, run.n_points / n_cut);
        data.coarse_accuracy = 1e-3;
        const double coarse = in_units([&] { run.make_rules(data); });
        std::printf(" %.2g | %.0f | %.1g |", coarse / n_cut, run.n_points / n_cut,
                    std::abs(run.volume / volume - 1));

        data = inside_and_surface();
        data.compression_degree = data.surface_compression_degree = 2;
        data.normal_compression_degree = 0;
        const double bytes = bytes_in_use();
        isoquad::RuleCache<3> cache(run.mesh, foam, QGauss<1>(3), data);
        cache.refresh();
        std::printf(" %.2g |", 1e-3 * (bytes_in_use() - bytes) / run.n_cut);
        run.print_counts();
      }
  }

  inline void
  print_large_scan()
  {
    constexpr unsigned int n = 512;
    const tests::Scratch scratch;
    const std::string path = scratch.path + "/foam.raw";
    const double n_cut = write_foam(path, n);
    isoquad::AdditionalQGeneratorData data = inside_and_surface();
    data.coarse_accuracy = 1e-3;
    double porosity = 0;
    const double seconds = seconds_of([&] {
      CubeRun run(read_foam(path, n), n - 1, 64);
      run.make_rules(data);
      porosity = run.volume / run.mesh.n_active_cells();
    });
    Utilities::System::MemoryStats memory{};
    Utilities::System::get_memory_stats(memory);
    std::printf("\n%u³ samples with %.0f cut voxels, coarse: a share of %.4f inside in %.0f s, and "
                "%lu MB at the program's peak\n",
                n, n_cut, porosity, seconds, memory.VmHWM / 1024);
  }

  /** Balls at random places, which fill about half of the unit cube. The grid may cover only a
   * corner of it. */
  inline void
  print_packs()
  {
    std::printf("\n| pack | cells a radius | grid | building, s | cut cells | units | counts "
                "|\n|---|---|---|---|---|---|---|\n");
    for (const auto &[n_balls, per_side, n_cells, is_united] : {std::tuple(1000, 32, 16, true),
                                                                {100'000, 148, 16, true},
                                                                {100'000, 148, 32, false},
                                                                {100'000, 296, 64, false},
                                                                {1000, 32, 32, false},
                                                                {1000, 64, 64, false},
                                                                {10'000, 69, 69, false}})
      {
        std::mt19937 engine(1);
        const auto random = [&] { return std::ldexp(static_cast<double>(engine()), -32); };
        std::vector<Point<3>> centres(n_balls);
        std::vector<double> radii;
        for (Point<3> &x : centres)
          {
            for (unsigned int i = 0; i < 3; ++i)
              x[i] = random();
            radii.push_back((0.44 + 0.22 * random()) / std::cbrt(n_balls));
          }
        std::optional<isoquad::LevelSet<3>> pack;
        const double seconds = seconds_of([&, is_united = is_united] {
          std::vector<isoquad::LevelSet<3>> balls;
          for (std::size_t i = 0; i < radii.size() && is_united; ++i)
            balls.push_back(isoquad::shapes::ball(centres[i], radii[i]));
          pack = is_united ? isoquad::unite(balls) : isoquad::make_balls<3>(centres, radii);
          // The index is built on first use.
          CubeRun(*pack, 1e-3, 1).make_rules(inside_and_surface());
        });
        CubeRun run(*pack, 1. * n_cells / per_side, n_cells);
        const double units = in_units([&] { run.make_rules(inside_and_surface()); });
        std::printf("| `%s`, %d | %.2g | %d³ | %.2g | %.0f | %.2g |",
                    is_united ? "unite" : "make_balls", n_balls,
                    0.55 * per_side / std::cbrt(n_balls), n_cells, seconds, run.n_cut,
                    units / run.n_cut);
        run.print_counts();
      }
  }
} // namespace benchmark

#endif
