// The pressure in the pores between random grains, from 1 at the inlet to 0 at the outlet. No flow
// passes through a grain, so a pore that reaches neither end would make the matrix singular. The
// certified topology finds those pores, and their pieces are left out of the rules.
#include <deal.II/grid/grid_generator.h>

#include <random>

#include "../common/poisson_solution.h"
#include "../common/program.h"

namespace examples
{
  constexpr types::boundary_id grain = 0, inlet = 1, outlet = 2;

  isoquad::LevelSet<2>
  pore_space()
  {
    std::mt19937 engine(7);
    const auto random = [&] { return std::ldexp(static_cast<double>(engine()), -32); };
    std::vector<isoquad::LevelSet<2>> limits = {
      isoquad::Expression<2>("tag(0.03 - x, inlet)", {{"inlet", inlet}}),
      isoquad::Expression<2>("tag(x - 0.97, outlet)", {{"outlet", outlet}})};
    for (unsigned int i = 0; i < 130; ++i)
      {
        const double x = random(), y = random(), radius = 0.03 + 0.03 * random();
        limits.push_back(isoquad::make_level_set<2>(
          [&](const auto &p) { return radius - p.distance(Point<2>(x, y)); }));
      }
    return isoquad::intersect(limits);
  }

  bool
  is_anchored(const isoquad::Component<2> &pore)
  {
    return pore.surface_tags.count(inlet) + pore.surface_tags.count(outlet) > 0;
  }

  /** The components that touch a Dirichlet boundary. */
  class OpenPores : public Domain<2>
  {
  public:
    OpenPores(const Triangulation<2> &mesh, const Function<2> &level_set)
      : topology(mesh, level_set, QGauss<1>(5)) // A grain may be as small as a cell.
      , classifier(mesh, level_set)
    {
      topology.recompute();
      classifier.reclassify();
      if (!topology.get_topology().certified)
        throw std::runtime_error(topology.get_topology().message);
    }

    LocationToLevelSet
    location(const Cell &cell) const override
    {
      const std::vector<unsigned int> components = topology.get_components(cell);
      return std::any_of(components.begin(), components.end(),
                         [this](const unsigned int c) { return is_kept(c); })
               ? classifier.location_to_level_set(cell)
               : LocationToLevelSet::outside;
    }

    const isoquad::CellRules<2> &
    rules(const Cell &cell) override
    {
      std::vector<Point<2>> points;
      std::vector<double> weights;
      kept = isoquad::CellRules<2>();
      for (const isoquad::Piece<2> &piece : topology.get_pieces(cell))
        if (is_kept(piece.component))
          {
            points.insert(points.end(), piece.inside.get_points().begin(),
                          piece.inside.get_points().end());
            weights.insert(weights.end(), piece.inside.get_weights().begin(),
                           piece.inside.get_weights().end());
            kept.surface_tags.insert(kept.surface_tags.end(), piece.surface_tags.begin(),
                                     piece.surface_tags.end());
            for (unsigned int q = 0; q < piece.surface.size(); ++q)
              kept.surface.push_back(piece.surface.point(q), piece.surface.weight(q),
                                     piece.surface.normal_vector(q));
          }
      kept.inside.initialize(points, weights);
      return kept;
    }

    isoquad::MeshTopology<2> topology;

  private:
    bool
    is_kept(const unsigned int component) const
    {
      return component != numbers::invalid_unsigned_int &&
             is_anchored(topology.get_topology().components[component]);
    }

    isoquad::MeshClassifier<2> classifier;
    isoquad::CellRules<2> kept;
  };

  void
  solve_pores()
  {
    const isoquad::LevelSet<2> level_set = pore_space();
    const Equation<2> equation = {[](const Point<2> &) { return 0.; },
                                  [](const Point<2> &x) { return x[0] < 0.5 ? 1. : 0.; },
                                  [](const Point<2> &, const Tensor<1, 2> &) { return 0.; },
                                  [](const types::boundary_id tag) { return tag != grain; }};
    std::printf("%12s %6s %8s %10s %10s %10s %14s\n", "cells a side", "pores", "dropped",
                "their area", "open area", "unknowns", "mean pressure");
    for (const unsigned int cells : {32, 64, 128})
      {
        Triangulation<2> mesh;
        GridGenerator::subdivided_hyper_cube(mesh, cells);
        OpenPores domain(mesh, level_set);
        const std::vector<isoquad::Component<2>> &pores = domain.topology.get_topology().components;
        unsigned int n_dropped = 0;
        double dropped_area = 0;
        for (const isoquad::Component<2> &pore : pores)
          if (!is_anchored(pore))
            {
              ++n_dropped;
              dropped_area += pore.volume;
            }

        PoissonSolution<2> u(mesh, domain, 1, equation);
        const double area = u.integrate([](const Point<2> &, double) { return 1.; });
        std::printf("%12u %6zu %8u %10.6f %10.6f %10zu %14.4f\n", cells, pores.size(), n_dropped,
                    dropped_area, area, static_cast<std::size_t>(u.solution.size()),
                    u.integrate([](const Point<2> &, const double p) { return p; }) / area);
        if (cells == 128)
          u.write_vtu("porous.vtu", level_set);
      }
    std::cout << "\nWrote porous.vtu\n";
  }
} // namespace examples

int
main()
{
  return examples::run(examples::solve_pores);
}
