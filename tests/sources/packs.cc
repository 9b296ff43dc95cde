#include "io/balls/ball_file.h"
#include "sources/balls/balls.h"
#include "sources/formula/formula_primitive.h"
#include "topology/topology.h"
#include "tree/shape_tree.h"

#include "support/checks.h"
#include "support/core.h"

namespace tests
{
  namespace
  {
    /** Pairs of equal balls that overlap, one pair near each whole point of a cube. */
    struct Pairs
    {
      Pairs(Random &random, const unsigned int n)
      {
        for (unsigned int index = 0; index < n * n * n; ++index)
          {
            const double r = random.between(0.05, 0.25), d = random.between(0.2, 1.8) * r;
            const GridIndex place = {index % n, index / n % n, index / n / n};
            const Vector middle = {static_cast<double>(place[0]), static_cast<double>(place[1]),
                                   static_cast<double>(place[2])},
                         axis = normalized(Vector{random.between(-1, 1), random.between(-1, 1),
                                                  random.between(-1, 1)});
            for (const double side : {-0.5, 0.5})
              balls.push_back({moved(middle, side * d, axis), r, static_cast<Tag>(balls.size())});
            volume +=
              8 * M_PI * r * r * r / 3 - M_PI * (4 * r + d) * (2 * r - d) * (2 * r - d) / 12;
            surface += 4 * M_PI * r * (r + d / 2);
          }
      }

      std::vector<Ball> balls;
      double volume = 0, surface = 0;
    };

    TreePointer
    united_formulas(const std::vector<Ball> &balls)
    {
      std::vector<TreePointer> parts;
      parts.reserve(balls.size());
      for (const auto &[x, r, tag] : balls)
        parts.push_back(tagged_tree(formula_tree(std::make_shared<const Formula>(
                                      parse_formula("(x-" + text(x[0]) + ")^2+(y-" + text(x[1]) +
                                                      ")^2+(z-" + text(x[2]) + ")^2-" + text(r * r),
                                                    3))),
                                    tag));
      return join_trees(Term::Kind::any, parts);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(packs)

  BOOST_AUTO_TEST_CASE(lenses_have_their_closed_forms)
  {
    Random random(1);
    const Pairs pairs(random, 3);
    for (const TreePointer &model : {balls_tree(pairs.balls, 3), united_formulas(pairs.balls)})
      {
        Run run(model->shape(), cube(3, -0.5, 2.5));
        const Totals totals = run.go(2, 6);
        BOOST_TEST((run.report.certified && near(totals.volume, pairs.volume, 1e-6) &&
                    near(totals.surface, pairs.surface, 1e-4)));
        const TopologyData found = box_topology(run.generator);
        BOOST_TEST(
          (found.certified && found.components.size() == 27 && found.holes + found.handles == 0));
        for (const ComponentData &component : found.components)
          BOOST_TEST((component.tags.size() == 2 &&
                      *component.tags.begin() / 2 == *component.tags.rbegin() / 2));
      }
  }

  BOOST_AUTO_TEST_CASE(a_cell_sees_only_its_neighbours)
  {
    std::vector<double> work;
    for (const unsigned int n : {3, 12})
      {
        Random random(2);
        Pairs pairs(random, n);
        Run run(united_formulas(pairs.balls)->shape(), cube(3, -0.5, 0.5));
        Random again(2);
        BOOST_TEST(near(run.go(2, 6).volume, Pairs(again, 1).volume, 1e-7));
        work.push_back(static_cast<double>(run.generator.rules.partition.workspace.work));
      }
    BOOST_TEST(work[1] < 2 * work[0]);
  }

  BOOST_AUTO_TEST_CASE(dense_discs_agree_with_their_formula)
  {
    for (unsigned int seed = 0; seed < n_seeds(5); ++seed)
      {
        Random random(seed);
        std::vector<Ball> discs;
        std::string formula = "min(1";
        for (unsigned int i = 0; i < 150; ++i)
          {
            const auto &[x, r, tag] = discs.emplace_back(
              Ball{{random.between(0, 1), random.between(0, 1), 0}, random.scale(0.005, 0.12), 0});
            formula += ",(x-" + text(x[0]) + ")^2+(y-" + text(x[1]) + ")^2-" + text(r * r);
          }
        discs.push_back(discs[0]);
        Run own(balls_tree(discs, 2)->shape(), cube(2, 0, 1)), plain(formula + ")", own.box);
        const Totals found = own.go(1 + seed, 10), expected = plain.go(3, 10);
        BOOST_TEST((own.report.certified && near(found.volume, expected.volume, 1e-10) &&
                    near(found.surface, expected.surface, 1e-8)));
        const TopologyData a = box_topology(own.generator), b = box_topology(plain.generator);
        BOOST_TEST(
          (a.certified && a.components.size() == b.components.size() && a.holes == b.holes));
      }
  }

  BOOST_AUTO_TEST_CASE(power_cells_count_as_the_formula_does)
  {
    for (unsigned int seed = 0; seed < n_seeds(6); ++seed)
      {
        Random random(seed);
        std::vector<Ball> balls(28);
        for (Ball &ball : balls)
          ball = {{random.between(0, 1), random.between(0, 1), random.between(0, 1)},
                  random.between(0.1, seed % 3 == 0 ? 0.4 : 0.28),
                  0};
        std::vector<TopologyData> found;
        for (const TreePointer &model : {balls_tree(balls, 3), united_formulas(balls)})
          {
            Run run((seed % 2 == 0 ? model : negated_tree(model))->shape(), cube(3, 0, 1));
            run.go(1, 2);
            std::vector<ComponentData> &components =
              found.emplace_back(box_topology(run.generator)).components;
            std::sort(components.begin(), components.end(),
                      [](const auto &a, const auto &b) { return a.volume < b.volume; });
          }
        const TopologyData &a = found[0], &b = found[1];
        BOOST_TEST_REQUIRE((a.certified && b.certified &&
                            a.components.size() == b.components.size() && a.holes == b.holes &&
                            a.handles == b.handles),
                           seed);
        for (std::size_t i = 0; i < a.components.size(); ++i)
          {
            const ComponentData &own = a.components[i], &other = b.components[i];
            BOOST_TEST((near(own.volume / other.volume, 1, 0.05) && own.faces == other.faces),
                       seed);
            BOOST_TEST(near(norm(difference(center(own.box), center(other.box))), 0, 1e-3), seed);
          }
      }
  }

  BOOST_AUTO_TEST_CASE(tables_as_spreadsheets_save_them)
  {
    for (const char *const table :
         {"1,2,3,0.5\n4,5,6,1.5", "\ufeffx;y;z;Radius\r\n1;2;3;0,5\r\n4;5;6;1,5\r\n",
          "id,pos_x,pos_y,pos_z,diameter_mm\n7,1,2,3,1\n8,4,5,6,3",
          "x,y,z,r,radius\n1,2,3,255,0.5\n4,5,6,0,1.5", "d,x,y,z\nmm,mm,mm,mm\n1,1,2,3\n3,4,5,6",
          "d\tz\ty\tx\n1\t3\t2\t1\n3\t6\t5\t4\n",
          ",0,1,2,3\r\r\n0,1,2,3,0.5\r\r\n1,4,5,6,1.5\r\r\n"})
      {
        const BallList list = parse_balls(table, {0});
        BOOST_TEST((list.dim == 3 && list.balls.size() == 2 &&
                    list.balls[1].center == Vector{4, 5, 6} && list.balls[1].radius == 1.5),
                   table);
      }
    BOOST_TEST(refuses([] { parse_balls("0,0,1\n0,1,-1", {0}); }, "Line 2"));
    BOOST_TEST(refuses([] { parse_balls("0,0,1", {3}); }, "2D"));
    BOOST_TEST(refuses([] { parse_balls(",0,0,1\n1,1,1,1", {0}); }, "Line 1"));
    BOOST_TEST(refuses([] { parse_balls("0,0,1\n#N/A,1,1", {0}); }, "Line 2"));
    for (const char *const table : {"x,y,z,volume\n0,0,0,1", "radius,a,b\n1,2,2", "x,z,r\n0,0,1"})
      BOOST_TEST(refuses([&] { parse_balls(table, {0}); }, "header"), table);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
