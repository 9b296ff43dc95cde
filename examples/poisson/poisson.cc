// Poisson's equation on a domain that a formula or a solid cuts out of a box. A parameter file sets
// the problem; `poisson --help` lists its entries. The solver is in
// ../common/poisson_solution.cc.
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
  PoissonProblem<dim>
  make_problem(const Parameters &parameters, const isoquad::LevelSet<dim> &exact)
  {
    const auto source = read_formula<dim>("Right-hand side", parameters.source);
    const auto dirichlet = read_formula<dim>("Dirichlet data", parameters.dirichlet);
    const auto neumann = read_formula<dim>("Neumann data", parameters.neumann);
    const std::vector<unsigned int> &tags = parameters.neumann_tags;
    return {{[&, source](const Point<dim> &x, unsigned int) {
               return parameters.source.empty() ? -exact.laplacian(x) : source.value(x);
             },
             [&, dirichlet](const auto &at, unsigned int) {
               return parameters.dirichlet.empty() ? exact.value(at.x) : dirichlet.value(at.x);
             },
             [&, neumann](const auto &at, unsigned int) {
               return parameters.neumann.empty() ? at.normal * exact.gradient(at.x)
                                                 : neumann.value(at.x);
             }},
            [&](const types::boundary_id tag) {
              return std::find(tags.begin(), tags.end(), tag) == tags.end();
            }};
  }

  /** The domain, and the box with the cells that it has along each axis at first. */
  template <int dim>
  struct Geometry
  {
    explicit Geometry(const Parameters &parameters)
      : level_set(read_formula<dim>("Level set", parameters.level_set))
      , cells(dim, parameters.cells)
    {
      for (unsigned int d = 0; d < parameters.lower.size(); ++d)
        {
          lower[d] = parameters.lower[d];
          upper[d] = parameters.upper[d];
        }
      if (parameters.solid.empty())
        return;
      isoquad::SolidOptions<dim> options;
      options.group_tags = parameters.solid_tags;
      isoquad::SolidSummary<dim> summary;
      const auto solid = isoquad::read_solid<dim>(parameters.solid, options, &summary);
      level_set = parameters.level_set.empty() ? solid : isoquad::intersect(solid, level_set);
      if (!summary.repairs.empty())
        std::cerr << "Note: the solid was mended. " << summary.repairs << '\n';
      if (parameters.lower.empty())
        surround(summary.bounding_box, parameters.cells);
    }

    /** With cubic cells, of which `n` lie along the longest side. */
    void
    surround(const BoundingBox<dim> &box, const unsigned int n)
    {
      double h = 0;
      for (unsigned int d = 0; d < dim; ++d)
        h = std::max(h, 1.01 * box.side_length(d) / n);
      for (unsigned int d = 0; d < dim; ++d)
        {
          cells[d] = static_cast<unsigned int>(std::ceil(1.005 * box.side_length(d) / h));
          lower[d] = box.center()[d] - 0.5 * cells[d] * h;
          upper[d] = box.center()[d] + 0.5 * cells[d] * h;
        }
    }

    void
    make_mesh(const unsigned int level, const bool simplices, Triangulation<dim> &mesh) const
    {
      std::vector<unsigned int> finer = cells;
      for (unsigned int &n : finer)
        n <<= level;
      if (simplices)
        GridGenerator::subdivided_hyper_rectangle_with_simplices(mesh, finer, lower, upper);
      else
        GridGenerator::subdivided_hyper_rectangle(mesh, finer, lower, upper);
    }

    isoquad::LevelSet<dim> level_set;
    Point<dim> lower, upper;
    std::vector<unsigned int> cells;
  };

  template <int dim>
  void
  solve(const Parameters &parameters)
  {
    const Geometry<dim> geometry(parameters);
    const isoquad::LevelSet<dim> &level_set = geometry.level_set;
    const auto exact = read_formula<dim>("Exact solution", parameters.exact);
    const PoissonProblem<dim> problem = make_problem<dim>(parameters, exact);
    const bool has_exact = !parameters.exact.empty();
    for (const unsigned int degree : parameters.degrees)
      {
        RateTable table(
          "Degree " + std::to_string(degree) +
            (parameters.solid.empty() ? "" : " in " + parameters.solid) +
            (parameters.level_set.empty() ? "" : " where " + parameters.level_set + " < 0"),
          has_exact ? "L2 error" : "integral");
        for (unsigned int level = 0; level <= parameters.refinements; ++level)
          {
            Triangulation<dim> mesh;
            geometry.make_mesh(level, parameters.simplices, mesh);
            const auto cache = make_cache(mesh, level_set, degree + 2);
            const PoissonSolution<dim> u(mesh, cache, degree, problem,
                                         parameters.stabilization == "aggregation"
                                           ? Stabilization::aggregation
                                           : Stabilization::ghost_penalty);
            for (const std::string &note :
                 {u.space.get_report().message, u.assembler.get_aggregation().message})
              if (!note.empty())
                std::cerr << "Note: " << note << '\n';
            table.add(parameters.cells << level, u.solution.size(),
                      has_exact ? u.l2_distance(exact) : u.integral(), has_exact);
            if (level == parameters.refinements && degree == parameters.degrees.back() &&
                !parameters.output.empty())
              {
                u.write_vtu(parameters.output);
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
    parameters.dimension() == 2 ? examples::solve<2>(parameters) : examples::solve<3>(parameters);
  });
}
