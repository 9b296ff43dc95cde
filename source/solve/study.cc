#include "solve/study.h"

#include "solve/estimate.h"
#include "solve/homogenize.h"
#include "solve/loaded.h"
#include "solve/memory.h"
#include "solve/output.h"
#include "solve/printing.h"
#include "solve/small_holes.h"

#include <numeric>

namespace isoquad::solve
{
  namespace
  {
    /** The meshes have the numbers of Grid::counts_at(). Those below 0 serve only the estimate. */
    template <int dim>
    class Study
    {
    public:
      Study(const Entries &entries, Console &console)
        : console(console)
        , budget(entries)
        , accuracy(entries.has("Accuracy") ? std::optional(positive_number_in(entries, "Accuracy"))
                                           : std::nullopt)
        , problem(entries, console)
        , degrees(entries.get<std::vector<unsigned int>>("Degrees"))
        , n_refinements(entries.count("Refinements")
                          .value_or(dim == 3 && problem.physics != Physics::heat ? 1 : 2))
      {
        if (degrees.empty())
          degrees = {problem.physics == Physics::heat ? 1U : 2U};
        for (const unsigned int degree : degrees)
          {
            if (degree > most_degree())
              throw InputError("'Degrees' go up to 2 on simplices.");
            if (degree == 1 && problem.physics == Physics::stokes)
              throw InputError(
                "'Degrees' start at 2 for Stokes flow, whose pressure has one degree less.");
            if (const std::string objection =
                  budget.objection(problem, problem.grid.counts_at(n_refinements), degree);
                !objection.empty())
              throw InputError(objection + " Lower 'Cells a side' or 'Refinements'.");
          }
      }

      Outcome
      run()
      {
        console.line("The box reaches from " + to_text(problem.grid.origin) + " to " +
                     to_text(std::accumulate(problem.grid.edges.begin(), problem.grid.edges.end(),
                                             problem.grid.origin)) +
                     ".");
        std::string shortfall;
        for (const unsigned int degree : degrees)
          {
            history.clear();
            shortfall = refine(degree);
          }
        console.line("");
        for (const auto &[tag, area] : level->areas)
          if (tag != idle_tag && !problem.entries.homogenize)
            console.line("Tag " + std::to_string(tag) + " has the area " + to_text(area) + ": " +
                         problem.conditions.describe(tag) + ".");
        console.line(summary_of(level->results));
        if (const auto idle = level->areas.find(idle_tag);
            idle != level->areas.end() && !problem.materials.is_filled())
          console.note("The box cuts the domain off on an area of " + to_text(idle->second) +
                       ", which is " + (problem.physics == Physics::heat ? "insulated" : "free") +
                       ". 'Tags' can pick it.");
        if (problem.entries.has("Neumann data") && !problem.entries.has("Neumann tags") &&
            !is_by_tag(problem.entries.text("Neumann data")))
          console.note("'Neumann data' has no effect without 'Neumann tags'.");
        console.note(level->space->get_report().message);
        for (const std::string &remark : level->remarks)
          console.note(remark);
        if (!level->results.error_estimate())
          console.note(
            "Errors are not estimated where coarser meshes gave no result. Raise 'Refinements'.");
        write_outputs(*level);
        return {level->results, shortfall};
      }

    private:
      unsigned int
      most_degree() const
      {
        return problem.grid.has_simplices ? 2 : 4;
      }

      /** Zero without a scan. */
      double
      voxels_per_cell(const Counts &counts) const
      {
        double voxel = 0;
        for (unsigned int i = 0; i < dim && problem.shape.scan; ++i)
          voxel = std::max(voxel, problem.shape.scan->steps[i].norm());
        return voxel > 0 ? problem.grid.cell_size(counts) / voxel : 0;
      }

      /** The facets of a CAD part change the results by about the share that they do the volume. */
      double
      facet_error(const Level<dim> &own) const
      {
        double volume = 0;
        for (const Component<dim> &component : own.space->get_components())
          volume += component.volume;
        return problem.shape.volume_error / volume;
      }

      /** Null if a mesh that only serves the estimate is too coarse for the problem. */
      std::unique_ptr<Level<dim>>
      solve(const int number, const unsigned int degree, const bool is_needed)
      {
        console.progress("meshing");
        std::unique_ptr<Level<dim>> own;
        try
          {
            own = std::make_unique<Level<dim>>(problem, problem.grid.counts_at(number), degree,
                                               console);
            problem.entries.homogenize ? homogenize(*own) : solve_loaded(*own);
            if (number >= n_refinements)
              allow_for_small_holes(*own);
            const double of_facets = facet_error(*own);
            for (Figure &figure : own->results.figures)
              figure.least_error = std::max(figure.least_error, of_facets * figure.scale());
            return own;
          }
        catch (const std::runtime_error &)
          {
            // An error before the space is made may have come on some ranks only.
            if (is_needed || (!own && n_ranks() > 1))
              throw;
            return nullptr;
          }
      }

      /** Leaves the last mesh in `level`, and returns the shortfall. */
      std::string
      refine(const unsigned int degree)
      {
        for (int number = std::min(0, n_refinements - 2);; ++number)
          {
            const double start = console.seconds();
            level.reset();
            level = solve(number, degree, number >= 0);
            if (!level)
              continue;
            Results &results = level->results;
            const Results *const before =
              history.count(number - 1) > 0 ? &history[number - 1] : nullptr;
            const bool can_estimate = before != nullptr && history.count(number - 2) > 0;
            if (can_estimate)
              estimate_errors(results, *before, history[number - 2],
                              voxels_per_cell(results.cells));
            std::optional<std::string> reason =
              number >= n_refinements ? reason_to_stop(number) : std::nullopt;
            if (reason && can_estimate)
              {
                compare_with_higher_degree(number - 2);
                reason = reason_to_stop(number);
              }
            if (history.empty())
              console.line(table_head(results));
            console.line(table_row(results, before, console.seconds() - start));
            history[number] = results;
            if (reason)
              return *reason;
          }
      }

      void
      compare_with_higher_degree(const int coarse)
      {
        // A larger error says enough, and comes where this would cost the most.
        constexpr double largest_error = 0.25;
        if (const unsigned int degree = level->results.degree + 1;
            degree <= most_degree() && level->results.error_estimate() < largest_error &&
            budget.objection(problem, problem.grid.counts_at(coarse), degree).empty())
          if (const auto richer = solve(coarse, degree, false))
            add_hidden_errors(level->results, history[coarse], richer->results);
      }

      /** Nothing if it should refine once more. Otherwise the shortfall, which may be empty. */
      std::optional<std::string>
      reason_to_stop(const int number)
      {
        const Results &results = level->results;
        const std::optional<double> estimate = results.error_estimate();
        if (!accuracy || (estimate && *estimate < *accuracy))
          return "";
        std::string text = "The accuracy is not reached";
        for (const Figure &figure : results.figures)
          if (estimate && figure.relative_error() == *estimate)
            text = "The accuracy is not reached: '" + figure.label +
                   "' has an estimated relative error of " + to_text(*estimate, 2);
        if (facet_error(*level) >= *accuracy)
          return text + ". No mesh can make up for the facets of the part.";
        constexpr int patience = 3;
        if (const auto earlier = history.find(number - patience);
            estimate && earlier != history.end())
          if (const std::optional<double> then = earlier->second.error_estimate();
              then && *estimate > *then / 2 && !level->has_small_holes)
            return text + ". Three refinements have not halved that. At a sharp corner, or where "
                          "supports end, stresses and fluxes may be infinite.";
        const std::string objection =
          budget.objection(problem, problem.grid.counts_at(number + 1), results.degree);
        return objection.empty() ? std::nullopt : std::optional(text + ". " + objection);
      }

      Console &console;
      const MemoryBudget budget;
      const std::optional<double> accuracy;
      const Problem<dim> problem;
      std::vector<unsigned int> degrees;
      const int n_refinements;
      std::unique_ptr<Level<dim>> level;
      /** For the present degree, by the number of the mesh. */
      std::map<int, Results> history;
    };
  } // namespace

  Outcome
  run_study(const Entries &entries, Console &console)
  {
    return dimension_of(entries) == 2 ? Study<2>(entries, console).run()
                                      : Study<3>(entries, console).run();
  }
} // namespace isoquad::solve
