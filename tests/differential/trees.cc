// Random Booleans of all sources, moved, scaled and rounded, on every kind of cell. ISOQUAD_SEEDS
// and ISOQUAD_FIRST_SEED choose others.

#include "differential/random_tree.h"
#include "driver/cell_quadrature.h"
#include "region/mapped_shape.h"
#include "topology/topology.h"

namespace tests
{
  namespace
  {
    enum class CellKind
    {
      boxes,
      simplices,
      distorted,
      curved
    };

    /** What the rules of a mesh add up to. */
    struct MeshSums
    {
      MeshSums(const Shape &shape,
               const unsigned int dim,
               const Vector &middle,
               const double half_side,
               const CellKind kind,
               const unsigned int n)
        : shape(shape)
        , core(options())
      {
        const Grid grid(padded(box_at(middle), half_side, dim), dim, n, 1000);
        // It keeps the faces of the mesh's box in their planes.
        const auto bent = [&](Vector x) {
          const Vector t = moved({}, 1 / half_side, difference(x, middle));
          for (unsigned int i = 0; i < dim; ++i)
            x[i] += 0.12 * half_side * (1 - t[i] * t[i]) *
                    (0.3 + t[(i + 1) % dim] * (1 - 0.5 * t[(i + 1) % dim]));
          return x;
        };
        for (std::size_t index = 0; index < grid.n_cells; ++index)
          {
            ShapeInCell problem;
            std::tie(problem.shape, problem.dim, problem.box) =
              std::tuple(&shape, dim, grid.cell(index));
            if (kind == CellKind::boxes)
              add(problem, nullptr);
            else if (kind == CellKind::simplices)
              add_simplices(problem, magnitude(grid.box));
            else
              add_mapped(problem, kind == CellKind::curved ? 2 : 1, bent);
          }
      }

      double inside = 0, outside = 0, surface = 0, tagged_surface = 0, unresolved = 0;
      bool certified = true;
      std::string message;

    private:
      static AdditionalQGeneratorData
      options()
      {
        AdditionalQGeneratorData own;
        own.max_boxes = 2000;
        return own;
      }

      void
      add_simplices(ShapeInCell problem, const double size)
      {
        const Box cube = problem.box;
        std::array<unsigned int, n_axes> order = {0, 1, 2};
        do
          {
            problem.simplex = {corner(cube, 0)};
            for (unsigned int i = 0, index = 0; i < problem.dim; ++i)
              problem.simplex.push_back(corner(cube, index |= 1U << order[i]));
            problem.is_simplex = true;
            problem.reach = moved({}, 24 * epsilon * size, {1, 1, 1});
            add(problem, nullptr);
          }
        while (std::next_permutation(order.begin(), order.begin() + problem.dim));
      }

      void
      add_mapped(ShapeInCell problem,
                 const unsigned int degree,
                 const std::function<Vector(Vector)> &bent)
      {
        PolynomialMap map;
        map.interpolate(problem.dim, degree, [&](const std::size_t index) {
          Vector x = lobatto_point(equal_degrees(problem.dim, degree), index);
          for (unsigned int i = 0; i < n_axes; ++i)
            x[i] =
              x[i] == 1 ? problem.box[i].hi : problem.box[i].lo + x[i] * problem.box[i].width();
          return bent(x);
        });
        mapped.set_map(map);
        problem.reach =
          moved({}, 32 * epsilon * magnitude(mapped.whole_image) / longest_side(problem.box),
                {1, 1, problem.dim == 3 ? 1. : 0.});
        problem.shape = &mapped.set(shape);
        problem.box = unit_box(problem.dim);
        add(problem, &map);
      }

      void
      add(const ShapeInCell &problem, const PolynomialMap *const map)
      {
        core.generate(problem, gauss_rule(4));
        const auto jacobian = [&](const Vector &x) {
          return map != nullptr ? map->at(x).second : Motion().rotation;
        };
        core.rule.inside.for_each_point([&](const Vector &x, const double weight) {
          inside += weight * determinant(jacobian(x));
        });
        core.rule.outside.for_each_point([&](const Vector &x, const double weight) {
          outside += weight * determinant(jacobian(x));
        });
        for (const SurfacePoint &point : core.rule.surface)
          {
            const double area = point.weight * norm(cofactors(jacobian(point.x)) * point.normal);
            surface += area;
            tagged_surface += point.tag == 1 ? area : 0;
          }
        unresolved +=
          2 * core.report.unresolved_volume * determinant(jacobian(center(problem.box)));
        certified = certified && core.report.certified;
        message = message.empty() ? core.report.message : message;
      }

      const Shape &shape;
      CellQuadrature core;
      MappedShape mapped;
    };

    /** Returns whether its rules are certified. */
    bool
    check_tree(const unsigned int seed)
    {
      Random random(seed);
      const unsigned int dim = seed % 8 == 0 ? 3 : 2;
      RandomTree source(random, dim);
      const Tree tree = source.draw();
      const Truth truth(source.lattice, tree);
      const auto kind = static_cast<CellKind>(random.below(4));
      const unsigned int n =
        dim == 3 ? 1 + random.below(2) : std::array{1, 2, 3, 4, 8}[random.below(5)];
      BOOST_TEST_INFO_SCOPE(
        "seed " << seed << ", " << dim << "D, cells of kind " << static_cast<int>(kind) << ", " << n
                << " a side" << (source.has_rounded_solid ? ", rounded: " : ": ") << tree.name);

      // The values are compared in the lattice's own unit.
      const double unit = source.motion.growth, volume = std::pow(unit, dim), area = volume / unit;
      const Shape &shape = *tree.model->shape();
      const MeshSums sums(shape, dim, source.motion.to, unit, kind, n);
      const bool is_flat = kind <= CellKind::simplices && !source.has_spheres;
      const double rounding = 1e-11 * (1 + norm(source.motion.to) / unit),
                   error = (is_flat ? rounding : 3e-5) + (source.has_rounded_solid ? 2e-5 : 0);
      // Where rounding keeps two solids from being trimmed to a closed surface, the report says so.
      const bool is_open =
        source.has_rounded_solid && sums.message.find("left a gap") != std::string::npos;
      BOOST_TEST(near(sums.inside / volume, truth.volume,
                      (is_open ? 1e-2 : error) + sums.unresolved / volume),
                 sums.message);
      BOOST_TEST(
        near((sums.inside + sums.outside) / volume, 1U << dim,
             (sums.unresolved == 0 && is_flat ? rounding : 1e-4) + sums.unresolved / volume));
      // Rounding parts flush faces, which makes true surfaces of them.
      if (source.has_rounded_solid)
        return sums.certified;
      if (sums.unresolved / volume < 1e-12)
        {
          BOOST_TEST(near(sums.surface / area, truth.surface, sums.certified ? 30 * error : 1e-2),
                     sums.message);
          BOOST_TEST(near(sums.tagged_surface / area, truth.tagged_surface,
                          sums.certified ? 30 * error : 1e-2),
                     sums.message);
        }
      if (kind == CellKind::boxes)
        {
          Run run(tree.model->shape(), padded(box_at(source.motion.to), unit, dim));
          run.options.max_boxes = 1000;
          run.go(1, 1);
          const TopologyData counts = box_topology(run.generator);
          BOOST_TEST((!counts.certified || counts.components.size() == truth.components.size()),
                     counts.components.size() << " components for " << truth.components.size());
        }
      return sums.certified;
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(trees)

  BOOST_AUTO_TEST_CASE(have_their_exact_values)
  {
    const unsigned int first = first_seed(), n = n_seeds(1000);
    unsigned int n_certified = 0;
    for (unsigned int seed = first; seed < first + n; ++seed)
      n_certified += check_tree(seed) ? 1 : 0;
    BOOST_TEST_MESSAGE(n << " trees, " << n_certified << " certified");
    // Declining everything would pass all other checks.
    BOOST_TEST((n < 100 || n_certified > 0.85 * n));
  }

  BOOST_AUTO_TEST_CASE(with_rare_contacts_have_them_too)
  {
    // Faces that are flush with the seams of a spline, and a normal that nearly follows an axis.
    for (const unsigned int seed : {3446, 5275, 12224, 30498, 34351, 43448, 80178, 84576})
      BOOST_TEST(check_tree(seed), "seed " << seed);
  }
  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
