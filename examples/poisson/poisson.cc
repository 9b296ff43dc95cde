// Poisson's equation on a domain that a formula cuts out of a box. A parameter file sets the
// problem; `poisson --help` lists its entries. The discretization is in ../common/cut_laplace.cc.
#include <deal.II/grid/grid_generator.h>

#include "../common/poisson_solution.h"
#include "parameters.h"

namespace examples
{
  template <int dim>
  isoquad::Expression<dim>
  read_formula(const std::string &entry, const std::string &text)
  {
    try
      {
        return isoquad::Expression<dim>(text.empty() ? "0" : text, {}, dim == 2 ? "x,y" : "x,y,z");
      }
    catch (const isoquad::InputError &error)
      {
        throw std::runtime_error("'" + entry + "': " + error.what());
      }
  }

  /** Data that the file leaves out comes from the exact solution, which defaults to 0. */
  template <int dim>
  Equation<dim>
  make_equation(const Parameters &parameters, const isoquad::LevelSet<dim> &exact)
  {
    const auto source = read_formula<dim>("Right-hand side", parameters.source);
    const auto dirichlet = read_formula<dim>("Dirichlet data", parameters.dirichlet);
    const auto neumann = read_formula<dim>("Neumann data", parameters.neumann);
    const std::vector<unsigned int> &tags = parameters.neumann_tags;
    return {[&, source](const Point<dim> &x) {
              return parameters.source.empty() ? -exact.laplacian(x) : source.value(x);
            },
            [&, dirichlet](const Point<dim> &x) {
              return parameters.dirichlet.empty() ? exact.value(x) : dirichlet.value(x);
            },
            [&, neumann](const Point<dim> &x, const Tensor<1, dim> &normal) {
              return parameters.neumann.empty() ? normal * exact.gradient(x) : neumann.value(x);
            },
            [&](const types::boundary_id tag) {
              return std::find(tags.begin(), tags.end(), tag) == tags.end();
            }};
  }

  template <int dim>
  void
  make_mesh(const Parameters &parameters, const unsigned int cells, Triangulation<dim> &mesh)
  {
    Point<dim> lower, upper;
    for (unsigned int d = 0; d < dim; ++d)
      {
        lower[d] = parameters.lower[d];
        upper[d] = parameters.upper[d];
      }
    if (parameters.simplices)
      GridGenerator::subdivided_hyper_rectangle_with_simplices(
        mesh, std::vector<unsigned int>(dim, cells), lower, upper);
    else
      GridGenerator::subdivided_hyper_rectangle(mesh, std::vector<unsigned int>(dim, cells), lower,
                                                upper);
  }

  template <int dim>
  void
  check_dirichlet_part(const Triangulation<dim> &mesh,
                       Domain<dim> &domain,
                       const Equation<dim> &equation)
  {
    for (const auto &cell : mesh.active_cell_iterators())
      if (domain.location(cell) == LocationToLevelSet::intersected)
        if (const auto &tags = domain.rules(cell).surface_tags;
            std::any_of(tags.begin(), tags.end(), equation.is_dirichlet))
          return;
    throw std::runtime_error("The box holds no boundary with Dirichlet data, so the solution is "
                             "not unique. Check 'Level set' and 'Neumann tags'.");
  }

  template <int dim>
  void
  solve(const Parameters &parameters)
  {
    const auto level_set = read_formula<dim>("Level set", parameters.level_set);
    const auto exact = read_formula<dim>("Exact solution", parameters.exact);
    const Equation<dim> equation = make_equation<dim>(parameters, exact);
    const bool has_exact = !parameters.exact.empty();
    for (const unsigned int degree : parameters.degrees)
      {
        RateTable table("Degree " + std::to_string(degree) + " where " + parameters.level_set +
                          " < 0",
                        has_exact ? "L2 error" : "integral");
        for (unsigned int level = 0; level <= parameters.refinements; ++level)
          {
            Triangulation<dim> mesh;
            make_mesh(parameters, parameters.cells << level, mesh);
            LevelSetDomain<dim> domain(mesh, level_set, degree + 2);
            if (!domain.cache.get_report().certified)
              std::cerr << "Note: " << domain.cache.get_report().message << '\n';
            check_dirichlet_part(mesh, domain, equation);
            PoissonSolution<dim> u(mesh, domain, degree, equation);
            table.add(parameters.cells << level, u.solution.size(),
                      has_exact
                        ? u.l2_distance(exact)
                        : u.integrate([](const Point<dim> &, const double value) { return value; }),
                      has_exact);
            if (level == parameters.refinements && degree == parameters.degrees.back() &&
                !parameters.output.empty())
              {
                u.write_vtu(parameters.output, level_set);
                std::cout << "\nWrote " << parameters.output << std::endl;
              }
          }
      }
  }
} // namespace examples

int
main(int argc, char **argv)
{
  return examples::run([&] {
    examples::Parameters parameters;
    if (argc > 2 || (argc == 2 && std::string(argv[1]) == "--help"))
      {
        std::cout << "# Usage: poisson [FILE.prm]\n";
        parameters.describe();
        if (argc > 2)
          throw std::runtime_error("Give one parameter file.");
        return;
      }
    parameters.read(argc == 2 ? argv[1] : EXAMPLES_DIRECTORY "/poisson/annulus.prm");
    parameters.lower.size() == 2 ? examples::solve<2>(parameters) : examples::solve<3>(parameters);
  });
}
