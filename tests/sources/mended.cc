// A repair keeps material, cavities and gaps, wherever the solid lies.

#include "io/solid/solid_file.h"
#include "sources/solid/solid_source.h"
#include "support/core.h"
#include "support/polyhedra.h"
#include "topology/topology.h"

#include <sstream>

namespace tests
{
  namespace
  {
    /** A solid that was moved along all axes, and written as OBJ with this many digits. */
    struct Saved
    {
      explicit Saved(const Polyhedron &shape, const double shift = 0, const int digits = 17)
      {
        std::ostringstream file;
        file.precision(digits);
        for (const Polyhedron::Numbers &facet : shape.facets)
          {
            for (const unsigned int v : facet)
              file << "v " << shape.vertices[v][0] + shift << ' ' << shape.vertices[v][1] + shift
                   << ' ' << shape.vertices[v][2] + shift << '\n';
            file << "f -3 -2 -1\n";
          }
        Run run(make_shape(build_solid(parse_surface(file.str(), ""), {}).solid),
                cube(3, shift - 4, shift + 4.5));
        volume = run.go(1, 1).volume;
        report = run.report;
        counts = box_topology(run.generator);
      }

      double volume;
      Report report;
      TopologyData counts;
    };

    Polyhedron
    block(const double lo, const double hi)
    {
      return brick({lo, lo, lo}, {hi, hi, hi});
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(mended)

  BOOST_AUTO_TEST_CASE(thin_walls_and_gaps_stay)
  {
    for (const double shift : {0., 1000., 1e6})
      for (const double width : {1e-2, 1e-4, 1e-6})
        {
          BOOST_TEST_INFO_SCOPE(width << " at " << shift);
          const Saved hollow((block(-1, 1) + -block(width - 1, 1 - width)).turned(0, 1, 0.3),
                             shift),
            pair(block(0, 1) + brick({1 + width, 0, 0}, {2, 1, 1}), shift);
          BOOST_TEST(near(hollow.volume, 8 - 8 * std::pow(1 - width, 3), 1e-12 + 1e-14 * shift));
          BOOST_TEST((hollow.counts.holes == 1 && hollow.report.certified));
          BOOST_TEST((pair.counts.components.size() == 2 && pair.counts.certified));
        }
  }

  BOOST_AUTO_TEST_CASE(a_hole_never_becomes_material)
  {
    const Polyhedron body = block(-2, 2), hole = -block(-1, 1);
    for (const auto &[shape, volume, is_certain] :
         {std::tuple(body + hole + hole, 56., true),
          {body + hole + -block(0.5, 1.5), 55.125, true},
          {body + hole + -block(0.5, 1.5) + block(-0.5, 0), 55.25, true},
          {body + -block(1, 3), 63., false},
          {block(0, 1) + -block(0.5, 3), 0.875, false}})
      {
        const Saved solid(shape.turned(0, 2, 0.1));
        BOOST_TEST(near(solid.volume, volume, 1e-12));
        BOOST_TEST(solid.report.certified == is_certain, solid.report.message);
      }
  }

  BOOST_AUTO_TEST_CASE(bodies_that_rounding_has_parted_are_joined_without_a_proof)
  {
    const Saved pair(
      (block(0, 1) + brick({1, 0.2, 0.2}, {2, 0.7, 0.7})).turned(0, 1, 0.3).turned(0, 2, 0.5), 0,
      7);
    BOOST_TEST((near(pair.volume, 1.25, 1e-5) && pair.counts.components.size() == 1));
    BOOST_TEST((!pair.report.certified && !pair.counts.certified));
  }

  BOOST_AUTO_TEST_CASE(a_flush_pocket_is_no_cavity)
  {
    Random random(5);
    for (unsigned int i = 0; i < n_seeds(20); ++i)
      {
        const Saved cup((block(0, 1) + -brick({0.1, 0.1, 0.1}, {0.9, 0.9, 1}))
                          .turned(0, 1, random.between(0, 6))
                          .turned(0, 2, random.between(0, 6)),
                        0, 7);
        BOOST_TEST((near(cup.volume, 0.424, 1e-5) && cup.counts.holes == 0));
      }
  }

  BOOST_AUTO_TEST_CASE(the_work_on_a_star_grows_as_its_corners)
  {
    std::vector<std::size_t> points;
    for (const unsigned int n : {2000, 20000})
      {
        Random random(n);
        const Polyhedron star = random_star(random, 2, n, 0.4, 0.9);
        std::string table;
        for (unsigned int i = 0; i < n; ++i)
          table += to_text(star.vertices[2 + i][0]) + "," + to_text(star.vertices[2 + i][1]) + "\n";
        Run run(make_shape(build_solid(parse_surface(table, "a.csv"), {}).solid), cube(2, -1, 1));
        const Totals totals = run.go(1, 1);
        BOOST_TEST((run.report.certified && near(totals.volume, star.integrals()[0], 1e-11)));
        points.push_back(totals.points);
      }
    BOOST_TEST(points[1] < 15 * points[0]);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
