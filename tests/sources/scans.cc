#include "arithmetic/disjoint_sets.h"
#include "sources/formula/formula_primitive.h"
#include "sources/image/scan.h"
#include "topology/topology.h"
#include "tree/shape_tree.h"

#include "support/checks.h"
#include "support/core.h"

namespace tests
{
  namespace
  {
    /** Random samples of 8 bits, at the whole numbers. */
    struct Noise
    {
      Noise(Random &random, const unsigned int dim, const std::size_t n, const unsigned int n_greys)
        : values(dim == 3 ? n * n * n : n * n)
      {
        grid.dim = dim;
        grid.sizes = {n, n, dim == 3 ? n : 1};
        for (std::uint8_t &value : values)
          value = random.below(n_greys);
        std::tie(values[0], values[1]) = std::pair(0, n_greys - 1);
      }

      double
      at(const GridIndex &i) const
      {
        return values[i[0] + grid.sizes[0] * (i[1] + grid.sizes[1] * i[2])];
      }

      TreePointer
      model(const ScanRecipe &recipe) const
      {
        return make_scan(grid, recipe,
                         [&](const GridBlock &block) {
                           std::vector<std::uint8_t> own;
                           for (std::size_t k = 0; k < block.counts[2]; ++k)
                             for (std::size_t j = 0; j < block.counts[1]; ++j)
                               for (std::size_t i = 0; i < block.counts[0]; ++i)
                                 own.push_back(static_cast<std::uint8_t>(at(
                                   {block.first[0] + i, block.first[1] + j, block.first[2] + k})));
                           return Samples{block.counts, own};
                         })
          .model();
      }

      /** In 3D, from the exact lengths on a fine grid of lines along x. */
      double
      volume_above(const double level) const
      {
        constexpr std::size_t fine = 60;
        const std::size_t n = grid.sizes[0] - 1;
        double sum = 0;
        for (std::size_t row = 0; row < n * fine; ++row)
          for (std::size_t sheet = 0; sheet < n * fine; ++sheet)
            {
              const std::size_t j = row / fine, k = sheet / fine;
              const double s = (static_cast<double>(row % fine) + 0.5) / fine,
                           t = (static_cast<double>(sheet % fine) + 0.5) / fine;
              const auto height = [&](const std::size_t i) {
                return (1 - t) * ((1 - s) * at({i, j, k}) + s * at({i, j + 1, k})) +
                       t * ((1 - s) * at({i, j, k + 1}) + s * at({i, j + 1, k + 1})) - level;
              };
              for (std::size_t i = 0; i < n; ++i)
                {
                  const auto [low, high] = std::minmax({height(i), height(i + 1)});
                  sum += high <= 0 ? 0 : (low >= 0 ? 1 : high / (high - low));
                }
            }
        return sum / (fine * fine);
      }

      /** The components of the samples with this value, joined along edges or through all diagonals
       * too. Without `keeps_outer`, those that reach a face do not count. */
      std::size_t
      count_clusters(const double value, const bool by_diagonals, const bool keeps_outer) const
      {
        const std::size_t n = grid.sizes[0], beyond = values.size();
        const auto index_of = [n](const std::size_t i) {
          return GridIndex{i % n, i / n % n, i / n / n};
        };
        std::vector<Link> links;
        for (std::size_t a = 0; a < beyond; ++a)
          for (std::size_t b = 0; b <= a; ++b)
            {
              std::size_t most = 0, sum = 0;
              bool is_outer = false;
              for (unsigned int i = 0; i < grid.dim; ++i)
                {
                  const auto [low, high] = std::minmax({index_of(a)[i], index_of(b)[i]});
                  most = std::max(most, high - low);
                  sum += high - low;
                  is_outer = is_outer || index_of(a)[i] % (n - 1) == 0;
                }
              if (values[a] != value || (is_outer && !keeps_outer))
                links.emplace_back(a, beyond);
              if (values[a] == value && values[b] == value && (by_diagonals ? most : sum) == 1)
                links.emplace_back(a, b);
            }
        const std::vector<std::size_t> numbers = number_classes(beyond + 1, links);
        return *std::max_element(numbers.begin(), numbers.end());
      }

      ScanGrid grid;
      std::vector<std::uint8_t> values;
    };

    TopologyData
    scan_topology(const TreePointer &model, const Box &box)
    {
      Run run(model->shape(), box);
      run.go(1, 2);
      return box_topology(run.generator);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(scans)

  BOOST_AUTO_TEST_CASE(noise_has_the_volume_of_its_interpolant)
  {
    for (unsigned int seed = 0; seed < n_seeds(12); ++seed)
      {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        Random random(seed);
        // With two greys, every saddle lies at the level. With three, whole plateaus do.
        const unsigned int n_greys = std::array{2, 3, 256}[seed % 3];
        const Noise noise(random, 3, 5, n_greys);
        const double level = 0.5 * (n_greys - 1);
        Run run(noise.model({level, false, 1, false, {}})->shape(), noise.grid.domain());
        const Totals totals = run.go(1 + random.below(6), 6);
        BOOST_TEST((run.report.certified && !run.generator.fell_short()), run.report.message);
        BOOST_TEST(near(totals.volume, noise.volume_above(level), 4e-3));

        // The divergence theorem for the field (x (4 - x), 0, 0), which has no flux through the
        // box.
        const Rule rule = run.whole_rule();
        double balance = 0;
        rule.inside.for_each_point(
          [&](const Vector &x, const double weight) { balance += weight * (4 - 2 * x[0]); });
        for (const SurfacePoint &point : rule.surface)
          balance -= point.weight * point.normal[0] * point.x[0] * (4 - point.x[0]);
        BOOST_TEST(near(balance, 0, 1e-3 * totals.surface));
      }
  }

  BOOST_AUTO_TEST_CASE(counts_are_those_of_the_samples)
  {
    for (unsigned int seed = 0; seed < n_seeds(10); ++seed)
      {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        Random random(seed);
        const Noise noise(random, 2 + seed % 2, seed % 2 == 0 ? 16 : 6, 2);
        for (const double level : {0.1, 0.9})
          {
            const TopologyData found =
              scan_topology(noise.model({level, false, 1, false, {}}), noise.grid.domain());
            BOOST_TEST(found.certified, found.message);
            BOOST_TEST(found.components.size() == noise.count_clusters(1, level < 0.5, true));
            BOOST_TEST(found.holes == noise.count_clusters(0, level > 0.5, false));
          }
      }
  }

  BOOST_AUTO_TEST_CASE(voxels_count_as_a_formula_does)
  {
    for (unsigned int seed = 0; seed < n_seeds(40); ++seed)
      {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        Random random(seed);
        const Noise noise(random, 3, 2, 256);
        std::string formula = "127.3";
        for (std::size_t c = 0; c < 8; ++c)
          formula += "-" + text(noise.values[c]) + (has(c, 0) ? "*x" : "*(1-x)") +
                     (has(c, 1) ? "*y" : "*(1-y)") + (has(c, 2) ? "*z" : "*(1-z)");
        Run run(formula, cube(3, 0, 1));
        const Totals expected = run.go(2, 12),
                     found =
                       Run(noise.model({127.3, false, 1, false, {}})->shape(), run.box).go(1, 12);
        BOOST_TEST((near(found.volume, expected.volume, 1e-6) &&
                    near(found.surface, expected.surface, 1e-4)));
        const TopologyData plain = box_topology(run.generator),
                           own = scan_topology(noise.model({127.3, false, 1, false, {}}), run.box);
        BOOST_TEST(
          (own.components.size() == plain.components.size() && own.handles == plain.handles));
      }
  }

  BOOST_AUTO_TEST_CASE(higher_degrees_never_fall_short)
  {
    Random random(1);
    for (const unsigned int dim : {2, 3})
      for (const unsigned int n_greys : {2, 256})
        for (const bool smooth : {false, true})
          {
            const Noise noise(random, dim, dim == 2 ? 12 : 4, n_greys);
            const TreePointer model = noise.model({0.5 * (n_greys - 1), false, 3, smooth, {}});
            Run run(model->shape(), noise.grid.domain()),
              rest(negated_tree(model)->shape(), run.box);
            const double whole = measure(run.box, first_axes(dim));
            BOOST_TEST(near(run.go(2, 3).volume + rest.go(3, 3).volume, whole, 1e-4 * whole));
            BOOST_TEST(!run.generator.fell_short(), run.report.message);
            for (unsigned int i = 0; i < 200 && smooth; ++i)
              BOOST_TEST(std::abs(model->at(sample_point(run.box, i), 0).value) <=
                         0.5 * (n_greys - 1) + 1e-12);
          }
  }

  BOOST_AUTO_TEST_CASE(labels_share_the_box_out)
  {
    Random random(2);
    const Noise noise(random, 3, 5, 2);
    const auto volume = [&](const double label) {
      return Run(noise.model({label, true, 1, false, {}})->shape(), noise.grid.domain())
        .go(2, 6)
        .volume;
    };
    BOOST_TEST(
      (near(volume(1), noise.volume_above(0.5), 4e-3) && near(volume(0) + volume(1), 64, 1e-4)));
    BOOST_TEST(refuses([&] { volume(2); }, "none is the label 2"));
  }

  BOOST_AUTO_TEST_CASE(a_window_holds_the_same_function)
  {
    Random random(3);
    const Noise noise(random, 2, 120, 256);
    const Box window = {{{50.3, 55}, {0, 4.5}, {0, 0}}};
    for (const auto &[degree, smooth] : {std::pair(1U, false), {2, true}, {3, false}})
      {
        const TreePointer whole = noise.model({100, false, degree, smooth, {}}),
                          part = noise.model({100, false, degree, smooth, window});
        for (unsigned int i = 0; i < 20; ++i)
          BOOST_TEST(near(part->at(sample_point(window, i), 0).value,
                          whole->at(sample_point(window, i), 0).value, 1e-11));
        BOOST_TEST(
          refuses([&] { Run(part->shape(), noise.grid.domain()).go(1, 1); }, "is defined for x"));
      }
  }

  BOOST_AUTO_TEST_CASE(a_rotated_scan_has_values_on_its_border)
  {
    Random random(6);
    Noise noise(random, 2, 20, 256);
    noise.grid.origin = {517.3, -260.1, 0};
    noise.grid.steps[0] = {0.6, 0.8, 0};
    noise.grid.steps[1] = {-0.8, 0.6, 0};
    const TreePointer scan = noise.model({100, false, 1, false, {}});
    for (std::size_t j = 0; j < 20; ++j)
      BOOST_TEST(near(
        scan->at(moved(noise.grid.origin, static_cast<double>(j), noise.grid.steps[1]), 0).value,
        100 - noise.at({0, j, 0}), 1e-9));
  }

  BOOST_AUTO_TEST_CASE(a_formula_parts_a_scan)
  {
    Random random(4);
    const Noise noise(random, 3, 4, 256);
    const TreePointer scan = noise.model({127.5, false, 1, false, {}}),
                      ball = formula_tree(
                        std::make_shared<const Formula>(parse_formula("x^2 + y^2 + z^2 - 7", 3)));
    const auto volume = [&](const TreePointer &side) {
      return Run(join_trees(Term::Kind::all, {scan, side})->shape(), noise.grid.domain())
        .go(2, 5)
        .volume;
    };
    BOOST_TEST(near(volume(ball) + volume(negated_tree(ball)), noise.volume_above(127.5), 2e-3));
  }

  BOOST_AUTO_TEST_CASE(a_coarse_accuracy_saves_points)
  {
    Random random(5);
    const Noise noise(random, 3, 17, 256);
    Run run(noise.model({127.5, false, 1, false, {}})->shape(), noise.grid.domain());
    const Totals fine = run.go(2, 5);
    run.options.coarse_accuracy = 1e-3;
    const Totals coarse = run.go(2, 5);
    BOOST_TEST(
      (near(coarse.volume, fine.volume, 1e-3 * fine.volume) && 5 * coarse.points < fine.points));
  }

  BOOST_AUTO_TEST_CASE(ties_are_outside_on_either_side)
  {
    for (unsigned int seed = 0; seed < n_seeds(8); ++seed)
      {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        Random random(seed);
        const Noise noise(random, 2 + seed % 2, seed % 2 == 0 ? 20 : 7, 5);
        const auto counts = [&](const double level, const bool is_below) {
          const TreePointer scan = tagged_tree(noise.model({level, false, 1, false, {}}), 1);
          const TopologyData found =
            scan_topology(is_below ? negated_tree(scan) : scan, noise.grid.domain());
          BOOST_TEST(found.certified, found.message);
          return std::array{found.components.size(), found.holes, found.handles};
        };
        for (const double level : {1., 1.5, 2.})
          BOOST_TEST((counts(level, false) == counts(level + 1e-6, false) &&
                      counts(level, true) == counts(level - 1e-6, true)));
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
