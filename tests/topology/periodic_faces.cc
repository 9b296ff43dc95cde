#include "topology/topology.h"

#include "support/checks.h"
#include "support/core.h"

namespace tests
{
  namespace
  {
    /** On the unit box. `spans` has the axes of each component as bits, in increasing order. */
    void
    check_joined(const std::string &formula,
                 const unsigned int dim,
                 const std::array<bool, 3> &periodic,
                 const std::multiset<Axes> &spans,
                 const std::size_t holes)
    {
      BOOST_TEST_INFO_SCOPE(formula);
      Run run(formula, cube(dim, 0, 1));
      run.options.periodic = periodic;
      run.go(1, 2);
      const TopologyData found = box_topology(run.generator);
      std::multiset<Axes> own;
      for (const ComponentData &component : found.components)
        own.insert(component.spans);
      BOOST_TEST(found.certified, found.message);
      BOOST_TEST(own == spans, boost::test_tools::per_element());
      BOOST_TEST(found.holes == holes);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(periodic_faces)

  BOOST_AUTO_TEST_CASE(corners_are_one_ball)
  {
    const std::string ball = "sin(pi*x)^2 + sin(pi*y)^2 + sin(pi*z)^2 - 0.5";
    check_joined(ball, 3, {}, {0, 0, 0, 0, 0, 0, 0, 0}, 0);
    check_joined(ball, 3, {true, false, false}, {0, 0, 0, 0}, 0);
    check_joined(ball, 3, {true, true, true}, {0}, 0);
    check_joined("-(" + ball + ")", 3, {true, true, true}, {7}, 1);
    check_joined("-(" + ball + ")", 3, {true, true, false}, {7}, 0);
    check_joined("0.1 - cos(2*pi*x)", 1, {true}, {0}, 1);
  }

  BOOST_AUTO_TEST_CASE(spanning_means_winding_round)
  {
    check_joined("abs(y - 0.5) - 0.1", 2, {}, {1}, 0);
    check_joined("sin(2*pi*(x + 2*y) + 0.3) + 0.5", 2, {true, true}, {3}, 0);
    // A slanted bar reaches both faces, but its ends miss each other.
    check_joined("abs(y - 0.2 - 0.6*x) - 0.1", 2, {}, {1}, 0);
    check_joined("abs(y - 0.2 - 0.6*x) - 0.1", 2, {true, false}, {0}, 0);
    check_joined("abs(y - 0.2 - 0.199*x) - 0.1", 2, {true, false}, {1}, 0);
    const std::string gyroid =
      "sin(2*pi*x)*cos(2*pi*y) + sin(2*pi*y)*cos(2*pi*z) + sin(2*pi*z)*cos(2*pi*x)";
    check_joined(gyroid + " - 0.3", 3, {true, true, true}, {7}, 0);
    check_joined("0.3 - abs(" + gyroid + ")", 3, {true, true, true}, {7, 7}, 0);
  }

  BOOST_AUTO_TEST_CASE(a_mere_contact_is_not_certified)
  {
    Run run("abs(y - 0.25 - 0.25*x) - 0.125", cube(2, 0, 1));
    run.options.periodic = {true, false};
    run.go(1, 2);
    BOOST_TEST(!box_topology(run.generator).certified);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
