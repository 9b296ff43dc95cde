// The kernels of fixed degree, against mathematics and against the general proof and sweep.
#include "driver/cell_quadrature.h"
#include "region/mapped_shape.h"
#include "region/quadric_surface.h"
#include "support/core.h"

namespace tests
{
  namespace
  {
    /** The inside, the outside and the surface, each with the weight exp(x - y + z). */
    Vector
    weighted_sizes(const Rule &rule)
    {
      const auto density = [](const Vector &x) { return std::exp(x[0] - x[1] + x[2]); };
      Vector sums{};
      rule.inside.for_each_point(
        [&](const Vector &x, const double w) { sums[0] += w * density(x); });
      rule.outside.for_each_point(
        [&](const Vector &x, const double w) { sums[1] += w * density(x); });
      for (const SurfacePoint &point : rule.surface)
        sums[2] += point.weight * density(point.x);
      return sums;
    }

    /** By the divergence theorem this vanishes, for a product of factors that vanish on the faces
     * of the unit box or the unit simplex. */
    double
    divergence_defect(const Rule &rule, const ShapeInCell &problem)
    {
      const auto bubble = [&](const Vector &x) {
        Sample product = {1, {}};
        const auto multiply = [&](const double factor, const Vector &slopes) {
          product = {product.value * factor,
                     moved(moved({}, factor, product.gradient), product.value, slopes)};
        };
        for (unsigned int i = 0; i < problem.dim; ++i)
          {
            multiply(x[i], as_vector(i));
            if (!problem.is_simplex)
              multiply(1 - x[i], moved({}, -1, as_vector(i)));
          }
        if (problem.is_simplex)
          multiply(1 - x[0] - x[1] - x[2], {-1, -1, problem.dim == 3 ? -1. : 0.});
        return product;
      };
      Vector sum{};
      rule.inside.for_each_point(
        [&](const Vector &x, const double w) { sum = moved(sum, w, bubble(x).gradient); });
      for (const SurfacePoint &point : rule.surface)
        sum = moved(sum, -point.weight * bubble(point.x).value, point.normal);
      return norm(sum);
    }

    /** Returns whether the cell was plain. Rules for pictures never take the kernels. */
    bool
    check_cell(const ShapeInCell &problem)
    {
      const LineRule &line = gauss_rule(14);
      CellQuadrature core({});
      core.generate(problem, line);
      BOOST_TEST(core.report.certified);
      BOOST_TEST(divergence_defect(core.rule, problem) < 1e-11);

      const AdditionalQGeneratorData options;
      GridQuadrature grid;
      Cell cell(problem.box, problem.dim, problem.shape->region[0]);
      cell.simplex = problem.is_simplex ? &problem.simplex : nullptr;
      grid.start({&options, problem.shape, &line, nullptr, problem.dim});
      grid.add_cell(cell);
      grid.finish();
      Rule general;
      general.has_tensor_pieces = true;
      for (std::size_t leaf = 0; leaf < grid.leaves().size(); ++leaf)
        grid.append_rule(leaf, general);
      BOOST_TEST(norm(difference(weighted_sizes(core.rule), weighted_sizes(general))) < 1e-8);

      Workspace workspace;
      Rule plain;
      return PlainCell().append(problem, line, workspace, plain);
    }

    /** A plane through the unit simplex, with a wave on it. */
    std::function<double(const Vector &)>
    wavy_plane(Random &random)
    {
      const auto direction = [&] {
        return normalized({random.between(-1, 1), random.between(-1, 1), random.between(-1, 1)});
      };
      const Vector normal = direction(), wave = direction(),
                   point = {random.between(0, 0.5), random.between(0, 0.5), 0};
      return [=, height = random.scale(1e-3, 0.3), phase = random.between(0, 6)](const Vector &x) {
        return dot(normal, difference(x, point)) +
               height * (std::sin(phase + dot(wave, x)) - std::sin(phase));
      };
    }

    /** Whether an enclosure holds a surface's values and slopes at some points of the box. */
    bool
    holds_samples(const Enclosure &enclosure,
                  const Surface &surface,
                  const Box &box,
                  Workspace &workspace)
    {
      bool holds = true;
      for (unsigned int index = 0; index < 24; ++index)
        {
          const Vector x = index < 8 ? corner(box, index) : sample_point(box, index);
          const Vector gradient = surface.sample(x, workspace).gradient;
          holds = holds && enclosure.value.contains(surface.precise_value(x, workspace));
          for (unsigned int i = 0; i < n_axes; ++i)
            holds =
              holds && (box[i].width() == 0 ||
                        std::abs(gradient[i] - enclosure.gradient[i].center()) <=
                          0.5 * enclosure.gradient[i].width() + 16 * epsilon * norm(gradient));
        }
      return holds;
    }

    Box
    part_of_unit_box(Random &random, const unsigned int dim)
    {
      Box box = unit_box(dim);
      for (unsigned int i = 0; i < dim && random.below(5) > 0; ++i)
        {
          const double width = random.scale(1e-4, 1), start = random.between(0, 1 - width);
          box[i] = {start, start + width};
        }
      return box;
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(kernels)

  BOOST_AUTO_TEST_CASE(polynomials_on_boxes)
  {
    unsigned int n_plain = 0;
    for (unsigned int seed = 0; seed < n_seeds(160); ++seed)
      {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        Random random(seed);
        ShapeInCell problem;
        problem.dim = 2 + seed % 2;
        problem.box = unit_box(problem.dim);
        const auto [shape, surface] = make_single_shape<PolynomialSurface>();
        Bernstein &polynomial = surface->polynomial;
        polynomial.degrees = equal_degrees(problem.dim, 1 + seed / 2 % max_small_degree);
        const auto f = wavy_plane(random);
        const double scale =
          seed % 5 == 0 ? random.scale(1e-150, 1e150) * std::pow(1e100, random.sign()) : 1;
        for (std::size_t index = 0; index < n_coefficients(polynomial.degrees); ++index)
          polynomial.coefficients.push_back(scale * f(lobatto_point(polynomial.degrees, index)));
        interpolate_at_lobatto_points(polynomial);
        surface->set_patch(problem.box);
        surface->update();
        shape->region[0].negated = seed % 3 == 0;
        problem.shape = shape.get();
        n_plain += check_cell(problem) ? 1 : 0;
      }
    BOOST_TEST(2 * n_plain > n_seeds(160));
  }

  BOOST_AUTO_TEST_CASE(quadrics_on_boxes_and_simplices)
  {
    unsigned int n_plain = 0;
    for (unsigned int seed = 0; seed < n_seeds(160); ++seed)
      {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        Random random(seed);
        ShapeInCell problem;
        problem.dim = 2 + seed % 2;
        problem.box = unit_box(problem.dim);
        problem.is_simplex = seed % 8 > 1;
        problem.simplex = unit_simplex(problem.dim);
        const unsigned int degree = seed % 5 == 0 ? 1 : 2;
        const auto f = wavy_plane(random);
        std::vector<double> values;
        for (const Vector &node : QuadricSurface::nodes(problem.dim, degree))
          values.push_back(f(node));
        const auto [shape, surface] = make_single_shape<QuadricSurface>();
        surface->interpolate(problem.dim, degree, values.data());
        shape->region[0].negated = seed % 3 == 0;
        problem.shape = shape.get();
        n_plain += check_cell(problem) ? 1 : 0;
      }
    BOOST_TEST(2 * n_plain > n_seeds(160));
  }

  BOOST_AUTO_TEST_CASE(a_boundary_at_a_corner_or_in_a_face_is_not_plain)
  {
    for (const char *const formula : {"x + y + z - 1", "z - 1e-17", "z - 1e-9*(x - 0.5)",
                                      "(x - 0.5)^2 + (y - 0.5)^2 + (z + 3)^2 - 9.001"})
      {
        const std::shared_ptr<const Shape> shape = make_shape(parse_formula(formula, 3));
        ShapeInCell problem;
        std::tie(problem.shape, problem.dim, problem.box) = std::tuple(shape.get(), 3, unit_box(3));
        BOOST_TEST(!check_cell(problem), formula);
      }
  }

  BOOST_AUTO_TEST_CASE(formulas_that_are_quadrics_are_enclosed)
  {
    Workspace workspace;
    for (unsigned int seed = 0; seed < n_seeds(300); ++seed)
      {
        Random random(seed);
        std::string formula = text(-random.scale(1e-3, 10));
        for (const std::string axis : {"x", "y", "z"})
          formula += "+" + text(random.sign() * random.scale(0.1, 10)) + "*(" + axis + "/3 -" +
                     text(random.between(-1, 1)) + (seed % 3 == 0 ? "+ 0.3*y" : "") + ")" +
                     (random.below(4) > 0 ? "^2" : "");
        const std::unique_ptr<const Surface> surface = make_function(parse_formula(formula, 3));
        const Box box = part_of_unit_box(random, 3);
        BOOST_TEST(holds_samples(surface->enclose(box, workspace), *surface, box, workspace),
                   formula);
        if (const Quadric *const quadric = surface->polynomial_on(box, workspace).quadric)
          BOOST_TEST(holds_samples({quadric->range(box), quadric->slopes_on(box), 0}, *surface, box,
                                   workspace),
                     formula);
      }
  }

  BOOST_AUTO_TEST_CASE(surfaces_through_curved_maps_are_enclosed)
  {
    const std::array<std::string, 6> formulas = {
      "x^2 + 2*y^2 + z^2 + x*y",   "sin(3*x)*cos(2*y) + sin(4*z)", "sqrt(x^2 + y^2) + z*x",
      "exp(x*y) - log(2 + z + x)", "atan(x/y) + tanh(z - y)",      "x^2.5 + erfc(y)/(1 + z^2)"};
    Workspace workspace;
    for (unsigned int seed = 0; seed < n_seeds(216); ++seed)
      {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        Random random(seed);
        const unsigned int dim = 2 + seed / 6 % 2, degree = 2 + seed / 12 % 3;
        const double size = random.scale(0.01, 0.4), bend = random.between(0.2, 1);
        PolynomialMap map;
        map.interpolate(dim, degree, [&](const std::size_t index) {
          const Vector t = lobatto_point(equal_degrees(dim, degree), index);
          const double radius = 1 / bend + t[0];
          return moved({0.8, 0.7, 0}, size,
                       {radius * std::cos(bend * t[1]) - 1 / bend, radius * std::sin(bend * t[1]),
                        t[2] * (1 + 0.2 * t[0])});
        });
        const std::string &formula = formulas[seed % formulas.size()];
        const double level =
          evaluate(parse_formula(formula, 3), map.at(center(unit_box(dim))).first, 0);
        const std::unique_ptr<const Surface> real =
          make_function(parse_formula(formula + "-" + text(level), 3));
        MappedShape owner;
        owner.set_map(map);
        const MappedSurface surface(*real, owner);
        for (unsigned int n = 0; n < 6; ++n)
          {
            Box box = part_of_unit_box(random, dim);
            BOOST_TEST(holds_samples(surface.enclose(box, workspace), surface, box, workspace));
            box[n % dim] = exactly(n < 3 ? box[n % dim].lo : 1);
            BOOST_TEST(holds_samples(surface.enclose_on_face(box, n % dim, workspace), surface, box,
                                     workspace));
          }
      }
  }

  BOOST_AUTO_TEST_CASE(a_ball_within_one_cell_takes_few_points)
  {
    for (const double radius : {0.3, 0.37, 0.45})
      {
        const std::shared_ptr<const Shape> shape = make_shape(
          parse_formula("(x - 0.5)^2 + (y - 0.52)^2 + (z - 0.49)^2 -" + text(radius * radius), 3));
        ShapeInCell problem;
        std::tie(problem.shape, problem.dim, problem.box) = std::tuple(shape.get(), 3, unit_box(3));
        CellQuadrature core({});
        core.generate(problem, gauss_rule(3));
        double volume = 0;
        core.rule.inside.for_each_point(
          [&](const Vector &, const double weight) { volume += weight; });
        BOOST_TEST(near(volume / std::pow(radius, 3), 4 * pi / 3, 4e-4));
        BOOST_TEST(core.rule.inside.size() < 5000);
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
