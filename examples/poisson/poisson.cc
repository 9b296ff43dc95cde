// Poisson's equation on an annulus, with a known solution. It prints the rates of convergence for
// the degrees 1 to 3. The solver is in ../common/poisson_solution.cc.
#include <deal.II/grid/grid_generator.h>

#include "../common/poisson_solution.h"
#include "../common/program.h"

namespace examples
{
  void
  solve()
  {
    const isoquad::Expression<2> annulus("(sqrt(x^2 + y^2) - 0.6)^2 - 0.04"),
      exact("sin(3*x) * cos(2*y) + x*y");
    const PoissonProblem<2> problem = {
      {[&](const Point<2> &x, unsigned int) { return -exact.laplacian(x); },
       [&](const auto &at, unsigned int) { return exact.value(at.x); }}};
    for (const unsigned int degree : {1, 2, 3})
      {
        RateTable table("Degree " + std::to_string(degree));
        for (const unsigned int cells : {16, 32, 64, 128})
          {
            Triangulation<2> mesh;
            GridGenerator::subdivided_hyper_cube(mesh, cells, -1, 1);
            const auto cache = make_cache(mesh, annulus, degree + 2);
            const PoissonSolution<2> u(mesh, cache, degree, problem);
            table.add(cells, u.solution.size(), u.l2_distance(exact));
            if (degree == 3 && cells == 128)
              u.write_vtu("annulus.vtu");
          }
      }
    std::cout << "\nWrote annulus.vtu\n";
  }
} // namespace examples

int
main(const int argc, char ** /*argv*/)
{
  return examples::run([&] {
    if (argc > 1)
      throw std::runtime_error(
        "poisson takes no arguments. For a parameter file, call examples/run FILE.prm.");
    examples::solve();
  });
}
