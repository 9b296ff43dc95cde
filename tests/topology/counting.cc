#include "arithmetic/disjoint_sets.h"
#include "support/core.h"
#include "topology/topology.h"

namespace tests
{
  namespace
  {
    using Counts = std::array<std::size_t, 3>;

    TopologyData
    topology_of(const std::string &formula, const Box &box, const unsigned int order = 2)
    {
      Run run(formula, box);
      run.go(1, order);
      return box_topology(run.generator);
    }

    void
    check_counts(const std::string &formula, const Box &box, const Counts &expected)
    {
      const TopologyData found = topology_of(formula, box);
      BOOST_TEST_INFO_SCOPE(formula);
      BOOST_TEST(found.certified, found.message);
      BOOST_TEST((Counts{found.components.size(), found.holes, found.handles}) == expected,
                 boost::test_tools::per_element());
    }

    struct Ball
    {
      double
      gap_to(const Ball &other) const
      {
        return norm({center[0] - other.center[0], center[1] - other.center[1],
                     center[2] - other.center[2]}) -
               radius - other.radius;
      }

      Vector center;
      double radius;
    };

    /**
     * Balls that each all but touch one or two earlier ones. No three overlap, so the union has the
     * homotopy type of the graph of overlaps.
     */
    std::vector<Ball>
    random_balls(Random &random, const unsigned int dim, std::vector<Link> &overlaps)
    {
      std::vector<Ball> balls = {{{}, 0.15}};
      for (unsigned int trial = 0; trial < 3000 && balls.size() < 9; ++trial)
        {
          Ball ball = {{}, infinity};
          for (unsigned int i = 0; i < dim; ++i)
            ball.center[i] = random.between(-0.45, 0.45);
          const auto gap = [&] {
            return (random.below(4) == 0 ? 1 : -1) * random.scale(1e-6, 1e-2);
          };
          std::vector<Ball> near = balls;
          ball.radius = 0;
          std::sort(near.begin(), near.end(),
                    [&](const Ball &a, const Ball &b) { return ball.gap_to(a) < ball.gap_to(b); });
          const std::array<double, 2> gaps = {gap(), gap()};
          for (unsigned int step = 0; step < 200; ++step)
            {
              ball.radius += ball.gap_to(near[0]) - gaps[0];
              for (unsigned int i = 0; i < dim && near.size() > 1; ++i)
                ball.center[i] += 0.5 * (ball.gap_to(near[1]) - gaps[1]) *
                                  (near[1].center[i] - ball.center[i]) /
                                  (ball.gap_to(near[1]) + ball.radius + near[1].radius);
            }
          const auto is_clear = [&](const Ball &other) {
            return ball.gap_to(other) > -0.011 && std::abs(ball.gap_to(other)) > 9e-7;
          };
          if (ball.radius < 0.1 || ball.radius > 0.2 || norm(ball.center) > 0.75 ||
              !std::all_of(balls.begin(), balls.end(), is_clear))
            continue;
          for (std::size_t i = 0; i < balls.size(); ++i)
            if (ball.gap_to(balls[i]) < 0)
              overlaps.emplace_back(i, balls.size());
          balls.push_back(ball);
        }
      return balls;
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(counting)

  BOOST_AUTO_TEST_CASE(random_discs_and_balls)
  {
    std::size_t n_loops = 0, n_apart = 0;
    for (unsigned int seed = 0; seed < n_seeds(40); ++seed)
      {
        Random random(seed);
        const unsigned int dim = seed % 8 == 0 ? 3 : 2;
        std::vector<Link> overlaps;
        const std::vector<Ball> balls = random_balls(random, dim, overlaps);
        std::string formula = "min(1";
        for (const Ball &ball : balls)
          {
            formula += ", " + text(-ball.radius * ball.radius);
            for (unsigned int i = 0; i < dim; ++i)
              formula += std::string("+(") + "xyz"[i] + "-" + text(ball.center[i]) + ")^2";
          }
        const std::vector<std::size_t> classes = number_classes(balls.size(), overlaps);
        const std::size_t components = 1 + *std::max_element(classes.begin(), classes.end()),
                          loops = overlaps.size() + components - balls.size();
        check_counts(formula + ")", cube(dim, -1, 1),
                     {components, dim == 2 ? loops : 0, dim == 3 ? loops : 0});
        n_loops += loops;
        n_apart += components - 1;
      }
    BOOST_TEST((n_loops > 20 && n_apart > 5));
  }

  BOOST_AUTO_TEST_CASE(corners_and_thin_walls)
  {
    const std::string cube_of =
      "max(abs(0.8*x + 0.6*y), abs(0.6*(0.6*x - 0.8*y) + 0.8*z), abs(0.8*(0.6*x - 0.8*y) - 0.6*z))";
    check_counts("abs(" + cube_of + " - 0.4) - 0.05", cube(3, -1, 1), {1, 1, 0});
    check_counts("max(" + cube_of + " - 0.5, 0.36 - x^2 - y^2 - z^2)", cube(3, -1, 1), {1, 0, 5});
    check_counts("max(" + cube_of + " - 0.5, 0.6 - x^2 - y^2 - z^2)", cube(3, -1, 1), {8, 0, 0});
    check_counts("abs(x - 0.1) + abs(y) + abs(z) - 0.7", cube(3, -1, 1), {1, 0, 0});
    check_counts("abs(sqrt(x^2 + y^2 + z^2) - 0.7) - 1e-7", cube(3, -1, 1), {1, 1, 0});
    check_counts("abs(sqrt(x^2 + y^2) - 0.5 - 0.3*z) - 0.01", cube(3, -1, 1), {1, 0, 1});
    check_counts("min(max(abs(x + 0.3) - 0.3, abs(y) - 0.2, abs(z) - 0.2), max(abs(x - 0.3) - 0.3, "
                 "abs(y) - 0.2, abs(z - 0.1) - 0.2))",
                 cube(3, -1, 1), {1, 0, 0});
    check_counts("sin(10*x) + 0.5", cube(1, 0, 2), {3, 2, 0});
  }

  BOOST_AUTO_TEST_CASE(contact_does_not_join)
  {
    check_counts("min(max(x, y), max(-x, -y))", cube(2, -1, 1), {2, 0, 0});
    for (const char *const formula :
         {"min((x - 0.3)^2, (x + 0.3)^2) + y^2 - 0.09", "(x^2 + y^2)^2 - 0.5*(x^2 - y^2)"})
      {
        const TopologyData found = topology_of(formula, cube(2, -1, 1));
        BOOST_TEST((!found.certified && found.components.size() == 2 && !found.unresolved.empty()),
                   formula << ": " << found.components.size());
        for (const Box &box : found.unresolved)
          BOOST_TEST(norm(center(box)) < 1e-2);
      }
    // Whether this hole is open hangs on the last bit.
    BOOST_TEST(!topology_of("0.09 - (x - 0.5)^2 - (y - 0.3)^2", cube(2, 0, 1)).certified);
  }

  BOOST_AUTO_TEST_CASE(components_have_volumes_boxes_and_tags)
  {
    std::vector<ComponentData> discs =
      topology_of("min(tag((x + 0.3)^2 + y^2 - 0.09, 4), (x - 0.200001)^2 + y^2 - 0.04)",
                  cube(2, -1, 1), 10)
        .components;
    BOOST_REQUIRE(discs.size() == 2);
    std::sort(discs.begin(), discs.end(),
              [](const auto &a, const auto &b) { return a.volume > b.volume; });
    BOOST_TEST(near(discs[0].volume, 0.09 * pi, 1e-10));
    BOOST_TEST(near(discs[1].volume, 0.04 * pi, 1e-10));
    BOOST_TEST((discs[0].tags == std::set<Tag>{4} && discs[1].tags == std::set<Tag>{0}));
    BOOST_TEST((discs[0].box[0].contains(-0.6) && discs[0].box[0].contains(0) &&
                discs[1].box[1].contains(0.2)));
    BOOST_TEST(near(discs[0].box[0].width(), 0.6, 1e-4));
    BOOST_TEST(near(discs[1].box[1].width(), 0.4, 1e-4));
  }

  BOOST_AUTO_TEST_CASE(a_witness_on_an_infinite_slope_joins_its_own_piece)
  {
    // A band from the bottom to the top, and a blob beside it.
    const std::string root = "cbrt(0.5 - (x + 0.25*x + 1.17521682066358*x))",
                      u = "(-0.25 + (y - 0.5)^2 + (y + 0.49)^2)";
    Run run("min(abs(" + root + "), exp((-0.25 + (y - 0.5)^2 + (y + 0.286)^2 + " + root +
              " + tag(" + root + ", 3))/2), " + u + " + abs" + u + ") - 0.4375",
            cube(2, -1, 1));
    run.go(1, 2);
    const TopologyData found = box_topology(run.generator);
    BOOST_TEST((found.certified && found.components.size() == 2));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
