#ifndef isoquad_tests_performance_growth_h
#define isoquad_tests_performance_growth_h

#include <isoquad/isoquad.h>

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/grid/grid_generator.h>

#include <malloc.h>

#include <cstdio>

#include "race.h"

// Time and memory for each cut cell, at one size and at ten times the size.
namespace benchmark
{
  inline double
  bytes_in_use()
  {
    const struct mallinfo2 heap = mallinfo2();
    return static_cast<double>(heap.uordblks + heap.hblkhd);
  }

  /** A row of `n` balls, each in a block of 8 cells a side. */
  template <int dim>
  void
  print_growth_row(const unsigned int n)
  {
    std::vector<unsigned int> cells(dim, 8);
    dealii::Point<dim> upper;
    for (unsigned int i = 0; i < dim; ++i)
      upper[i] = i == 0 ? n : 1;
    cells[0] *= n;
    dealii::Triangulation<dim> mesh;
    dealii::GridGenerator::subdivided_hyper_rectangle(mesh, cells, dealii::Point<dim>(), upper);
    const isoquad::Expression<dim> balls(std::string("(cos(pi*x + 0.02)/pi)^2 + (y - 0.51)^2") +
                                         (dim == 3 ? "+ (z - 0.48)^2" : "") + "- 0.07");
    isoquad::RuleCache<dim> cache(mesh, balls, dealii::QGauss<1>(2));
    isoquad::MeshTopology<dim> topology(mesh, balls, dealii::QGauss<1>(2));
    std::vector<double> costs;
    for (const std::function<void()> &work :
         {std::function<void()>([&] { cache.refresh(); }), {[&] { topology.recompute(); }}})
      {
        const double bytes = bytes_in_use();
        costs.push_back(1e6 * seconds_of(work));
        costs.push_back(bytes_in_use() - bytes);
      }
    const auto n_cut = static_cast<double>(cache.get_report().boundary_cells);
    std::printf("| %dD, %zu %s | %.0f | %.1f | %.0f | %.0f | %.0f |\n", dim,
                topology.get_topology().components.size(),
                topology.get_topology().certified ? "balls" : "balls, not certified", n_cut,
                costs[0] / n_cut, costs[1] / n_cut, costs[2] / n_cut, costs[3] / n_cut);
  }

  inline void
  print_growth()
  {
    std::printf("\n| per cut cell | cut cells | cache, µs | cache, bytes | topology, µs | "
                "topology, bytes |\n|---|---|---|---|---|---|\n");
    print_growth_row<2>(200);
    print_growth_row<2>(2000);
    print_growth_row<3>(20);
    print_growth_row<3>(200);
  }
} // namespace benchmark

#endif
