// Shapes of every kind, moved, turned and rescaled against the grid.
#include "accuracy/solids.h"

namespace tests
{
  namespace
  {
    /** 0, a few ulps, a tiny distance or an ordinary one. */
    double
    offset(Random &random)
    {
      const double size =
        std::array{0., 0., 0x1p-53 * (1 + random.below(8)), random.scale(1e-15, 1e-3),
                   random.between(0, 0.1)}[random.below(5)];
      return size * random.sign();
    }

    struct Placement
    {
      Placement(Random &random, const unsigned int dim)
      {
        std::array<Vector, 3> rows = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
        const unsigned int style = random.below(4);
        for (unsigned int i = 0; i < (dim == 2 ? 1 : 3) && style > 0; ++i)
          {
            const double angle = style == 1
                                   ? random.between(0, 2 * pi)
                                   : pi / (style == 2 ? 2 : 4) * random.below(8) + offset(random);
            for (Vector &row : rows)
              std::tie(row[i], row[(i + 1) % 3]) =
                std::pair(std::cos(angle) * row[i] - std::sin(angle) * row[(i + 1) % 3],
                          std::sin(angle) * row[i] + std::cos(angle) * row[(i + 1) % 3]);
          }
        size = random.below(2) == 0 ? 0.25 : random.between(0.15, 0.25);
        const double box_scale = random.below(4) == 0 ? random.scale(1e-6, 1e6) : 1,
                     start = std::array{0., -0.5, 1.}[random.below(3)];
        box = cube(dim, start * box_scale, (start + 1) * box_scale);
        size *= box_scale;
        Vector center{};
        for (unsigned int i = 0; i < dim; ++i)
          center[i] = (start + 0.5 + offset(random)) * box_scale;
        for (unsigned int i = 0; i < dim; ++i)
          {
            for (unsigned int j = 0; j < dim; ++j)
              if (rows[i][j] != 0)
                coordinates[i] += (coordinates[i].empty() ? "" : "+") + text(rows[i][j] / size) +
                                  "*(" + "xyz"[j] + "-" + text(center[j]) + ")";
            coordinates[i] = "(" + coordinates[i] + ")";
          }
        factor = random.below(4) == 0 ? random.scale(1e-14, 1e14) : 1;
      }

      std::string
      apply(std::string formula) const
      {
        for (unsigned int i = 0; i < 3; ++i)
          boost::replace_all(formula, std::string(1, "UVW"[i]), coordinates[i]);
        return text(factor) + "*(" + formula + ")";
      }

      Box box;
      double size;
      double factor;
      std::array<std::string, 3> coordinates;
    };

    void
    check_seed(const unsigned int seed, const unsigned int dim)
    {
      Random random(seed);
      const std::vector<Solid> solids = dim == 2 ? plane_solids(random) : space_solids(random);
      const Solid &solid = solids[seed % solids.size()];
      const Placement placement(random, dim);
      const std::string formula = placement.apply(solid.formula);
      const double volume = solid.volume * std::pow(placement.size, dim),
                   surface = solid.surface * std::pow(placement.size, dim - 1);
      const std::size_t cells = std::array{1, 2, 4, 5, 8}[random.below(dim == 2 ? 5 : 3)];
      const std::array<double, 2> bounds = bounds_for(solid.kind, dim);
      const double loose = random.scale(1e-7, 1e-2);
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", " << solid.name << ", " << cells << " cells from "
                                    << to_text(placement.box[0].lo) << " to "
                                    << to_text(placement.box[0].hi) << ": " << formula);

      Run run(formula, placement.box);
      for (const auto &[of_volume, of_surface] :
           {bounds, {std::max(loose, bounds[0]), std::max(loose, bounds[1])}})
        {
          const Totals totals = run.go(cells, 4, of_volume * volume, of_surface * surface);
          BOOST_TEST(run.report.tolerance_met, run.report.message);
          BOOST_TEST(near(totals.volume / volume, 1, of_volume));
          BOOST_TEST(near(totals.surface / surface, 1, of_surface));
        }
      const Totals plain = run.go(8, 4);
      BOOST_TEST(near(plain.volume / volume, 1, 1e-2));
      BOOST_TEST(near(plain.surface / surface, 1, 1e-2));
      BOOST_TEST(!run.generator.too_much_unresolved(), run.report.message);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(motions)

  BOOST_AUTO_TEST_CASE(in_the_plane)
  {
    for (unsigned int seed = 0; seed < n_seeds(104); ++seed)
      check_seed(seed, 2);
  }

  BOOST_AUTO_TEST_CASE(in_space)
  {
    for (unsigned int seed = 0; seed < n_seeds(32); ++seed)
      check_seed(seed, 3);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
