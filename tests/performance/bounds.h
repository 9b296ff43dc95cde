#ifndef isoquad_tests_performance_bounds_h
#define isoquad_tests_performance_bounds_h

#include <isoquad/isoquad.h>

#include <deal.II/base/quadrature_lib.h>

#include "race.h"

namespace benchmark
{
  /** The time of proved bounds on the volume, over that of an estimated volume at the same
   * tolerance. */
  template <int dim>
  void
  print_bounds_of(const char *const name, const char *const formula, const double accuracy)
  {
    const isoquad::Expression<dim> shape(formula);
    const dealii::BoundingBox<dim> box = dealii::create_unit_bounding_box<dim>();
    const dealii::QGauss<1> line(4);
    isoquad::AdditionalQGeneratorData data;
    data.max_boxes = 1'000'000;
    data.tolerance = accuracy * isoquad::Subdivision<dim>(shape, box, line).integrate().volume;
    isoquad::IntegralBounds bounds{};
    const std::array<double, 2> seconds =
      race([&] { isoquad::Subdivision<dim>(shape, box, line, data).integrate(); },
           [&] { bounds = isoquad::IntegralBounder<dim>(shape, data).bound_inside(box); });
    std::printf("| %s | %.0e | %.2g | %.3g | %.0f |\n", name,
                (bounds.upper - bounds.lower) / (bounds.upper + bounds.lower), 1e3 * seconds[0],
                1e3 * seconds[1], seconds[1] / seconds[0]);
  }

  inline void
  print_bounds()
  {
    std::printf(
      "\n| shape | half-width | estimated, ms | proved, ms | ratio |\n|---|---|---|---|---|\n");
    print_bounds_of<2>("disc", "(x - 0.43)^2 + (y - 0.56)^2 - 0.0961", 1e-11);
    print_bounds_of<2>("egg crate", "sin(3*pi*x)*sin(3*pi*y) - 0.4", 1e-11);
    print_bounds_of<2>(
      "flower", "sqrt((x - 0.51)^2 + (y - 0.48)^2) - 0.3 - 0.1*cos(5*atan2(y - 0.48, x - 0.51))",
      1e-11);
    print_bounds_of<2>(
      "lens", "max((x - 0.35)^2 + (y - 0.4)^2 - 0.12, (x - 0.65)^2 + (y - 0.62)^2 - 0.08)", 1e-9);
    print_bounds_of<3>("ball", "(x - 0.47)^2 + (y - 0.52)^2 + (z - 0.55)^2 - 0.1369", 1e-8);
    print_bounds_of<3>(
      "torus", "(sqrt((x - 0.51)^2 + (y - 0.49)^2) - 0.3)^2 + (z - 0.52)^2 - 0.015625", 1e-8);
    print_bounds_of<3>(
      "gyroid", "sin(2*pi*x)*cos(2*pi*y) + sin(2*pi*y)*cos(2*pi*z) + sin(2*pi*z)*cos(2*pi*x)",
      1e-8);
    print_bounds_of<3>(
      "two balls", "min((x - 0.35)^2, (x - 0.65)^2) + (y - 0.5)^2 + (z - 0.5)^2 - 0.0625", 1e-5);
  }
} // namespace benchmark

#endif
