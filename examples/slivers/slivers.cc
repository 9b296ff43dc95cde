// The condition number of Poisson's equation on a square that reaches a sliver into a ring of
// cells, with each stabilization and with none. It prints a table, and plots it in slivers.svg.

#include <deal.II/fe/fe_q.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/sparse_matrix.h>

#include "../common/cache.h"
#include "../common/program.h"

namespace examples
{
  /** For degree 2, over the free unknowns. */
  double
  condition_number(const double sliver, const Stabilization stabilization)
  {
    Triangulation<2> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, 8, -1, 1);
    const double end = 0.5 + 0.25 * sliver;
    const auto square = isoquad::shapes::box<2>({-end, -end}, {end, end});
    const auto cache = make_cache(mesh, square, 3);
    const isoquad::Space<2> space(mesh, FE_Q<2>(2), cache);
    const isoquad::Assembler<2> assembler(space, stabilization);
    isoquad::Equation<2> equation;
    equation.diffusion = 1;
    equation.dirichlet_tags = {0};
    const auto form = isoquad::make_form(space, equation);
    SparsityPattern pattern;
    assembler.make_sparsity_pattern(form, pattern);
    SparseMatrix<double> matrix(pattern);
    Vector<double> rhs(matrix.m());
    assembler.assemble(form, matrix, rhs);

    std::vector<types::global_dof_index> free;
    for (types::global_dof_index i = 0; i < matrix.m(); ++i)
      if (!assembler.get_constraints().is_constrained(i))
        free.push_back(i);
    LAPACKFullMatrix<double> dense(free.size());
    for (std::size_t i = 0; i < free.size(); ++i)
      for (std::size_t j = 0; j < free.size(); ++j)
        dense(i, j) = matrix.el(free[i], free[j]);
    dense.compute_svd();
    return dense.singular_value(0) / dense.singular_value(free.size() - 1);
  }

  constexpr std::array<const char *, 3> stabilization_names = {"ghost penalty", "aggregation",
                                                               "none"};

  /** Row k is for a sliver of 10^-(k + 1). Doubles tell no number beyond 1e16, so the plot ends
   * there. */
  void
  plot(std::ostream &svg, const std::vector<std::array<double, 3>> &rows)
  {
    const auto x = [](const double k) { return 70 + 36 * k; };
    const auto y = [](const double number) { return 250 - 14 * std::min(std::log10(number), 16.); };
    const auto label = [&](const double left, const double top, const char *const anchor,
                           const std::string &text, const char *const colour = "black") {
      svg << "<text x='" << left << "' y='" << top << "' text-anchor='" << anchor << "' fill='"
          << colour << "'>" << text << "</text>\n";
    };
    svg << "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 580 300' font-family='sans-serif' "
           "font-size='13'>\n<rect width='580' height='300' fill='white'/>\n";
    for (int power = 0; power <= 16; power += 4)
      {
        svg << "<path d='M70 " << y(std::pow(10, power)) << "h396' stroke='#ccc'/>\n";
        label(62, y(std::pow(10, power)) + 4, "end", "1e" + std::to_string(power));
      }
    for (int k = 1; k < 12; k += 2)
      label(x(k), 268, "middle", "1e-" + std::to_string(k + 1));
    label(268, 290, "middle", "the sliver, as a share of a cell");
    label(10, 14, "start", "condition number");
    constexpr std::array<const char *, 3> colours = {"#1f5fa8", "#2a7f3f", "#c0392b"};
    for (unsigned int kind = 0; kind < 3; ++kind)
      {
        svg << "<polyline fill='none' stroke-width='2' stroke='" << colours[kind] << "' points='";
        for (unsigned int k = 0; k < rows.size(); ++k)
          svg << x(k) << ',' << y(rows[k][kind]) << ' ';
        svg << "'/>\n";
        label(474, y(rows.back()[kind]) + (kind == 1 ? 9 : 0), "start", stabilization_names[kind],
              colours[kind]);
      }
    svg << "</svg>\n";
  }
} // namespace examples

int
main()
{
  return examples::run([] {
    std::printf("8 cells a side\n%8s", "sliver");
    for (const char *const name : examples::stabilization_names)
      std::printf(" %14s", name);
    std::vector<std::array<double, 3>> rows(12);
    for (unsigned int k = 0; k < rows.size(); ++k)
      {
        const double sliver = std::pow(0.1, k + 1);
        std::printf("\n%8.0e", sliver);
        for (unsigned int kind = 0; kind < 3; ++kind)
          std::printf(" %14.2e", rows[k][kind] = std::min(
                                   1e99, examples::condition_number(
                                           sliver, static_cast<examples::Stabilization>(kind))));
      }
    examples::write_file("slivers.svg", [&](std::ostream &svg) { examples::plot(svg, rows); });
    std::printf("\nWrote slivers.svg\n");
  });
}
