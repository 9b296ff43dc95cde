#include "support/cases.h"

#include "accuracy/solids.h"
#include "bounds/integral.h"
#include "topology/topology.h"

namespace tests
{
  namespace
  {
    Kind
    kind_of(const Json &entry)
    {
      const std::map<std::string, Kind> kinds = {
        {"smooth", Kind::smooth}, {"aligned", Kind::aligned},
        {"corner", Kind::corner}, {"small_feature", Kind::small_feature},
        {"scaled", Kind::scaled}, {"singular", Kind::singular}};
      return kinds.at(entry["kind"]);
    }

    /** Relative errors count against the answer, or against 1 where that is 0. Infinite if there is
     * none. */
    double
    bound_on(const Json &value, const double share)
    {
      return value.is_null() ? infinity : share * (value == 0 ? 1 : std::abs(value.get<double>()));
    }

    void
    check_totals(const Json &entry, const Totals &totals, const std::array<double, 2> &shares)
    {
      BOOST_TEST(near(totals.volume, entry["volume"], bound_on(entry["volume"], shares[0])));
      if (!entry["surface"].is_null())
        BOOST_TEST(near(totals.surface, entry["surface"], bound_on(entry["surface"], shares[1])));
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(cases)

  BOOST_AUTO_TEST_CASE(integrals)
  {
    for (const Json &entry : reference_cases())
      {
        BOOST_TEST_INFO_SCOPE(entry["name"]);
        Run run = run_of(entry);
        const std::array<double, 2> tight = bounds_for(kind_of(entry), run.dim),
                                    loose = {1e-4, std::max(tight[1], 1e-4)};
        for (const auto &[cells, shares] :
             {std::pair(1, tight), {run.dim == 2 ? 8 : 4, tight}, {1, loose}})
          {
            check_totals(entry,
                         run.go(cells, 4, bound_on(entry["volume"], shares[0]),
                                bound_on(entry["surface"], shares[1])),
                         shares);
            BOOST_TEST(!run.generator.fell_short(), run.report.message);
          }
        check_totals(entry, run.go(8, 4), {1e-5, std::max(tight[1], 1e-4)});
        if (entry["integral"].is_null())
          continue;
        run.set_integrand(entry["integrand"]);
        const double bound = bound_on(entry["integral"], tight[0]);
        BOOST_TEST(near(run.go(run.dim == 2 ? 5 : 1, 4, bound).integral, entry["integral"], bound));
      }
  }

  BOOST_AUTO_TEST_CASE(counts_and_bounds)
  {
    for (const Json &entry : reference_cases())
      {
        BOOST_TEST_INFO_SCOPE(entry["name"]);
        Run run = run_of(entry);
        run.options.max_boxes = 50'000;
        run.go(1, 2);
        const TopologyData topology = box_topology(run.generator);
        BOOST_TEST((topology.certified || kind_of(entry) == Kind::singular ||
                    !entry.value("certifiable", true)),
                   topology.message);
        BOOST_TEST((topology.certified || !topology.unresolved.empty()));
        for (const auto &[key, found] : {std::pair("components", topology.components.size()),
                                         {"holes", topology.holes},
                                         {"handles", topology.handles}})
          if (entry.contains(key) && !entry[key].is_null())
            BOOST_TEST(found == entry[key].get<std::size_t>(), key << ": " << found);
        for (const std::size_t boxes : {1, 50, 5000})
          {
            const IntegralEnclosure bounds =
              enclose_integral({run.generator.whole_problem()}, 0, boxes);
            BOOST_TEST((bounds.is_proved && bounds.value.contains(entry["volume"])));
          }
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
