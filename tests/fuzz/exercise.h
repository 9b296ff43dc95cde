#ifndef isoquad_tests_fuzz_exercise_h
#define isoquad_tests_fuzz_exercise_h

#include <isoquad/exceptions.h>

#include "bounds/integral.h"
#include "driver/totals.h"
#include "topology/topology.h"

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size);

namespace isoquad::internal
{
  /** Runs a shape through everything on a small budget, and aborts unless the results make sense.
   */
  inline void
  exercise(const Shape &shape, const Box &box, const unsigned int dim)
  {
    AdditionalQGeneratorData options;
    options.max_boxes = 40;
    GridQuadrature generator;
    generator.start({&options, &shape, &gauss_rule(2), nullptr, dim, infinity, infinity, true});
    generator.add_grid(box, 1);
    generator.finish();
    const Totals totals = add_up(generator);
    box_topology(generator);
    const IntegralEnclosure bounds =
      enclose_integral({generator.whole_problem()}, 0, options.max_boxes);
    const double whole = measure(box, first_axes(dim)),
                 slack = 10 * generator.last_report().error_estimate + 1e-6 * whole;
    if (!(totals.volume >= 0 && totals.volume <= 1.001 * whole && totals.surface >= 0 &&
          totals.surface < infinity && bounds.value.lo <= bounds.value.hi) ||
        (bounds.is_proved &&
         (totals.volume < bounds.value.lo - slack || totals.volume > bounds.value.hi + slack)))
      std::abort();
  }
} // namespace isoquad::internal

#endif
