// The bare generator: the area and the perimeter of a ring, cell by cell.
#include <isoquad/isoquad.h>

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/grid/grid_generator.h>

#include "../common/program.h"

int
main()
{
  return examples::run([] {
    using namespace dealii;
    Triangulation<2> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, 8, -1, 1);
    const auto ring =
      isoquad::make_level_set<2>([](const auto &p) { return abs(p.norm() - 0.6) - 0.2; });

    isoquad::QuadratureGenerator<2> generator(QGauss<1>(8));
    isoquad::Report report;
    double area = 0, perimeter = 0;
    for (const auto &cell : mesh.active_cell_iterators())
      {
        // On a box, the rules are in real coordinates. generate(ring, cell) gives them on the
        // reference cell, for FEValues.
        generator.generate(ring, cell->bounding_box());
        for (const double weight : generator.get_inside_quadrature().get_weights())
          area += weight;
        for (const double weight : generator.get_surface_quadrature().get_weights())
          perimeter += weight;
        report.merge(generator.get_report());
      }
    std::printf("area / pi      %.10f\nperimeter / pi %.10f\ncertified      %s\n",
                area / numbers::PI, perimeter / numbers::PI, report.certified ? "yes" : "no");
  });
}
