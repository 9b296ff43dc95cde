// Random formulas against an evaluation in 60 digits. ISOQUAD_SEEDS and ISOQUAD_FIRST_SEED choose
// others.

#include "bounds/integral.h"
#include "differential/random_formula.h"
#include "topology/topology.h"

namespace tests
{
  namespace
  {
    class Trial
    {
    public:
      explicit Trial(const std::uint64_t seed)
        : random(seed)
        , dim(seed % 16 == 0 ? 3 : 1 + seed % 2)
        , formula(RandomFormula(random, dim).level_set())
      {
      }

      /** False if the formula was refused as undefined. */
      bool
      run()
      {
        try
          {
            Run coarse(formula.text, cube(dim, -1, 1)), fine(coarse.shape, coarse.box);
            coarse.options.max_boxes = fine.options.max_boxes = dim == 3 ? 60 : 120;
            const double tolerance = dim == 3 ? 1e-4 : 1e-7;
            const Totals first = coarse.go(1, 2, tolerance, 10 * tolerance),
                         second = fine.go(dim == 3 ? 2 : 2 + random.below(3), 3, tolerance / 10,
                                          tolerance);
            check_signs(coarse);
            check_signs(fine);
            check_totals(coarse, first, fine, second);
            check_grids(fine);
            is_certified = fine.report.certified;
            if (is_certified)
              check_components(fine);
            return true;
          }
        catch (const InputError &error)
          {
            BOOST_TEST(std::string(error.what()).find("undefined (NaN)") != std::string::npos,
                       error.what());
            return false;
          }
      }

      Random random;
      unsigned int dim;
      Drawn formula;
      bool is_certified = false;

    private:
      /** False only if the true sign is the other one, and rounding cannot be blamed for it. */
      bool
      may_be(const bool inside, const Vector &x) const
      {
        for (const double distance : {0., 1e-16, 2.5e-16, 5e-16, 1e-15, 1e-11})
          for (unsigned int index = 0; index < 1U << dim; ++index)
            {
              Probing at{moved(x, distance, corner(cube(dim, -1, 1), index))};
              const Real value = formula.value(at);
              if ((at.watch(value) < 0) == inside || at.is_fragile)
                return true;
            }
        return false;
      }

      bool
      has_no_sign(const Vector &x) const
      {
        Probing at{x};
        return formula.value(at) == 0;
      }

      void
      check_signs(Run &run)
      {
        Workspace workspace;
        const std::vector<Leaf> &leaves = run.generator.leaves();
        Rule rule;
        for (unsigned int trial = 0; trial < 6; ++trial)
          {
            const std::size_t index = random.below(leaves.size());
            const Leaf &leaf = leaves[index];
            const Vector x = sample_point(leaf.box, random.below(1000));
            if (leaf.verdict.kind == BoxKind::unresolved ||
                leaf.verdict.unproved != Unproved::nothing)
              continue;
            // Where terms cancel exactly, double-double values have no sign.
            BOOST_TEST(
              (may_be(is_inside_at(run.shape->region[0], x, workspace), x) || has_no_sign(x)),
              "the region at " << to_text(x, dim));
            if (!leaf.is_boundary())
              {
                BOOST_TEST(may_be(leaf.verdict.kind == BoxKind::inside, x),
                           "the box at " << to_text(x, dim));
                continue;
              }
            rule.clear();
            run.generator.rules.append_rule(index, gauss_rule(2), rule);
            for (const bool inside : {false, true})
              {
                std::vector<Segment> segments;
                rule.side(inside)->for_each_segment(
                  [&](const Segment &segment) { segments.push_back(segment); });
                if (segments.empty())
                  continue;
                const Segment &segment = segments[random.below(segments.size())];
                const Vector y =
                  moved(segment.start, random.below(2) == 0 ? 1e-4 : 1 - 1e-4, segment.step);
                BOOST_TEST((segment.weight > 0 && may_be(inside, y)),
                           "the rule at " << to_text(y, dim));
              }
          }
      }

      /** Each estimate is within its tolerance where that is reported as met. */
      static void
      check_totals(const Run &coarse, const Totals &first, const Run &fine, const Totals &second)
      {
        const Report &a = coarse.report, &b = fine.report;
        const RuleRequest &loose = coarse.generator.rules.wanted,
                          &tight = fine.generator.rules.wanted;
        const double allowed = std::max(b.error_estimate, tight.tolerance);
        BOOST_TEST(
          near(first.volume, second.volume, std::max(a.error_estimate, loose.tolerance) + allowed));
        if (a.tolerance_met && b.tolerance_met && a.certified && b.certified)
          BOOST_TEST(
            near(first.surface, second.surface, loose.surface_tolerance + tight.surface_tolerance));
        const IntegralEnclosure bounds = enclose_integral({fine.generator.whole_problem()}, 0, 100);
        BOOST_TEST((!bounds.is_proved || near(second.volume, bounds.value.center(),
                                              0.5 * bounds.value.width() + allowed)),
                   second.volume << " is not in " << bounds.value.lo << " to " << bounds.value.hi);
      }

      /** Bounds on the box and on its two halves must meet. */
      void
      check_grids(const Run &run)
      {
        const std::unique_ptr<const Integrand> integrand =
          make_function(parse_formula(RandomFormula(random, dim).draw(random.below(3)).text, dim));
        Integral integral = {run.generator.whole_problem(), nullptr, integrand.get(), true,
                             random.below(2) == 0};
        const IntegralEnclosure whole = enclose_integral(integral, 0, 150);
        IntervalSum sum;
        for (const Box &half : halves(run.box, random.below(dim), 0.25 * random.below(3)))
          {
            integral.problem.box = half;
            const IntegralEnclosure own = enclose_integral(integral, 0, 150);
            sum += own.is_proved ? own.value : whole_line;
          }
        BOOST_TEST((!whole.is_proved ||
                    (sum.value().lo <= whole.value.hi && whole.value.lo <= sum.value().hi)),
                   (integral.on_surface ? "surface: " : "inside: ")
                     << whole.value.lo << " to " << whole.value.hi << " misses " << sum.value().lo
                     << " to " << sum.value().hi);
      }

      static void
      check_components(Run &run)
      {
        run.options.max_boxes = 300;
        run.go(1, 1);
        const TopologyData topology = box_topology(run.generator);
        for (const ComponentData &component : topology.components)
          BOOST_TEST((component.volume > 0 || !topology.certified || !run.report.certified),
                     "no points near " << to_text(center(component.box), run.dim));
      }
    };
  } // namespace

  BOOST_AUTO_TEST_SUITE(formulas)

  BOOST_AUTO_TEST_CASE(agree_with_multiprecision)
  {
    const unsigned int first = first_seed(), n = n_seeds(2000);
    unsigned int n_refused = 0, n_certified = 0;
    for (unsigned int seed = first; seed < first + n; ++seed)
      {
        Trial trial(seed);
        BOOST_TEST_INFO_SCOPE("seed " << seed << ", " << trial.dim << "D: " << trial.formula.text);
        n_refused += trial.run() ? 0 : 1;
        n_certified += trial.is_certified ? 1 : 0;
      }
    BOOST_TEST_MESSAGE(n << " formulas, " << n_certified << " certified, " << n_refused
                         << " refused as undefined");
    // Declining everything would pass all other checks.
    BOOST_TEST((n < 1000 || (n_certified > 0.7 * n && n_refused < 0.1 * n)));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
