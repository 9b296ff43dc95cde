// Porosity, specific surface and effective diffusivity of a scan or a pack, on any number of ranks.
// The concentration is 1 at the inlet, the first face of the sample, and 0 at the opposite outlet.
// Nothing passes through a grain or the other faces. Pores that do not reach both ends carry no
// flux. Closed ones would make the matrix singular, so they are held at 0.
#include <deal.II/base/conditional_ostream.h>

#include <deal.II/distributed/tria.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <deal.II/fe/fe_q.h>

#include <random>

#include "../common/parallel_solution.h"
#include "../common/program.h"

namespace examples
{
  constexpr const char *usage = "Usage: porous [pack FILE [CELLS] | scan FILE THRESHOLD [CELLS]]";
  constexpr types::boundary_id inlet = 0, outlet = 1;

  /** A mesh of the sample, and the level set of its pores. With 0 cells it chooses a number. */
  struct Sample
  {
    /** The pores are below the threshold. Each rank loads only the part that its cells need. */
    void
    load_scan(const std::string &path, const double threshold, const unsigned int cells)
    {
      const isoquad::ImageGrid<3> grid = isoquad::read_image_grid<3>(path);
      std::array<Tensor<1, 3>, 3> edges;
      for (unsigned int i = 0; i < 3; ++i)
        edges[i] = (grid.sizes[i] - 1.) * grid.steps[i];
      make_mesh(grid.origin, edges, cells > 0 ? cells : (grid.sizes[0] + 2) / 4);

      std::vector<Point<3>> vertices;
      for (const auto &cell : mesh.active_cell_iterators())
        for (unsigned int v = 0; v < cell->n_vertices() && !cell->is_artificial(); ++v)
          vertices.push_back(cell->vertex(v));
      isoquad::ImageOptions<3> options;
      if (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) > 1)
        options.window = BoundingBox<3>(vertices.empty() ? std::vector{grid.origin} : vertices);
      pores = isoquad::complement(isoquad::read_image<3>(path, threshold, 1, options));
    }

    /** The sample is the least box that holds the centres. */
    void
    load_pack(const isoquad::Balls<3> &balls, const unsigned int cells)
    {
      const BoundingBox<3> box(balls.centres);
      if (!(box.volume() > 0))
        throw std::runtime_error("The centres of the balls span no box.");
      std::array<Tensor<1, 3>, 3> edges;
      for (unsigned int i = 0; i < 3; ++i)
        edges[i][i] = box.side_length(i);
      make_mesh(box.get_boundary_points().first, edges, cells > 0 ? cells : 24);
      pores = isoquad::complement(isoquad::make_balls<3>(balls.centres, balls.radii));
    }

    /** With so many cells along the first edge. */
    void
    make_mesh(Point<3> corner, std::array<Tensor<1, 3>, 3> edges, const unsigned int cells)
    {
      length = edges[0].norm();
      volume = edges[0] * cross_product_3d(edges[1], edges[2]);
      if (volume < 0)
        {
          corner += edges[2];
          edges[2] *= -1;
          volume *= -1;
        }
      std::vector<unsigned int> counts(3);
      for (unsigned int i = 0; i < 3; ++i)
        counts[i] = std::max(1L, std::lround(cells * edges[i].norm() / length));
      Triangulation<3> serial;
      GridGenerator::subdivided_hyper_rectangle(serial, counts, {0, 0, 0}, {1, 1, 1}, true);
      GridTools::transform(
        [&](const Point<3> &x) {
          return corner + x[0] * edges[0] + x[1] * edges[1] + x[2] * edges[2];
        },
        serial);
      mesh.copy_triangulation(serial);
    }

    parallel::distributed::Triangulation<3> mesh{MPI_COMM_WORLD};
    isoquad::LevelSet<3> pores = isoquad::Expression<3>("1");
    double length = 0, volume = 0;
  };

  isoquad::Balls<3>
  random_pack()
  {
    std::mt19937 engine(7);
    const auto random = [&] { return std::ldexp(static_cast<double>(engine()), -32); };
    isoquad::Balls<3> balls;
    for (unsigned int i = 0; i < 400; ++i)
      {
        const Point<3> centre = {random(), random(), random()};
        balls.centres.push_back(centre);
        balls.radii.push_back(0.09 + 0.03 * random());
      }
    return balls;
  }

  bool
  percolates(const isoquad::Component<3> &pore)
  {
    return pore.boundary_ids.count(inlet) > 0 && pore.boundary_ids.count(outlet) > 0;
  }

  /** Of the pores that reach both ends. */
  double
  open_surface(const isoquad::Space<3> &space)
  {
    isoquad::PointValues<3> values(space.get_fe(), update_JxW_values);
    double surface = 0;
    for (const isoquad::SpacePiece<3> &piece : space.pieces())
      if (percolates(space.get_components()[piece.component]))
        {
          values.reinit(piece.cell, piece.surface);
          for (const unsigned int q : values.quadrature_point_indices())
            surface += values.JxW(q);
        }
    return Utilities::MPI::sum(surface, MPI_COMM_WORLD);
  }

  /** As a share of the diffusivity in free space. The energy of the solution equals its flux. */
  double
  effective_diffusivity(const Sample &sample, const isoquad::Space<3> &space)
  {
    AffineConstraints<double> constraints = space.make_constraints();
    for (const types::boundary_id end : {inlet, outlet})
      isoquad::interpolate_boundary_values(
        space, end, Functions::ConstantFunction<3>(end == inlet ? 1 : 0), constraints);
    isoquad::Equation<3> equation;
    equation.diffusion = 1;
    const ParallelSolution u(isoquad::Assembler<3>(space, std::move(constraints)), equation, {},
                             space.get_loose_components({}, {inlet, outlet}));

    isoquad::DataOut<3> out(space);
    out.add_solution(u.values, "concentration");
    out.build_patches(1);
    out.write_vtu_with_pvtu_record("./", "porous", 0, MPI_COMM_WORLD, 1);
    return isoquad::integrate(space, u.values,
                              [](const auto &at) { return at.gradients[0].norm_square(); }) *
           sample.length * sample.length / sample.volume;
  }

  void
  analyse(const Sample &sample)
  {
    // The stiffness matrix of trilinear elements has degree 2 in each variable.
    isoquad::AdditionalQGeneratorData data;
    data.regions.outside = false;
    data.compression_degree = 2;
    data.surface_compression_degree = 0;
    isoquad::RuleCache<3> cache(sample.mesh, sample.pores, QGauss<1>(3), data);
    cache.refresh();
    const isoquad::Space<3> space(sample.mesh, FE_Q<3>(1), cache);
    const std::vector<isoquad::Component<3>> &pores = space.get_components();
    double volume = 0, open_volume = 0;
    for (const isoquad::Component<3> &pore : pores)
      {
        volume += pore.volume;
        open_volume += percolates(pore) ? pore.volume : 0;
      }
    const double surface = open_surface(space),
                 diffusivity = open_volume > 0 ? effective_diffusivity(sample, space) : 0;

    const isoquad::Report &report = space.get_report();
    const ConditionalOStream out(std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);
    out << "pores                  " << pores.size()
        << (report.certified ? " (certified)" : " (not certified: " + report.message + ")")
        << "\ndropped                "
        << std::count_if(pores.begin(), pores.end(), std::not_fn(percolates))
        << "\nporosity               " << volume / sample.volume << "\nopen porosity          "
        << open_volume / sample.volume << "\nspecific surface       " << surface / sample.volume
        << "\neffective diffusivity  " << diffusivity
        << (open_volume > 0 ? "\nWrote porous_0.pvtu\n" : "\n");
  }
} // namespace examples

int
main(int argc, char **argv)
{
  return examples::run([&] {
    const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    const std::vector<std::string> words(argv + 1, argv + argc);
    const std::size_t n_needed = words.empty() ? 0 : (words[0] == "scan" ? 3 : 2);
    if (!words.empty() && ((words[0] != "scan" && words[0] != "pack") || words.size() < n_needed ||
                           words.size() > n_needed + 1))
      throw std::runtime_error(examples::usage);
    const unsigned int cells =
      words.size() > n_needed ? examples::read_count("CELLS", words.back()) : 0;
    examples::Sample sample;
    if (n_needed == 3)
      sample.load_scan(words[1], dealii::Utilities::string_to_double(words[2]), cells);
    else
      sample.load_pack(words.empty() ? examples::random_pack() : isoquad::read_balls<3>(words[1]),
                       cells);
    examples::analyse(sample);
  });
}
