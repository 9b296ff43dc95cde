// Makes a cantilever stiffer at a fixed volume. The shape is a finite element level set, and each
// step moves its values against the exact gradient of the compliance.
// Usage: optimise [CELLS [STEPS]], with the cells across the beam.
#include <deal.II/grid/grid_generator.h>

#include <deal.II/numerics/matrix_creator.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include "../common/program.h"
#include "cantilever.h"

namespace examples
{
  /** A level set on a mesh, and the ways to change it. */
  class Design
  {
  public:
    explicit Design(const Triangulation<2> &mesh)
      : dofs(mesh)
      , cache(dofs, level_set, QGauss<1>(5))
      , boundary(cache)
      , h(mesh.begin_active()->minimum_vertex_distance())
    {
      dofs.distribute_dofs(FE_Q<2>(1));
      level_set.reinit(dofs.n_dofs());
      const isoquad::Expression<2> holes(
        "0.143 - min(hypot(mod(x, 0.5) - 0.25, mod(y + 0.25, 0.5) - 0.25), hypot(mod(x + 0.25, "
        "0.5) - 0.25, mod(y, 0.5) - 0.25))");
      VectorTools::interpolate(dofs, holes, level_set);
      cache.refresh();
      nodes.resize(dofs.n_dofs());
      DoFTools::map_dofs_to_support_points(MappingQ<2>(1), dofs, nodes);

      DynamicSparsityPattern couplings(dofs.n_dofs());
      DoFTools::make_sparsity_pattern(dofs, couplings);
      SparsityPattern pattern;
      pattern.copy_from(couplings);
      SparseMatrix<double> mass(pattern), laplace(pattern);
      MatrixCreator::create_mass_matrix(dofs, QGauss<2>(2), mass);
      MatrixCreator::create_laplace_matrix(dofs, QGauss<2>(2), laplace);
      mass.add(4 * h * h, laplace);
      smoother.initialize(mass);
    }

    double
    volume() const
    {
      double sum = 0;
      for (const auto &cell : dofs.active_cell_iterators())
        for (const double weight : cache.get_rules(cell).inside.get_weights())
          sum += weight * h * h;
      return sum;
    }

    /** The smooth change of the values that lowers a functional most and keeps the volume, to first
     * order. Its largest entry is 1. */
    Vector<double>
    descent(const Vector<double> &gradient)
    {
      const Vector<double> of_volume = volume_gradient();
      Vector<double> change = smoothed(gradient);
      const Vector<double> growth = smoothed(of_volume);
      change.sadd(-1, (change * of_volume) / (growth * of_volume), growth);
      change /= change.linfty_norm();
      return change;
    }

    void
    set(const Vector<double> &values)
    {
      level_set = values;
      cache.refresh();
    }

    /** Makes the values the distances from the boundary again, so that a change of them moves it by
     * as much. Then shifts them, by Newton's method, until the volume is the given one. */
    void
    restore(const double wanted)
    {
      std::vector<std::pair<Point<2>, Tensor<1, 2>>> rim;
      for (const auto &cell : dofs.active_cell_iterators())
        for (unsigned int q = 0; q < cache.get_rules(cell).surface.size(); ++q)
          rim.emplace_back(cell->vertex(0) + h * cache.get_rules(cell).surface.point(q),
                           cache.get_rules(cell).surface.normal_vector(q));
      for (std::size_t i = 0; i < nodes.size() && !rim.empty(); ++i)
        {
          const auto &[point, normal] =
            *std::min_element(rim.begin(), rim.end(), [&](const auto &a, const auto &b) {
              return nodes[i].distance_square(a.first) < nodes[i].distance_square(b.first);
            });
          const double distance = nodes[i].distance(point);
          level_set(i) = std::copysign(
            distance < h ? std::abs((nodes[i] - point) * normal) : distance, level_set(i));
        }
      cache.refresh();
      for (unsigned int step = 0; step < 10 && std::abs(volume() - wanted) > 1e-8; ++step)
        {
          level_set.add((wanted - volume()) /
                        (volume_gradient().mean_value() * static_cast<double>(nodes.size())));
          cache.refresh();
        }
    }

    DoFHandler<2> dofs;
    Vector<double> level_set;
    isoquad::RuleCache<2> cache;
    isoquad::MovingBoundary<2> boundary;
    const double h;

  private:
    Vector<double>
    volume_gradient()
    {
      Vector<double> gradient(dofs.n_dofs());
      boundary.add_volume_gradient(Functions::ConstantFunction<2>(1), gradient);
      return gradient;
    }

    Vector<double>
    smoothed(Vector<double> gradient) const
    {
      smoother.solve(gradient);
      return gradient;
    }

    std::vector<Point<2>> nodes;
    SparseDirectUMFPACK smoother;
  };

  /** What a gradient leaves of the change of a function falls as the square of the step, if and
   * only if the gradient is right. */
  void
  print_taylor_test(Design &design, Cantilever &beam)
  {
    const double compliance = beam.solve();
    const Vector<double> start = design.level_set,
                         gradient = beam.compliance_gradient(design.boundary),
                         change = design.descent(gradient);
    std::array<double, 2> rests{};
    for (unsigned int i = 0; i < 2; ++i)
      {
        const double step = (i == 0 ? 1e-3 : 1e-4) * design.h;
        Vector<double> values = start;
        values.add(step, change);
        design.set(values);
        rests[i] = std::abs(beam.solve() - compliance - step * (gradient * change));
      }
    design.set(start);
    std::printf("order of the Taylor remainder %.2f\n", std::log10(rests[0] / rests[1]));
  }

  void
  optimise(const unsigned int cells, const unsigned int n_steps)
  {
    Triangulation<2> mesh;
    GridGenerator::subdivided_hyper_rectangle(mesh, {2 * cells, cells}, {0, 0}, {2, 1}, true);
    Design design(mesh);
    Cantilever beam(mesh, design.cache);
    isoquad::MeshTopology<2> topology(design.dofs, design.level_set, QGauss<1>(1));
    print_taylor_test(design, beam);

    const double volume = design.volume();
    double compliance = beam.solve(), stride = design.h;
    std::vector<std::pair<double, std::string>> frames;
    std::printf("\n%u cells a side\n%5s %12s %10s %6s %10s\n", cells, "step", "compliance",
                "volume", "holes", "certified");
    for (unsigned int step = 0; step <= n_steps && stride > 0.01 * design.h; ++step)
      {
        topology.recompute();
        std::printf("%5u %12.5f %10.6f %6zu %10s\n", step, compliance, design.volume(),
                    topology.get_topology().holes,
                    topology.get_topology().certified ? "yes" : "no");
        std::fflush(stdout);
        isoquad::DataOut<2> out(beam.space);
        out.add_solution(beam.displacement, std::vector<std::string>(2, "displacement"),
                         std::vector(2, DataComponentInterpretation::component_is_part_of_vector));
        out.build_patches();
        frames.emplace_back(step, "optimise_" + Utilities::int_to_string(step, 3) + ".vtu");
        write_file(frames.back().second, [&](std::ostream &file) { out.write_vtu(file); });
        write_file("optimise.pvd",
                   [&](std::ostream &file) { DataOutBase::write_pvd_record(file, frames); });

        // The stride is halved until the compliance falls.
        const Vector<double> start = design.level_set,
                             change = design.descent(beam.compliance_gradient(design.boundary));
        for (const double before = compliance; compliance >= before && stride > 0.01 * design.h;)
          {
            Vector<double> values = start;
            values.add(stride, change);
            design.set(values);
            design.restore(volume);
            compliance = beam.solve();
            stride = compliance < before ? std::min(1.5 * stride, 2 * design.h) : 0.5 * stride;
          }
      }
    std::printf("\nWrote %zu frames; open optimise.pvd in ParaView.\n", frames.size());
  }
} // namespace examples

int
main(int argc, char **argv)
{
  return examples::run([&] {
    examples::optimise(argc > 1 ? examples::read_count("CELLS", argv[1]) : 60,
                       argc > 2 ? examples::read_count("STEPS", argv[2]) : 120);
  });
}
