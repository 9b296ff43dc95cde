// A bearing block from an STL file, with a gyroid lattice between its sleeve and its skin. The foot
// is clamped, and the shaft pushes the bore sideways and down. First the same formulation is
// checked on a plate with a hole. Usage: mpirun -np 2 elasticity [CELLS], with 64 cells along the
// block by default.

#include <deal.II/base/conditional_ostream.h>

#include <deal.II/distributed/tria.h>

#include <deal.II/grid/grid_generator.h>

#include "../common/program.h"
#include "elastic_body.h"

namespace examples
{
  /** A strip under a tension of 1, with a hole of a fifth of its width. */
  double
  stress_concentration()
  {
    using namespace isoquad;
    const auto strip = subtract(intersect(Expression<2>("abs(y) - 1"),
                                          tag(Expression<2>("-3 - x"), ElasticBody<2>::clamped),
                                          tag(Expression<2>("x - 3"), ElasticBody<2>::loaded)),
                                shapes::ball<2>({0, 0}, 0.2));
    parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
    GridGenerator::subdivided_hyper_rectangle(mesh, {30, 11}, {-3.07, -1.11}, {3.05, 1.13});
    for (const double radius : {0.9, 0.5, 0.35, 0.25})
      {
        for (const auto &cell : mesh.active_cell_iterators())
          if (cell->is_locally_owned() && cell->center().norm() < radius)
            cell->set_refine_flag();
        mesh.execute_coarsening_and_refinement();
      }
    return ElasticBody<2>(mesh, strip, 2, Point<2>(1, 0)).peak_stress([](const Point<2> &x) {
      return x.norm() < 0.5;
    });
  }

  isoquad::LevelSet<3>
  lattice_bearing()
  {
    isoquad::SolidOptions<3> options;
    options.group_tags = {{"foot", ElasticBody<3>::clamped}, {"bore", ElasticBody<3>::loaded}};
    const isoquad::Expression<3> lattice(
      "sin(k*x)*cos(k*y) + sin(k*y)*cos(k*z) + sin(k*z)*cos(k*x) - 0.2", {{"k", numbers::PI / 6}}),
      core("max(15.5 - sqrt(x^2 + (z - 30)^2), sqrt(x^2 + max(z - 30, 0)^2) - 22.3, 4 - z)");
    return isoquad::subtract(
      isoquad::read_solid<3>(EXAMPLES_DIRECTORY "/poisson/bearing.stl", options),
      isoquad::intersect(isoquad::complement(lattice), core));
  }

  void
  solve_bearing(const unsigned int cells, const ConditionalOStream &out)
  {
    const double h = 85. / cells;
    const auto count = [h](const double length) {
      return static_cast<unsigned int>(std::ceil(length / h));
    };
    const std::vector<unsigned int> counts = {cells, count(25), count(55)};
    const Point<3> corner(-42.4, -0.4, -0.4);
    parallel::distributed::Triangulation<3> mesh(MPI_COMM_WORLD);
    GridGenerator::subdivided_hyper_rectangle(
      mesh, counts, corner, corner + h * Point<3>(counts[0], counts[1], counts[2]));

    const isoquad::LevelSet<3> part = lattice_bearing();
    const ElasticBody<3> body(mesh, part, 1, Point<3>(5, 0, -10));
    const isoquad::Report report =
      isoquad::merge_over_ranks(body.space.get_report(), MPI_COMM_WORLD);
    body.write<isoquad::DataOutSurface<3>>("elasticity");
    out << "cut cells             " << report.boundary_cells
        << (report.certified ? " (certified)" : " (" + report.message + ")")
        << "\nunknowns              " << body.space.n_dofs() << "\nsteps                 "
        << body.solution.n_steps << "\ncompliance            " << body.solution.work
        << " N mm\nWrote elasticity_0.pvtu" << std::endl;
  }
} // namespace examples

int
main(int argc, char **argv)
{
  return examples::run([&] {
    const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
    if (argc > 2)
      throw std::runtime_error("Usage: elasticity [CELLS]");
    const unsigned int cells = argc > 1 ? examples::read_count("CELLS", argv[1]) : 64;
    const dealii::ConditionalOStream out(
      std::cout, dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);
    const double factor = examples::stress_concentration();
    out << "A plate with a hole\nstress concentration  " << factor
        << " (Howland's series gives 3.14)\n\nThe bearing block" << std::endl;
    examples::solve_bearing(cells, out);
  });
}
