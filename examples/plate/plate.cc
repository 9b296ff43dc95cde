// A plate with sharp corners, a notch and holes. Its bolt holes are tagged and get Dirichlet data,
// and the rest of its boundary gets Neumann data.
#include <deal.II/grid/grid_generator.h>

#include "../common/poisson_solution.h"
#include "../common/program.h"

namespace examples
{
  constexpr types::boundary_id bolt = 1;

  isoquad::LevelSet<2>
  rectangle(const Point<2> &center, const double width, const double height)
  {
    return isoquad::make_level_set<2>([&](const auto &p) {
      return max(abs(p[0] - center[0]) - width / 2, abs(p[1] - center[1]) - height / 2);
    });
  }

  isoquad::LevelSet<2>
  disc(const Point<2> &center, const double radius)
  {
    return isoquad::make_level_set<2>([&](const auto &p) { return p.distance(center) - radius; });
  }

  void
  solve()
  {
    const auto bolts =
      isoquad::tag(isoquad::unite(disc({-0.55, -0.2}, 0.13), disc({0.55, -0.2}, 0.13)), bolt);
    const auto window = isoquad::rotate(rectangle({0, 0}, 0.3, 0.3), numbers::PI / 4);
    const auto notch = rectangle({0.6, 0.5}, 0.6, 0.5);
    const auto plate = isoquad::rotate(
      isoquad::subtract(rectangle({0, 0}, 1.6, 1.1), isoquad::unite(bolts, window, notch)), 0.2);

    const isoquad::Expression<2> exact("exp(x) * sin(3*y) + x^2");
    const PoissonProblem<2> problem = {
      {[&](const Point<2> &x, unsigned int) { return -exact.laplacian(x); },
       [&](const auto &at, unsigned int) { return exact.value(at.x); },
       [&](const auto &at, unsigned int) { return at.normal * exact.gradient(at.x); }},
      [](const types::boundary_id tag) { return tag == bolt; }};
    for (const unsigned int degree : {1, 2, 3})
      {
        RateTable table("Degree " + std::to_string(degree));
        for (const unsigned int cells : {16, 32, 64, 128})
          {
            Triangulation<2> mesh;
            GridGenerator::subdivided_hyper_cube(mesh, cells, -1, 1);
            const auto cache = make_cache(mesh, plate, degree + 2);
            const PoissonSolution<2> u(mesh, cache, degree, problem);
            table.add(cells, u.solution.size(), u.l2_distance(exact));
            if (degree == 2 && cells == 64)
              u.write_vtu("plate.vtu");
          }
      }
    std::cout << "\nWrote plate.vtu\n";
  }
} // namespace examples

int
main()
{
  return examples::run(examples::solve);
}
