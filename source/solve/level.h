#ifndef isoquad_solve_level_h
#define isoquad_solve_level_h

#include <deal.II/lac/la_parallel_vector.h>

#include "solve/problem.h"
#include "solve/results.h"

namespace isoquad::solve
{
  using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

  /** The solution for one set of loads, with its ghosts. */
  template <int dim>
  struct Field
  {
    /** It ends the names in the output. */
    std::string suffix;
    /** As in Loads. */
    Rows<dim> added_gradients;
    Vector values, pressure;
  };

  /** How a problem's rules are made for some degree. */
  struct RuleRecipe
  {
    dealii::Quadrature<1> line;
    AdditionalQGeneratorData options;
  };

  template <int dim>
  RuleRecipe
  rule_recipe(const Problem<dim> &problem, unsigned int degree);

  /** A problem on one mesh and with one degree. All ranks make it together. */
  template <int dim>
  class Level
  {
  public:
    /** Makes the spaces. It throws an InputError if the domain is empty. */
    Level(const Problem<dim> &problem, const Counts &counts, unsigned int degree, Console &console);

    Stabilization
    stabilization() const;

    /** Shows a phase of the work on it. */
    void
    tell(const std::string &phase) const;

    const Problem<dim> &problem;
    Console &console;
    const std::unique_ptr<const dealii::Triangulation<dim>> mesh;
    /** One of the two is set. */
    std::optional<RuleCache<dim>> cache;
    std::optional<MaterialCache<dim>> material_cache;
    /** The second is for Stokes flow. */
    std::optional<Space<dim>> space, pressure_space;
    /** Of each tag that the boundary has. */
    std::map<Tag, double> areas;
    Equation<dim> equation;

    /** Solving fills these. */
    std::deque<Field<dim>> fields;
    Results results;
    /** Notes for the user, if this level is the last. */
    std::vector<std::string> remarks;
    bool has_small_holes = false;

  private:
    void
    measure_areas();
  };
} // namespace isoquad::solve

#endif
