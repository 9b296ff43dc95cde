#ifndef isoquad_tests_performance_unit_h
#define isoquad_tests_performance_unit_h

#include <deal.II/base/function_signed_distance.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/non_matching/quadrature_generator.h>

#include "race.h"
#include "shapes.h"

namespace benchmark
{
  /** The time of some work in units of what deal.II's generator spends on a cut cell of a ball,
   * with 3 points a side. */
  inline double
  in_units(const Work &work)
  {
    const Functions::SignedDistance::Sphere<3> ball({0.503, 0.511, 0.493}, 0.37);
    std::vector<BoundingBox<3>> boxes;
    const hp::QCollection<1> lines(QGauss<1>(3));
    NonMatching::QuadratureGenerator<3> generator(lines);
    for (unsigned int i = 0; i < 16; ++i)
      for (unsigned int j = 0; j < 16; ++j)
        for (unsigned int k = 0; k < 16; ++k)
          {
            const BoundingBox<3> box({Point<3>(i, j, k) / 16, Point<3>(i + 1, j + 1, k + 1) / 16});
            if (generator.generate(ball, box); generator.get_surface_quadrature().size() > 0)
              boxes.push_back(box);
          }
    const std::array<double, 2> seconds = race(
      [&] {
        for (const BoundingBox<3> &box : boxes)
          generator.generate(ball, box);
      },
      work);
    return seconds[1] / seconds[0] * static_cast<double>(boxes.size());
  }
} // namespace benchmark

#endif
