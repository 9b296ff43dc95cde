#include "solve/level.h"

#include <isoquad/point_values.h>

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>

namespace isoquad::solve
{
  namespace
  {
    template <int dim>
    std::unique_ptr<dealii::FiniteElement<dim>>
    make_element(const bool on_simplices,
                 const unsigned int degree,
                 const unsigned int n_components)
    {
      auto scalar =
        on_simplices ? dealii::FE_SimplexP<dim>(degree).clone() : dealii::FE_Q<dim>(degree).clone();
      return n_components > 1 ? dealii::FESystem<dim>(*scalar, n_components).clone()
                              : std::move(scalar);
    }
  } // namespace

  template <int dim>
  RuleRecipe
  rule_recipe(const Problem<dim> &problem, const unsigned int degree)
  {
    // The norm of an error takes one more point than the matrix.
    const unsigned int n_points = degree + (dim == 2 || !problem.exact.empty() ? 2 : 1);
    RuleRecipe recipe = {dealii::QGauss<1>(n_points), {}};
    recipe.options.regions.outside = false;
    // A cell of a scan has points in each of its voxels. Far fewer give the same matrix.
    if (problem.shape.scan && !problem.materials.is_filled() && degree <= 3)
      {
        recipe.options.compression_degree = 2 * degree;
        if (problem.entries.homogenize && problem.physics != Physics::stokes)
          recipe.options.surface_compression_degree = 0;
      }
    return recipe;
  }

  template <int dim>
  Level<dim>::Level(const Problem<dim> &problem,
                    const Counts &counts,
                    const unsigned int degree,
                    Console &console)
    : problem(problem)
    , console(console)
    , mesh(problem.grid.make_mesh(counts, problem.is_periodic))
    , equation(problem.materials.make_equation())
  {
    results.cells = counts;
    results.degree = degree;
    RuleRecipe recipe = rule_recipe(problem, degree);
    recipe.options.progress = [this](const char *const phase, const double share) {
      tell(phase + (", " + std::to_string(static_cast<int>(100 * share))) + " %");
    };
    const auto element =
      make_element<dim>(problem.grid.has_simplices, degree, problem.n_components);
    const BoundaryTags<dim> taggers = problem.conditions.make_taggers();
    if (problem.materials.is_filled())
      {
        material_cache
          .emplace(*mesh, std::vector{problem.shape.level_set}, recipe.line, recipe.options)
          .refresh();
        space.emplace(*mesh, *element, *material_cache, taggers);
      }
    else
      {
        cache.emplace(*mesh, problem.shape.level_set, recipe.line, recipe.options).refresh();
        tell("pieces");
        space.emplace(*mesh, *element, *cache, taggers);
      }
    if (space->n_dofs() == 0)
      throw InputError("The domain is empty: the shape has no part in the box.");
    if (problem.physics == Physics::stokes)
      pressure_space.emplace(*mesh, *make_element<dim>(problem.grid.has_simplices, degree - 1, 1),
                             *cache);
    results.unknowns = space->n_dofs() + (pressure_space ? pressure_space->n_dofs() : 0);
    results.certified = space->get_report().certified;
    tell("operator");
    measure_areas();
    problem.conditions.add_to(equation, areas);
  }

  template <int dim>
  void
  Level<dim>::measure_areas()
  {
    for (const Component<dim> &component : space->get_components())
      for (const Tag tag : component.surface_tags)
        areas[tag] = 0;
    PointValues<dim> points(space->get_fe(), dealii::update_default);
    space->for_each_tagged_boundary([&](const auto &piece, const auto &rule, const auto &tags) {
      points.reinit(piece.cell, rule);
      for (unsigned int q = 0; q < rule.size() && (piece.material == 0 || &rule != &piece.surface);
           ++q)
        areas[tags[q]] += points.JxW(q);
    });
    std::vector<double> sums;
    sums.reserve(areas.size());
    for (const auto &entry : areas)
      sums.push_back(entry.second);
    sum_over_ranks(sums);
    auto sum = sums.begin();
    for (auto &entry : areas)
      entry.second = *sum++;
  }

  template <int dim>
  Stabilization
  Level<dim>::stabilization() const
  {
    return problem.entries.has("Stabilization") ? Stabilization::aggregation
                                                : Stabilization::ghost_penalty;
  }

  template <int dim>
  void
  Level<dim>::tell(const std::string &phase) const
  {
    console.progress(std::to_string(results.most_cells()) + " cells a side, " + phase);
  }

  template RuleRecipe
  rule_recipe(const Problem<2> &, unsigned int);
  template RuleRecipe
  rule_recipe(const Problem<3> &, unsigned int);

  template class Level<2>;
  template class Level<3>;
} // namespace isoquad::solve
