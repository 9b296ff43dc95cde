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
      , values{{{FE_Q<2>(degree), update_values | update_gradients},
                {FE_Q<2>(degree), update_values | update_gradients}}}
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

      isoquad::Assembler<2>::Form form;
      form.pieces = [this](auto &&...terms) { add_volume_terms(terms...); };
      form.interfaces = [this](const auto &face, auto &matrix, auto &) {
        add_interface_terms(face, matrix);
      };
      form.stiffness.assign(conductivity.begin(), conductivity.end());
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

    void
    add_volume_terms(const isoquad::SpacePiece<2> &piece,
                     FullMatrix<double> &matrix,
                     Vector<double> &rhs)
    {
      isoquad::PointValues<2> &own = values[0];
      own.reinit(piece.cell, piece.inside);
      own.add_laplace_matrix(matrix, conductivity[piece.material]);
      own.add_rhs(rhs, own.at_points([&](const auto q) {
        return -potential.laplacian(own.quadrature_point(q));
      }));
    }

    /** Weighting each side's flux by the other's conductivity makes it robust for any contrast. */
    void
    add_interface_terms(const isoquad::SpaceFace<2> &face, FullMatrix<double> &matrix)
    {
      const double a = conductivity[face.piece->material],
                   b = conductivity[face.neighbor->material], reduced = a * b / (a + b),
                   penalty = reduced * space->nitsche_penalty(*face.piece);
      values[0].reinit(face.piece->cell, face.quadrature);
      values[1].reinit(face.neighbor->cell, face.neighbor_quadrature);
      const unsigned int n = values[0].dofs_per_cell;
      std::vector<double> jump(matrix.m()), flux(matrix.m());
      for (const unsigned int q : values[0].quadrature_point_indices())
        {
          for (unsigned int i = 0; i < 2 * n; ++i)
            {
              jump[i] = (i < n ? 1 : -1) * values[i / n].shape_value(i % n, q);
              flux[i] = reduced * values[i / n].shape_grad(i % n, q) * values[0].normal_vector(q);
            }
          for (unsigned int i = 0; i < 2 * n; ++i)
            for (unsigned int j = 0; j < 2 * n; ++j)
              matrix(i, j) +=
                (penalty * jump[i] * jump[j] - flux[i] * jump[j] - jump[i] * flux[j]) *
                values[0].JxW(q);
        }
    }

    const std::string first_disc = "((x + 0.23)^2 + y^2 - 0.3)",
                      second_disc = "((x - 0.31)^2 + (y - 0.1)^2 - 0.27)";
    /** k times the exact solution. It vanishes on all interfaces, so u and its flux are continuous.
     */
    const isoquad::Expression<2> potential{first_disc + "*" + second_disc + "*cos(2*x + y)"};
    Triangulation<2> mesh;
    isoquad::MaterialCache<2> materials;
    std::optional<isoquad::Space<2>> space;
    /** For the two sides of an interface. */
    std::array<isoquad::PointValues<2>, 2> values;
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
