// Porosity, specific surface and effective diffusivity of a scan or a pack, on any number of ranks.
// The concentration is 1 at the inlet, the first face of the sample, and 0 at the opposite outlet.
// Nothing passes through a grain or the other faces. Pores that do not reach both ends carry no
// flux, and closed ones would make the matrix singular, so the certified topology drops them.
#include <deal.II/base/conditional_ostream.h>

#include <deal.II/distributed/tria.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/numerics/vector_tools_boundary.h>

#include <random>

#include "../common/parallel_system.h"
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

  /** The components that reach both the inlet and the outlet. */
  class OpenPores
  {
  public:
    using Cell = Triangulation<3>::active_cell_iterator;

    explicit OpenPores(const Sample &sample)
      : topology(sample.mesh, sample.pores, QGauss<1>(3), options())

      , kept(sample.mesh.n_active_cells())
    {
      topology.recompute();

      for (const Cell &cell : sample.mesh.active_cell_iterators())
        if (cell->is_locally_owned())
          keep_pieces(cell);
    }

    const Quadrature<3> &
    rule(const Cell &cell) const
    {
      return kept[cell->active_cell_index()];
    }

    isoquad::MeshTopology<3> topology;
    /** Of the kept pores on this rank. */
    double surface = 0;

  private:
    /** The stiffness matrix of trilinear elements has degree 2 in each variable. */
    static isoquad::AdditionalQGeneratorData
    options()
    {
      isoquad::AdditionalQGeneratorData data;
      data.compression_degree = 2;
      return data;
    }

    bool
    is_kept(const unsigned int component) const
    {
      return component != numbers::invalid_unsigned_int &&
             percolates(topology.get_topology().components[component]);
    }

    void
    keep_pieces(const Cell &cell)
    {
      std::vector<Point<3>> points;
      std::vector<double> weights;
      for (const isoquad::Piece<3> &piece : topology.get_pieces(cell))
        if (is_kept(piece.component))
          {
            points.insert(points.end(), piece.inside.get_points().begin(),
                          piece.inside.get_points().end());
            weights.insert(weights.end(), piece.inside.get_weights().begin(),
                           piece.inside.get_weights().end());
            values.reinit(cell, piece.surface);
            for (const unsigned int q : values.quadrature_point_indices())
              surface += values.JxW(q);
          }
      kept[cell->active_cell_index()].initialize(points, weights);
    }

    const FE_Q<3> element{1};
    isoquad::PointValues<3> values{element, update_JxW_values};
    std::vector<Quadrature<3>> kept;
  };

  /** As a share of the diffusivity in free space. The energy of the solution equals its flux. */
  double
  effective_diffusivity(const Sample &sample, const OpenPores &domain)
  {
    // The cache serves the ghost penalty and the picture.
    const auto cache = make_cache(sample.mesh, sample.pores, 1);
    Unknowns<3> unknowns(sample.mesh, cache, FE_Q<3>(1), Stabilization::ghost_penalty,
                         [&](const auto &cell) { return domain.rule(cell).size() > 0; });
    for (const types::boundary_id end : {inlet, outlet})
      VectorTools::interpolate_boundary_values(unknowns.dofs, end,
                                               Functions::ConstantFunction<3>(end == inlet ? 1 : 0),
                                               unknowns.constraints);
    ParallelSystem<3> system(unknowns);
    isoquad::PointValues<3> values(unknowns.dofs.get_fe(), update_gradients);
    const auto add_matrix = [&](const auto &cell, FullMatrix<double> &matrix,
                                const Vector<double> &) {
      values.reinit(cell, domain.rule(cell));
      values.add_laplace_matrix(matrix);
    };
    system.assemble(add_matrix);
    system.solve();

    double energy = 0;
    Vector<double> u(values.dofs_per_cell);
    for (const auto &cell : unknowns.cells)
      {
        FullMatrix<double> matrix(u.size());
        add_matrix(cell, matrix, u);
        cell->get_dof_values(system.solution, u);
        energy += matrix.matrix_norm_square(u);
      }
    isoquad::DataOut<3> out(cache);
    out.add_data_vector(unknowns.dofs, system.solution, "concentration");
    out.build_patches(1);
    out.write_vtu_with_pvtu_record("./", "porous", 0, MPI_COMM_WORLD, 1);
    return Utilities::MPI::sum(energy, MPI_COMM_WORLD) * sample.length * sample.length /
           sample.volume;
  }

  void
  analyse(const Sample &sample)
  {
    const OpenPores domain(sample);
    const isoquad::Topology<3> &topology = domain.topology.get_topology();
    double volume = 0, open_volume = 0;
    for (const isoquad::Component<3> &pore : topology.components)
      {
        volume += pore.volume;
        open_volume += percolates(pore) ? pore.volume : 0;
      }
    const auto n_dropped = std::count_if(topology.components.begin(), topology.components.end(),
                                         std::not_fn(percolates));
    const double surface = Utilities::MPI::sum(domain.surface, MPI_COMM_WORLD),
                 diffusivity = open_volume > 0 ? effective_diffusivity(sample, domain) : 0;

    const ConditionalOStream out(std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);
    out << "pores                  " << topology.components.size()
        << (topology.certified ? " (certified)" : " (not certified: " + topology.message + ")")
        << "\ndropped                " << n_dropped << "\nporosity               "
        << volume / sample.volume << "\nopen porosity          " << open_volume / sample.volume
        << "\nspecific surface       " << surface / sample.volume << "\neffective diffusivity  "
        << diffusivity << (open_volume > 0 ? "\nWrote porous_0.pvtu\n" : "\n");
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
