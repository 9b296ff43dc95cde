// Three materials: -div(k grad u) = f, with k = 1 in a disc, k = 100 in what it leaves of a second
// disc, and k = 10 around them. Each material has unknowns of its own. Nitsche's method couples
// them on the interfaces, which meet in two points.

#include <deal.II/fe/fe_q.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include "../common/cache.h"
#include "../common/program.h"

namespace examples
{
  constexpr std::array<double, 3> conductivity = {1, 100, 10};

  class ThreeMaterials
  {
  public:
    ThreeMaterials(const unsigned int cells, const unsigned int degree)
      : materials(mesh,
                  {isoquad::Expression<2>(first_disc), isoquad::Expression<2>(second_disc)},
                  QGauss<1>(degree + 2))
    {
      GridGenerator::subdivided_hyper_cube(mesh, cells, -1, 1);
      materials.refresh();
      space.emplace(mesh, FE_Q<2>(degree), materials);
    }

    /** Returns the number of free unknowns. */
    std::size_t
    solve()
    {
      AffineConstraints<double> constraints = space->make_constraints();
      isoquad::interpolate_boundary_values(
        *space, 0,
        ScalarFunctionFromFunctionObject<2>([this](const Point<2> &x) { return exact(x, 2); }),
        constraints);
      const isoquad::Assembler<2> assembler(*space, std::move(constraints));

      isoquad::Equation<2> equation;
      equation.diffusion = [](const Point<2> &, const unsigned int material) {
        return conductivity[material];
      };
      const auto form = isoquad::make_form(
        *space, equation,
        {[this](const Point<2> &x, unsigned int) { return -potential.laplacian(x); }});
      SparsityPattern pattern;
      assembler.make_sparsity_pattern(form, pattern);
      SparseMatrix<double> matrix(pattern);
      solution.reinit(space->n_dofs());
      assembler.assemble(form, matrix, solution);
      SparseDirectUMFPACK().solve(matrix, solution);
      assembler.get_constraints().distribute(solution);
      return space->n_dofs() - assembler.get_constraints().n_constraints();
    }

    double
    l2_error() const
    {
      return std::sqrt(isoquad::integrate(*space, solution, [this](const auto &at) {
        return std::pow(at.values[0] - exact(at.x, at.piece->material), 2);
      }));
    }

    void
    write_vtu(const std::string &path) const
    {
      isoquad::DataOut<2> out(*space);
      out.add_solution(solution, "solution");
      out.build_patches();
      write_file(path, [&](std::ostream &file) { out.write_vtu(file); });
    }

  private:
    double
    exact(const Point<2> &x, const unsigned int material) const
    {
      return potential.value(x) / conductivity[material];
    }

    const std::string first_disc = "((x + 0.23)^2 + y^2 - 0.3)",
                      second_disc = "((x - 0.31)^2 + (y - 0.1)^2 - 0.27)";
    /** k times the exact solution. It vanishes on all interfaces, so u and its flux are continuous.
     */
    const isoquad::Expression<2> potential{first_disc + "*" + second_disc + "*cos(2*x + y)"};
    Triangulation<2> mesh;
    isoquad::MaterialCache<2> materials;
    std::optional<isoquad::Space<2>> space;
    Vector<double> solution;
  };
} // namespace examples

int
main()
{
  return examples::run([] {
    for (const unsigned int degree : {1, 2})
      {
        examples::RateTable table("Degree " + std::to_string(degree));
        for (const unsigned int cells : {16, 32, 64})
          {
            examples::ThreeMaterials problem(cells, degree);
            const std::size_t unknowns = problem.solve();
            table.add(cells, unknowns, problem.l2_error());
            if (degree == 2 && cells == 32)
              problem.write_vtu("interface.vtu");
          }
      }
    std::printf("\nWrote interface.vtu\n");
  });
}
