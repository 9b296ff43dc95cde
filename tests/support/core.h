#ifndef isoquad_tests_support_core_h
#define isoquad_tests_support_core_h

#include "driver/totals.h"
#include "formula/parser.h"
#include "sources/formula/formula_surface.h"

#include "support/checks.h"

namespace tests
{
  using namespace isoquad;
  using namespace isoquad::internal;

  inline Box
  cube(const unsigned int dim, const double lo, const double hi)
  {
    Box box{};
    std::fill_n(box.begin(), dim, Interval{lo, hi});
    return box;
  }

  /** A run of the core on a grid, with everything that its generator points to. */
  struct Run
  {
    Run(std::shared_ptr<const Shape> shape, const Box &box)
      : shape(std::move(shape))
      , box(box)
      , dim(count(free_axes(box)))
    {
      options.max_boxes = 1'000'000;
    }

    Run(const std::string &formula, const Box &box)
      : Run(make_shape(parse_formula(formula, count(free_axes(box)))), box)
    {
    }

    void
    set_integrand(const std::string &formula)
    {
      integrand = make_function(parse_formula(formula, dim));
    }

    /** Tolerances are absolute. */
    Totals
    go(const std::size_t cells,
       const unsigned int order,
       const double tolerance = infinity,
       const double surface_tolerance = infinity)
    {
      generator.start({&options, shape.get(), &gauss_rule(order), integrand.get(), dim, tolerance,
                       surface_tolerance, false});
      generator.add_grid(box, cells);
      report = generator.finish();
      return add_up(generator);
    }

    Rule
    whole_rule()
    {
      Rule rule;
      for (std::size_t leaf = 0; leaf < generator.leaves().size(); ++leaf)
        generator.append_rule(leaf, rule);
      return rule;
    }

    std::shared_ptr<const Shape> shape;
    std::unique_ptr<const Integrand> integrand;
    Box box;
    unsigned int dim;
    AdditionalQGeneratorData options;
    GridQuadrature generator;
    Report report;
  };

  /** A number as a factor or a term of a formula. */
  inline std::string
  text(const double x)
  {
    return "(" + to_text(x) + ")";
  }
} // namespace tests

#endif
