// Recomputes the tables of T. Yang, A. Qarariyah, H. Kang and J. Deng, "Numerical integration over
// implicitly defined domains with topological guarantee", beside the published figures. Each
// entry is error / interior cells / boundary cells.
#include <isoquad/isoquad.h>

#include <deal.II/base/quadrature_lib.h>

#include "../common/program.h"

namespace examples
{
  using namespace dealii;
  using isoquad::Method;

  struct Domain
  {
    std::string name;
    const Function<2> &level_set;
    BoundingBox<2> box;
    /** The second integrand, and the exact integrals of both. */
    std::string integrand;
    std::array<double, 2> exact;
    std::vector<std::array<double, 3>> singular_points;
    /** For each integrand, at tolerances from 1e-1 down. */
    std::array<std::vector<const char *>, 2> published;
    /** Rows of L, Q and the adaptive method at like error, for the integrand 1. */
    std::vector<std::array<const char *, 3>> published_baselines;
  };

  struct Result
  {
    double error;
    std::size_t n_points;
    isoquad::Report report;

    std::string
    entry() const
    {
      std::array<char, 64> text{};
      std::snprintf(text.data(), text.size(), "%.2e / %zu / %zu", error, report.interior_cells,
                    report.boundary_cells);
      return text.data();
    }
  };

  /** The tolerance is absolute, as in the paper. */
  Result
  integrate(const Domain &domain,
            const unsigned int integrand,
            const Method method,
            const std::optional<double> tolerance,
            const std::optional<unsigned int> depth = {},
            const isoquad::Classification classification = isoquad::Classification::interval)
  {
    isoquad::AdditionalQGeneratorData data;
    data.method = method;
    data.depth = depth;
    data.classification = classification;
    data.max_boxes = 1'000'000;
    if (classification == isoquad::Classification::interval)
      data.singular_points = domain.singular_points;
    if (tolerance)
      data.tolerance = *tolerance / domain.box.volume();
    const isoquad::Expression<2> second(domain.integrand);
    const isoquad::Subdivision<2> subdivision(domain.level_set, domain.box,
                                              QGauss<1>(method == Method::high_order ? 4 : 2), data,
                                              1, integrand == 0 ? nullptr : &second);
    const auto integrals = subdivision.integrate();
    return {std::abs(integrals.integral - domain.exact[integrand]), integrals.n_points,
            subdivision.get_report()};
  }

  void
  print_tolerances(const Domain &domain, const unsigned int integrand)
  {
    std::printf("\n%s, F = %s\n%-18s %-26s %5s %8s   %s\n", domain.name.c_str(),
                integrand == 0 ? "1" : domain.integrand.c_str(), "tolerance", "isoquad", "Cr",
                "points", "published");
    const std::vector<const char *> &published = domain.published[integrand];
    for (unsigned int digits = 1; digits <= 8; ++digits)
      {
        const Result result =
          integrate(domain, integrand, Method::quadratic, std::pow(0.1, digits));
        std::printf("1e-%-15u %-26s %5.2f %8zu   %s\n", digits, result.entry().c_str(),
                    result.report.acceptance_ratio.value_or(1), result.n_points,
                    digits <= published.size() ? published[digits - 1] : "");
      }
    const Result best = integrate(domain, integrand, Method::high_order, 1e-12);
    std::printf("%-18s %-26s %5s %8zu\n", "1e-12, high order", best.entry().c_str(), "",
                best.n_points);
  }

  /** Each method is refined until its error stays within a third of the largest one in the
   * published row. */
  void
  print_baselines(const Domain &domain)
  {
    std::printf("\n%s, F = 1, at like error\n%-10s %-26s %-26s %s\n", domain.name.c_str(), "", "L",
                "Q", "adaptive");
    for (const auto &row : domain.published_baselines)
      {
        const double goal =
          1.33 * std::max({std::stod(row[0]), std::stod(row[1]), std::stod(row[2])});
        std::array<std::string, 3> entries;
        for (unsigned int column = 0; column < 3; ++column)
          {
            const auto at = [&](const unsigned int step) {
              return column < 2
                       ? integrate(domain, 0, column == 0 ? Method::linear : Method::quadratic, {},
                                   step)
                       : integrate(domain, 0, Method::quadratic, std::pow(0.1, 0.5 * step));
            };
            unsigned int step = 1;
            while (std::max({at(step).error, at(step + 1).error, at(step + 2).error}) > goal)
              ++step;
            entries[column] = at(step).entry();
          }
        std::printf("%-10s %-26s %-26s %s\n%-10s %-26s %-26s %s\n", "isoquad", entries[0].c_str(),
                    entries[1].c_str(), entries[2].c_str(), "published", row[0], row[1], row[2]);
      }
  }

  void
  print_tables()
  {
    const isoquad::Expression<2> annulus("(sqrt(x^2 + y^2) - 0.6)^2 - 0.04"),
      cardioid("(x^2 + y^2 + x)^2 - (x^2 + y^2)"), lemniscate("(x^2 + y^2)^2 - 0.98*(x^2 - y^2)");
    const auto spline = isoquad::Spline<2>::read(EXAMPLES_DIRECTORY "/paper/spline.json");
    const auto box = [](const Point<2> &lower, const Point<2> &upper) {
      return BoundingBox<2>(std::pair(lower, upper));
    };
    const std::string g = "x^3*y - x*y + 2.5", h = "x^3*y - x*y + 3";
    const double pi = numbers::PI;
    // clang-format off
    const std::vector<Domain> domains = {
      {"annulus", annulus, box({-1, -1}, {1, 1}), g, {0.48 * pi, 1.2 * pi}, {},
       {{{"2.31e-3 / 0 / 24, Cr 0.86", "1.10e-4 / 8 / 56, Cr 0.74", "1.17e-5 / 32 / 104, Cr 0.67",
          "5.18e-6 / 72 / 168, Cr 0.63", "3.83e-8 / 196 / 376, Cr 0.60", "5.81e-9 / 380 / 728, Cr 0.60"},
         {"5.78e-3 / 0 / 24", "2.75e-4 / 8 / 56", "2.89e-5 / 32 / 104",
          "4.25e-7 / 132 / 264", "2.73e-7 / 220 / 472", "3.32e-7 / 508 / 1048"}}}, {}},
      {"spline", spline, spline.domain(), g, {0.7726676405598518, 1.8209840438197453}, {},
       {{{"4.25e-4 / 38 / 52", "1.39e-4 / 78 / 98", "3.21e-6 / 126 / 168",
          "9.87e-7 / 258 / 337", "1.32e-6 / 462 / 669"},
         {"1.97e-3 / 54 / 74", "2.51e-5 / 108 / 132", "1.98e-6 / 181 / 235",
          "2.07e-6 / 337 / 456", "2.43e-6 / 573 / 871"}}},
       {{"2.74e-4 / 175 / 180", "6.34e-4 / 93 / 87", "1.39e-4 / 78 / 98"},
        {"2.41e-6 / 2962 / 2856", "2.09e-6 / 721 / 718", "3.21e-6 / 126 / 168"}}},
      {"cardioid (the paper gives no formula for its own)", cardioid, box({-2.5, -1.5}, {0.5, 1.5}),
       h, {1.5 * pi, 4.5 * pi}, {{0, 0, 0}},
       {{{"1.47e-2 / 12 / 22", "2.48e-4 / 40 / 50", "1.09e-4 / 80 / 72",
          "3.05e-6 / 192 / 182", "8.48e-8 / 404 / 380", "2.05e-8 / 916 / 754"},
         {"9.94e-3 / 22 / 32", "6.98e-4 / 56 / 60", "3.50e-5 / 110 / 126",
          "2.65e-6 / 302 / 264", "1.71e-7 / 642 / 570", "1.99e-8 / 1512 / 1164"}}}, {}},
      {"lemniscate", lemniscate, box({-1, -1}, {1, 1}), h, {0.98, 2.94}, {{0, 0, 0}}, {},
       {{"4.55e-5 / 840 / 860", "5.46e-5 / 76 / 104", "3.11e-5 / 20 / 92"},
        {"2.64e-6 / 3568 / 3460", "3.53e-6 / 184 / 216", "1.15e-6 / 52 / 180"}}}};
    // clang-format on
    for (const Domain &domain : domains)
      {
        print_tolerances(domain, 0);
        print_tolerances(domain, 1);
        if (!domain.published_baselines.empty())
          print_baselines(domain);
      }

    std::printf("\nSigns at corners in place of intervals, F = 1, tolerance 1e-5\n");
    for (const auto &[index, published] :
         {std::pair(0, "the whole area, 1.51"), {1, "2.4e-2"}, {3, "the whole area, 0.98"}})
      std::printf(
        "%-12s %-26s published: %s\n", domains[index].name.c_str(),
        integrate(domains[index], 0, Method::quadratic, 1e-5, {}, isoquad::Classification::corners)
          .entry()
          .c_str(),
        published);
  }
} // namespace examples

int
main()
{
  return examples::run(examples::print_tables);
}
