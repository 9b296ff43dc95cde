// What every rule must satisfy, on random shapes.
#include "driver/cell_quadrature.h"
#include "support/core.h"

namespace tests
{
  namespace
  {
    std::string
    blob(Random &random, const unsigned int dim)
    {
      std::string formula =
        text(-random.between(0.1, 0.3)) + "+0.03*sin(" + text(random.between(1, 6)) + "*x)";
      for (unsigned int i = 0; i < dim; ++i)
        formula += "+" + text(random.between(0.8, 2)) + "*(" + "xyz"[i] + "-" +
                   text(random.between(-0.2, 0.2)) + ")^2";
      return formula;
    }

    /** Calls `visit(box, rule)` with the rules of each cell of a grid on [-1, 1]^dim. */
    void
    on_grid(const std::string &formula,
            const unsigned int dim,
            const unsigned int cells,
            const unsigned int order,

            const std::function<void(const Box &, const Rule &)> &visit)
    {
      const std::shared_ptr<const Shape> shape = make_shape(parse_formula(formula, dim));
      CellQuadrature generator({});
      ShapeInCell problem;
      problem.shape = shape.get();
      problem.dim = dim;
      for (unsigned int index = 0; index < std::pow(cells, dim); ++index)
        {
          for (unsigned int i = 0, rest = index; i < dim; ++i, rest /= cells)
            problem.box[i] = {2. * (rest % cells) / cells - 1, 2. * (rest % cells + 1) / cells - 1};
          generator.generate(problem, gauss_rule(order));
          BOOST_REQUIRE(generator.report.certified);
          visit(problem.box, generator.rule);
        }
    }

    void
    check_shape(const std::string &formula, const unsigned int dim, const unsigned int cells)
    {
      const Formula steps = parse_formula(formula, dim);
      bool is_sound = true;
      double divergence = 0, flux = 0;
      on_grid(formula, dim, cells, dim == 3 ? 7 : 12, [&](const Box &box, const Rule &rule) {
        CompensatedSum volume;
        for (const bool inside : {true, false})
          (inside ? rule.inside : rule.outside)
            .for_each_point([&](const Vector &x, const double weight) {
              is_sound = is_sound && weight > 0 &&
                         (inside ? 1 : -1) * evaluate(steps, x, 0) < 1e-14 &&
                         box[0].contains(x[0]) && box[dim - 1].contains(x[dim - 1]);
              volume += weight;
              divergence += inside ? weight * (2 + x[dim - 1]) * std::exp(x[0]) : 0;
            });
        for (const SurfacePoint &point : rule.surface)
          {
            is_sound = is_sound && point.weight > 0 &&
                       std::abs(evaluate(steps, point.x, 0)) < 1e-14 &&
                       std::abs(norm(point.normal) - 1) < 1e-15;
            flux += point.weight * point.normal[0] * (2 + point.x[dim - 1] - (dim == 1 ? 1 : 0)) *
                    std::exp(point.x[0]);
          }
        BOOST_TEST(near(volume.value() / measure(box, first_axes(dim)), 1, 1e-13));
      });
      BOOST_TEST(is_sound);
      BOOST_TEST(near(flux, divergence, dim == 3 ? 1e-6 : 1e-9));
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(properties)

  BOOST_AUTO_TEST_CASE(weights_regions_and_the_divergence_theorem)
  {
    for (unsigned int seed = 0; seed < n_seeds(54); ++seed)
      {
        Random random(seed);
        const unsigned int dim = 1 + seed % 3;
        const std::string first = blob(random, dim), second = blob(random, dim);
        std::ostringstream united, cut_out;
        united << "min(" << first << ',' << second << ')';
        cut_out << "max(" << first << ",-0.05-(" << second << "))";
        const std::string formula = std::array{first, united.str(), cut_out.str()}[seed / 3 % 3];
        BOOST_TEST_INFO_SCOPE(formula);
        check_shape(formula, dim, 1 + random.below(dim == 3 ? 9 : 20));
      }
  }

  BOOST_AUTO_TEST_CASE(errors_fall_as_h_to_the_2n)
  {
    for (const unsigned int dim : {2, 3})
      for (const unsigned int n : {1, 2, 3})
        {
          // Errors of cells cancel by chance, so several radii are taken together.
          std::array<std::array<double, 2>, 2> errors{};
          for (const double r : {0.71, 0.77, 0.83})
            for (unsigned int fine = 0; fine < 2; ++fine)
              {
                CompensatedSum volume, surface;
                on_grid(std::string("(x - 0.01)^2 + (y - 0.03)^2") +
                          (dim == 3 ? "+ (z + 0.02)^2 -" : "-") + text(r * r),
                        dim, (dim == 2 ? 16 : 10) << (2 * fine), n,
                        [&](const Box &, const Rule &rule) {
                          rule.inside.for_each_middle(
                            [&](const Vector &, const double weight) { volume += weight; });
                          for (const SurfacePoint &point : rule.surface)
                            surface += point.weight;
                        });
                const double ball = dim == 2 ? pi * r * r : 4 * pi * r * r * r / 3;
                errors[fine][0] += std::abs(volume.value() - ball);
                errors[fine][1] += std::abs(surface.value() - dim * ball / r);
              }
          for (unsigned int which = 0; which < 2; ++which)
            BOOST_TEST(std::log2(errors[0][which] / errors[1][which]) / 2 > 2 * n - 0.5,
                       dim << "D, " << n << " points: errors " << errors[0][which] << ", "
                           << errors[1][which]);
        }
  }

  BOOST_AUTO_TEST_CASE(high_orders)
  {
    for (const unsigned int order : {20, 64})
      BOOST_TEST(
        near(Run("x^2 + y^2 - 0.49", cube(2, -1, 1)).go(1, order).surface, 1.4 * pi, 1e-14));
  }

  BOOST_AUTO_TEST_CASE(tags_follow_the_branches)
  {

    std::map<Tag, double> lengths;
    on_grid("max(tag(x^2 + y^2 - 0.49, 1), tag(max(y, tag(0.04 - x^2 - (y + 0.3)^2, 3)), 2))", 2,
            16, 8, [&](const Box &, const Rule &rule) {
              for (const SurfacePoint &point : rule.surface)
                lengths[point.tag] += point.weight;
            });
    BOOST_TEST(lengths.size() == 3);
    BOOST_TEST(near(lengths[1], 0.7 * pi, 1e-9));
    BOOST_TEST(near(lengths[2], 1.4, 1e-9));
    BOOST_TEST(near(lengths[3], 0.4 * pi, 1e-7));
  }

  BOOST_AUTO_TEST_CASE(a_boundary_near_a_face_counts_once)
  {
    for (const double offset : {0., 1e-16, -1e-16, 1e-15, -3e-15, 1e-12, -1e-9})
      for (const char *const tilt : {"0", "1e-17", "1e-15", "1e-11"})
        {
          double area = 0;
          on_grid("z - 0.5 + " + text(offset) + "+" + tilt + "*(x + 2*y)", 3, 4, 2,
                  [&](const Box &, const Rule &rule) {
                    for (const SurfacePoint &point : rule.surface)
                      area += point.weight;
                  });
          BOOST_TEST(near(area, 4, 1e-9), "offset " << offset << ", tilt " << tilt);
        }
  }

  BOOST_AUTO_TEST_CASE(narrow_integrands_are_not_stepped_over)
  {
    Run run("x^2 + y^2 - 0.81", cube(2, -1, 1));
    run.set_integrand("exp(-((x - 0.31)^2 + (y - 0.17)^2)/1e-6)");
    BOOST_TEST(near(run.go(1, 4, 1e-14).integral, 1e-6 * pi, 1e-14));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace tests
