#include "bounds/integral.h"
#include "sources/formula/formula_primitive.h"
#include "sources/solid/solid_primitive.h"
#include "sources/solid/tagging.h"
#include "support/core.h"
#include "support/polyhedra.h"
#include "topology/topology.h"
#include "tree/shape_tree.h"

#include <map>

namespace tests
{
  namespace
  {
    BuiltSolid
    built(const Polyhedron &shape,
          const SolidRecipe &recipe = {},
          const bool is_single_precision = false)
    {
      SurfaceMesh mesh;
      mesh.is_single_precision = is_single_precision;
      mesh.dim = shape.dim;
      mesh.vertices = shape.vertices;
      for (const Polyhedron::Numbers &facet : shape.facets)
        mesh.faces.push_back({facet, 0});
      return build_solid(mesh, recipe);
    }

    TreePointer
    model_of(const Polyhedron &shape)
    {
      return solid_tree(built(shape).solid);
    }

    double
    volume_of(const TreePointer &model, const unsigned int dim, const std::size_t cells = 3)
    {
      return Run(model->shape(), cube(dim, -1, 1)).go(cells, 1).volume;
    }

    void
    check_topology(const TreePointer &model,
                   const Box &box,
                   const std::array<std::size_t, 3> &counts)
    {
      Run run(model->shape(), box);
      run.go(1, 1);
      const TopologyData found = box_topology(run.generator);
      BOOST_TEST(found.certified, found.message);
      BOOST_TEST((std::array{found.components.size(), found.holes, found.handles}) == counts,
                 boost::test_tools::per_element());
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(faceted)

  BOOST_AUTO_TEST_CASE(rules_agree_with_the_divergence_theorem)
  {
    for (unsigned int seed = 0; seed < n_seeds(120); ++seed)
      {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        Random random(seed);
        const unsigned int dim = 2 + random.below(2), order = 1 + random.below(3);
        Polyhedron shape = random_polyhedron(random, dim);
        Motion motion;
        motion.factors.fill(std::ldexp(1, static_cast<int>(random.below(3)) - 2));
        motion.to[0] = random.below(2) == 0 ? 0 : random.sign() * random.scale(1e-16, 0.1);
        const TreePointer model = moved_tree(model_of(shape), motion);
        for (Vector &x : shape.vertices)
          x = motion.image(x);
        const Vector a = {random.between(0.3, 0.5), random.between(-0.3, 0.3),
                          dim == 3 ? random.between(-0.3, 0.3) : 0};
        const auto power = [&](const Vector &x) { return std::pow(1 + dot(a, x), 2 * order - 1); };

        Run run(model->shape(), cube(dim, -1, 1));
        run.go(std::array{1, 3, 4, 8}[random.below(4)], order);
        const Rule rule = run.whole_rule();
        std::array<CompensatedSum, 3> sums;
        bool are_placed = true;
        std::size_t n = 0;
        for (const unsigned int side : {0, 2})
          (side == 0 ? rule.inside : rule.outside)
            .for_each_point([&](const Vector &x, const double weight) {
              sums[side] += side == 0 ? weight * power(x) : weight;
              are_placed = are_placed && weight > 0 &&
                           (++n % 50 != 0 || (side == 0 ? 1 : -1) * model->at(x, 0).value < 1e-13);
            });
        for (const SurfacePoint &point : rule.surface)
          sums[1] += point.weight * power(point.x);
        const std::array<double, 2> exact = shape.integrals(a, 2 * order - 1);
        BOOST_TEST((run.report.certified && are_placed));
        BOOST_TEST(near(sums[0].value(), exact[0], 2e-13));
        BOOST_TEST(near(sums[1].value(), exact[1], 1e-11));
        BOOST_TEST(near(sums[2].value(), (1U << dim) - shape.integrals()[0], 1e-12));
        const IntegralEnclosure bounds = enclose_integral({run.generator.whole_problem()}, 0, 100);
        BOOST_TEST((bounds.is_proved && bounds.value.contains(shape.integrals()[0]) &&
                    bounds.value.width() < 1e-7));
        const Interval area =
          enclose_integral({run.generator.whole_problem(), nullptr, nullptr, true, true}, 0, 100)
            .value;
        BOOST_TEST((area.contains(shape.integrals()[1]) && area.width() < 1e-7));
      }
  }

  BOOST_AUTO_TEST_CASE(booleans_share_the_volume_out)
  {
    for (unsigned int seed = 0; seed < n_seeds(40); ++seed)
      {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        Random random(seed);
        const unsigned int dim = 2 + random.below(2);
        const Polyhedron first = random_polyhedron(random, dim),
                         second = random_polyhedron(random, dim);
        const TreePointer a = model_of(first), b = model_of(second);
        const double common = volume_of(join_trees(Term::Kind::all, {a, b}), dim, 4);
        BOOST_TEST(near(volume_of(join_trees(Term::Kind::any, {a, b}), dim) + common,
                        first.integrals()[0] + second.integrals()[0], 1e-11));
        BOOST_TEST(near(volume_of(join_trees(Term::Kind::all, {a, negated_tree(b)}), dim) + common,
                        first.integrals()[0], 1e-11));
      }
  }

  BOOST_AUTO_TEST_CASE(a_thousand_facets_at_a_vertex)
  {
    Random random(1);
    const Polyhedron star = random_star(random, 3, 1000, 0.8, 0.8);
    const TreePointer model = model_of(star);
    BOOST_TEST(near(volume_of(model, 3, 2), star.integrals()[0], 1e-12));
    check_topology(model, cube(3, -1, 1), {1, 0, 0});
  }

  BOOST_AUTO_TEST_CASE(counts)
  {
    Random random(2);
    const Polyhedron ring = faceted_ring(20, 7, 0.6, 0.1),
                     hollow =
                       random_star(random, 3, 9, 0.3, 0.4) + -random_star(random, 3, 7, 0.05, 0.1);
    const TreePointer both = model_of(ring + hollow),
                      block = model_of(brick({-1, -1, -1}, {1, 1, 1}));
    check_topology(both, cube(3, -1, 1), {2, 1, 1});
    check_topology(negated_tree(both), cube(3, -1, 1), {2, 2, 1});
    check_topology(model_of(ring), {{{-1, 1}, {-0.3, 0.3}, {-1, 1}}}, {2, 0, 0});
    check_topology(model_of(ring), {{{-1, 1}, {-1, 1}, {0, 1}}}, {1, 0, 1});
    check_topology(block, cube(3, -1, 1), {1, 0, 0});
    check_topology(
      model_of(random_star(random, 2, 9, 0.5, 0.9) + -random_star(random, 2, 5, 0.1, 0.2)),
      cube(2, -1, 1), {1, 1, 0});
    // Two rings that cross twice, a bar through a cavity, and a block with a drilled hole.
    check_topology(join_trees(Term::Kind::any,
                              {model_of(ring), model_of(ring.turned(0, 1, 0.1).turned(1, 2, 1.3))}),
                   cube(3, -1, 1), {1, 0, 3});
    check_topology(
      join_trees(Term::Kind::any,
                 {model_of(hollow), model_of(brick({-0.9, -0.01, -0.01}, {0.9, 0.01, 0.01}))}),
      cube(3, -1, 1), {1, 1, 1});
    const TreePointer drill =
      formula_tree(std::make_shared<const Formula>(parse_formula("0.04 - x^2 - y^2", 3)));
    check_topology(join_trees(Term::Kind::all, {block, drill}), cube(3, -2, 2), {1, 0, 1});
  }

  BOOST_AUTO_TEST_CASE(flaws_are_mended_and_named)
  {
    const Polyhedron whole = brick({0, 0, 0}, {0.5, 0.5, 0.5});
    Polyhedron cracked = whole, flipped = whole, doubled = whole, flat = whole;
    cracked.vertices[1][2] += 1e-15;
    std::swap(flipped.facets[3][0], flipped.facets[3][1]);
    doubled.facets.push_back(whole.facets[5]);
    flat.add_facet({{0, 0, 0}, {0.5, 0, 0}, {0.5, 0, 0}});
    const std::vector<std::tuple<Polyhedron, std::string, double, double>> cases = {
      {cracked, "cracks", 0.125, 1.5},
      {flipped, "flipped: 1", 0.125, 1.5},
      {-whole, "Shells turned", 0.125, 1.5},
      {doubled, "Doubled", 0.125, 1.5},
      {flat, "no area", 0.125, 1.5},
      {whole + brick({0.25, 0.25, 0.25}, {0.75, 0.75, 0.75}), "touch or cross", 0.25 - 1. / 64,
       3 - 6. / 16},
      {whole + brick({0.1, 0.1, 0.1}, {0.2, 0.2, 0.2}), "within the solid", 0.125, 1.5},
      {whole + brick({-0.5, 0, 0}, {0, 0.5, 0.5}), "", 0.25, 2.5},
      {whole + brick({-0.5, -0.5, 0}, {0, 0, 0.5}), "", 0.25, 3}};
    BOOST_TEST(built(whole).repairs.empty());
    for (const auto &[shape, words, volume, surface] : cases)
      {
        const BuiltSolid result = built(shape);
        Run run(solid_tree(result.solid)->shape(), cube(3, -1, 1));
        const Totals totals = run.go(4, 1);
        BOOST_TEST(result.repairs.find(words) != std::string::npos, result.repairs);
        BOOST_TEST((run.report.certified && near(totals.volume, volume, 1e-14) &&
                    near(totals.surface, surface, 1e-13)),
                   words);
      }
  }

  BOOST_AUTO_TEST_CASE(bodies_of_one_file_are_united)
  {
    for (unsigned int seed = 0; seed < n_seeds(150); ++seed)
      {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        Random random(seed);
        const unsigned int dim = 2 + random.below(2);
        Polyhedron shape = {dim};
        std::set<Vector> cubes;
        for (unsigned int body = 2 + random.below(2); body > 0; --body)
          {
            Vector lower{}, upper = {1, 1, 1};
            for (unsigned int i = 0; i < dim; ++i)
              {
                lower[i] = random.below(2);
                upper[i] = lower[i] + 1 + random.below(2);
              }
            shape = shape + brick(lower, upper, dim);
            for (unsigned int index = 0; index < 8; ++index)
              cubes.insert(
                corner(hull(box_at(lower), box_at(difference(upper, {1, 1, 1}))), index));
          }
        double surface = 0;
        for (const Vector &x : cubes)
          for (unsigned int face = 0; face < 2 * dim; ++face)
            {
              Vector next = x;
              next[face / 2] += face % 2 == 0 ? -1 : 1;
              surface += cubes.count(next) == 0 ? 1 : 0;
            }

        // Aligned, turned, in single precision, or with noise about as large as the tolerance.
        const unsigned int kind = random.below(4);
        shape =
          kind == 0
            ? shape
            : shape.turned(0, 1, random.between(0, 6)).turned(0, dim - 1, random.between(0, 6));
        std::map<Vector, Vector> saved;
        for (Vector &x : shape.vertices)
          {
            Vector y = x;
            for (unsigned int i = 0; i < dim && kind > 1; ++i)
              y[i] = kind == 2 ? static_cast<float>(x[i]) : x[i] + random.between(-3e-14, 3e-14);
            x = saved.try_emplace(x, y).first->second;
          }
        Run run(solid_tree(built(shape, {}, kind == 2).solid)->shape(), cube(dim, -6, 6));
        const Totals totals = run.go(1 + random.below(9), 1);
        // Floats do not tell whether two bodies touch.
        BOOST_TEST((run.report.certified ||
                    (kind == 2 && run.report.message.find("were joined") != std::string::npos)),
                   run.report.message);
        BOOST_TEST(
          near(totals.volume, static_cast<double>(cubes.size()), kind == 2 ? 1e-5 : 1e-11));
        BOOST_TEST(near(totals.surface, surface, kind == 2 ? 1e-4 : 1e-10));
      }
  }

  BOOST_AUTO_TEST_CASE(cavities_and_lobes)
  {
    const Polyhedron body = brick({-1, -1, -1}, {1, 1, 1}),
                     core = brick({-0.5, -0.25, -0.25}, {0.5, 0.25, 0.25}),
                     halves =
                       brick({-1, -1, -1}, {0, 1, 1}) + brick({0, -0.9, -0.9}, {1, 0.9, 0.9});
    BOOST_TEST(near(volume_of(model_of(body + -core + core), 3), 8, 1e-13));
    BOOST_TEST(near(volume_of(model_of(core + -core), 3), 0.25, 1e-13));
    BOOST_TEST(near(volume_of(model_of(body + body + -core), 3), 7.75, 1e-13));
    BOOST_TEST(near(volume_of(model_of(halves + -core), 3), 4 + 3.24 - 0.25, 1e-13));
    const Polyhedron bow = {2,
                            {{0, 0, 0}, {1, 1, 0}, {1, 0, 0}, {0, 1, 0}},
                            {{0, 1, 1}, {1, 2, 2}, {2, 3, 3}, {3, 0, 0}}};
    BOOST_TEST(near(volume_of(model_of(bow), 2), 0.5, 1e-13));
  }

  BOOST_AUTO_TEST_CASE(nearly_flush_booleans_keep_their_volume)
  {
    for (unsigned int seed = 0; seed < n_seeds(30); ++seed)
      {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        Random random(seed);
        const double first = random.between(0, 6), second = random.between(0, 6),
                     noise = random.scale(1e-15, 1e-7);
        const auto noisy = [&](const Polyhedron &given) {
          Polyhedron shape = given.turned(0, 1, first).turned(0, 2, second);
          std::map<Vector, Vector> saved;
          for (Vector &x : shape.vertices)
            x = saved
                  .try_emplace(
                    x, moved(x, noise,
                             {random.between(-1, 1), random.between(-1, 1), random.between(-1, 1)}))
                  .first->second;
          return model_of(shape);
        };
        const TreePointer plate = noisy(brick({-0.5, -0.5, -0.2}, {0.5, 0.5, 0})),
                          boss = noisy(brick({0, 0, -0.2 * random.below(2)}, {0.2, 0.2, 0.5}));
        Run run(join_trees(Term::Kind::any, {plate, boss})->shape(), cube(3, -1, 1));
        const double volume = run.go(4, 1).volume;
        BOOST_TEST((!run.report.certified || near(volume, 0.22, 1e-9 + 10 * noise)));
      }
  }

  BOOST_AUTO_TEST_CASE(slits_that_meet_are_closed)
  {
    const Polyhedron ring = faceted_ring(12, 6, 0.6, 0.2);
    Polyhedron split;
    Random random(3);
    for (const Polyhedron::Numbers &facet : ring.facets)
      {
        const auto at = [&](const unsigned int i, const unsigned int j) {
          return moved(moved({}, 0.5, ring.vertices[facet[i % 3]]), 0.5,
                       ring.vertices[facet[j % 3]]);
        };
        const unsigned int step = random.below(3) == 0 ? 1 : 0;
        split.add_facet({at(0, step), at(1, 1 + step), at(2, 2 + step)});
        for (unsigned int i = 0; i < 3 * step; ++i)
          split.add_facet({at(i, i), at(i, i + 1), at(i, i + 2)});
      }
    BOOST_TEST(near(volume_of(model_of(split), 3), ring.integrals()[0], 1e-13));
  }

  BOOST_AUTO_TEST_CASE(holes_are_closed_only_on_request)
  {
    Polyhedron open = brick({0, 0, 0}, {0.5, 0.5, 0.5});
    open.facets.resize(10);
    BOOST_TEST(refuses([&] { built(open); }, "4 open edges, for instance at ("));
    SolidRecipe recipe;
    recipe.close_holes = true;
    Run run(solid_tree(built(open, recipe).solid)->shape(), cube(3, -1, 1));
    BOOST_TEST((near(run.go(2, 1).volume, 0.125, 1e-15) && !run.report.certified));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
