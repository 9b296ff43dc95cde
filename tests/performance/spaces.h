#ifndef isoquad_tests_performance_spaces_h
#define isoquad_tests_performance_spaces_h

#include <deal.II/fe/fe_q.h>

#include "scans.h"

// What a Space costs, against the rules that it is made from.
namespace benchmark
{
  inline void
  print_space_row(const char *const name,
                  const isoquad::LevelSet<3> &shape,
                  const double side,
                  const unsigned int n_cells)
  {
    dealii::Triangulation<3> mesh;
    dealii::GridGenerator::subdivided_hyper_cube(mesh, n_cells, 0, side);
    const dealii::FE_Q<3> element(1);
    double rules = HUGE_VAL, unknowns = HUGE_VAL, n_cut = 0, n_dofs = 0;
    for (unsigned int run = 0; run < 3; ++run)
      {
        isoquad::RuleCache<3> cache(mesh, shape, dealii::QGauss<1>(3), inside_and_surface());
        rules = std::min(rules, seconds_of([&] { cache.refresh(); }));
        unknowns = std::min(
          unknowns, seconds_of([&] { n_dofs = isoquad::Space<3>(mesh, element, cache).n_dofs(); }));
        n_cut = 0;
        for (const auto &cell : mesh.active_cell_iterators())
          n_cut += cache.get_rules(cell).surface.size() > 0 ? 1 : 0;
      }
    std::printf("| %s, %u³ cells | %.0f | %.1f | %.1f | %.1f |\n", name, n_cells, n_dofs,
                1e6 * rules / n_cut, 1e6 * unknowns / n_cut, unknowns / rules);
  }

  inline void
  print_spaces()
  {
    std::printf("\n| space on | unknowns | rules, µs | space, µs | space / rules |\n"
                "|---|---|---|---|---|\n");
    const isoquad::Expression<3> ball("(x - 1.03)^2 + (y - 1.02)^2 + (z - 1.01)^2 - 0.49");
    print_space_row("ball", ball, 2, 32);
    print_space_row("gyroid",
                    isoquad::Expression<3>("sin(x)*cos(y) + sin(y)*cos(z) + sin(z)*cos(x) - 0.1"),
                    6.3, 32);
    print_space_row("ball with a slit",
                    isoquad::intersect(ball, isoquad::Expression<3>("1e-6 - abs(y - 0.3*x - 0.7)")),
                    2, 32);
    for (const unsigned int n : {25, 55})
      {
        const tests::Scratch scratch;
        const std::string path = scratch.path + "/foam.raw";
        write_foam(path, n);
        print_space_row("scan", read_foam(path, n), n - 1, (n - 1) / 3);
      }
  }
} // namespace benchmark

#endif
