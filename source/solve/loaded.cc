#include "solve/loaded.h"

#include "solve/supports.h"
#include "solve/system.h"

#include <numeric>

namespace isoquad::solve
{
  namespace
  {
    template <int dim>
    class LoadedSolver
    {
    public:
      explicit LoadedSolver(Level<dim> &level)
        : level(level)
        , problem(level.problem)
        , space(*level.space)
        , loads(problem.make_loads())
        , rank(problem.n_components > 1 ? 1 : 0)
        , degree(level.results.degree)
      {
      }

      void
      run()
      {
        problem.conditions.check_tags(level.areas);
        probe(space, [](dealii::types::global_dof_index) { return 0.; });
        const std::vector<LoosePart> loose = find_loose_parts(level);
        check_supports(loose);
        System<dim> system(level, space.make_constraints());
        if (!loose.empty())
          leave_out(loose, system);
        Field<dim> &field = level.fields.emplace_back();
        system.solve(system.make_rhs(loads), 0, problem.physics == Physics::heat ? 1e-12 : 1e-10,
                     field);

        level.tell("results");
        add_integrals(field);
        add_reactions(system.stokes
                        ? system.stokes->compute_reactions(loads, system.flow)
                        : compute_reactions(space, level.equation, loads, field.values));
        if (system.stokes)
          for (const auto &[tag, inflow] : system.stokes->compute_inflows(loads, system.flow))
            add({{"inflows", std::to_string(tag)},
                 "flow in through tag " + std::to_string(tag),
                 {inflow},
                 0,
                 typical_value * section,
                 2 * degree});
        if (!problem.probes.empty())
          add_probes(field);
      }

    private:
      void
      add(const Figure &figure)
      {
        level.results.figures.push_back(figure);
      }

      void
      check_supports(const std::vector<LoosePart> &loose) const
      {
        const bool is_all = loose.size() == space.get_components().size();
        if (loose.empty() || (!is_all && (problem.physics == Physics::heat ||
                                          problem.entries.has("Drop loose parts"))))
          return;
        const std::array remedies = {
          " It has no boundary with Dirichlet data, and none with a Robin condition.",
          " It needs more support: see 'Clamped tags' and 'Sliding tags'.", " It needs a wall."};
        throw InputError(
          loose[0].description + remedies[static_cast<int>(problem.physics)] +
          (loose.size() > 1 ? " So do " + std::to_string(loose.size() - 1) + " more parts." : "") +
          (!is_all && problem.physics == Physics::elasticity
             ? " 'Drop loose parts = true' leaves such parts out."
             : ""));
      }

      void
      leave_out(const std::vector<LoosePart> &loose, System<dim> &system) const
      {
        std::vector<unsigned int> numbers;
        double volume = 0;
        for (const LoosePart &part : loose)
          volume += space.get_components()[numbers.emplace_back(part.component)].volume;
        const bool may_drop = problem.entries.has("Drop loose parts");
        Loads<dim> counted = loads;
        counted.source = may_drop ? nullptr : loads.source;
        if (const auto loaded = system.first_loaded(numbers, system.make_rhs(counted)))
          throw InputError(
            loose[std::find(numbers.begin(), numbers.end(), *loaded) - numbers.begin()]
              .description +
            " It has a load, so it has no solution. Hold some of its boundary." +
            (may_drop
               ? ""
               : " 'Drop loose parts = true' leaves out those with loads in their volume alone."));
        system.leave_out(numbers);
        level.remarks.push_back((loose.size() == 1 ? loose[0].description + " It has"
                                                   : std::to_string(loose.size()) +
                                                       " loose parts, with the volume " +
                                                       to_text(volume, 3) + " in all, have") +
                                " the solution 0.");
      }

      void
      add_integrals(const Field<dim> &field)
      {
        enum Place
        {
          size = dim,
          flux_square,
          stiffness,
          error_square,
          measure,
          n_places
        };

        std::vector<double> sums = integrate(
          space, field.values, n_places,
          [&](const SolutionPoint<dim> &at, std::vector<double> &terms) {
            const Moduli moduli = problem.materials.at(at.x, at.piece->material);
            std::copy(at.values.begin(), at.values.end(), terms.begin());
            terms[size] = std::sqrt(
              std::inner_product(at.values.begin(), at.values.end(), at.values.begin(), 0.));
            for (const dealii::Tensor<1, dim> &row : moduli.flux(at.gradients))
              terms[flux_square] += row.norm_square();
            terms[stiffness] = moduli.size();
            for (unsigned int c = 0; c < problem.exact.size(); ++c)
              terms[error_square] += std::pow(at.values[c] - problem.exact[c].value(at.x), 2);
            terms[measure] = 1;
          });
        const double volume = sums[measure];
        section = std::pow(volume, 1 - 1. / dim);
        typical_value = sums[size] / volume;
        // A uniform solution has only the noise of the iteration as its flux.
        typical_flux =
          std::max(std::sqrt(sums[flux_square] / volume),
                   1e-3 * sums[stiffness] / volume * typical_value / problem.grid.longest_edge());
        if (level.pressure_space)
          {
            // So has the velocity of a fluid at rest.
            const double pressure =
              integrate(*level.pressure_space, field.pressure,
                        [](const SolutionPoint<dim> &at) { return std::abs(at.values[0]); }) /
              volume;
            typical_flux = std::max(typical_flux, 1e-3 * pressure);
            typical_value = std::max(typical_value, 1e-7 * pressure * problem.grid.longest_edge() *
                                                      volume / sums[stiffness]);
          }
        if (!problem.exact.empty())
          level.results.l2_error = std::sqrt(sums[error_square]);
        add({{"integral"},
             "integral",
             {sums.begin(), sums.begin() + problem.n_components},
             rank,
             typical_value * volume,
             2 * degree});
        add({{"volume"}, "volume", {volume}, 0, 0, 2 * degree, true});
      }

      void
      add_reactions(const Reactions &reactions)
      {
        double largest = 1e-3 * typical_flux * section;
        for (const auto &entry : reactions)
          largest = std::max(largest, entry.second.linfty_norm());
        for (const auto &[tag, values] : reactions)
          if (tag != idle_tag)
            add({{"reactions", std::to_string(tag)},
                 (rank == 0 ? "heat in through tag " : "force at tag ") + std::to_string(tag),
                 {values.begin(), values.end()},
                 rank,
                 largest,
                 2 * degree});
      }

      /** A function of the unknowns' numbers stands for a vector. */
      template <typename Entry>
      std::vector<PointValue<dim>>
      probe(const Space<dim> &own, const Entry &entry) const
      {
        struct Whole
        {
          double
          operator()(const dealii::types::global_dof_index i) const
          {
            return entry(i);
          }

          std::size_t
          size() const
          {
            return n;
          }

          const Entry &entry;
          std::size_t n;
        };

        // A point that is typed with five digits may lie this far from the surface that it means.
        const double cells = level.results.most_cells();
        std::vector<PointValue<dim>> found(problem.probes.size());
        const auto is_missing = [](const PointValue<dim> &value) {
          return value.values.size() == 0;
        };
        for (const double share : {1e-11, 1e-7, 1e-4})
          if (std::any_of(found.begin(), found.end(), is_missing))
            {
              const auto values = point_values(own, Whole{entry, own.n_dofs()}, problem.probes,
                                               std::min(0.1, share * cells));
              for (std::size_t i = 0; i < found.size(); ++i)
                if (values[i] && is_missing(found[i]))
                  found[i] = *values[i];
            }
        if (const auto missing = std::find_if(found.begin(), found.end(), is_missing);
            missing != found.end())
          throw InputError("'Probes': " + to_text(problem.probes[missing - found.begin()]) +
                           " lies outside the domain.");
        return found;
      }

      void
      add_probes(const Field<dim> &field)
      {
        const std::vector<PointValue<dim>> values = probe(space, field.values),
                                           pressures =
                                             level.pressure_space
                                               ? probe(*level.pressure_space, field.pressure)
                                               : decltype(values)();
        std::vector<std::vector<PointValue<dim>>> slopes;
        for (const Vector &slope : recover_gradients(space, field.values))
          slopes.push_back(probe(space, slope));
        for (std::size_t i = 0; i < values.size(); ++i)
          {
            const auto add_own = [&](const std::string &name, const std::vector<double> &numbers,
                                     const unsigned int its_rank, const double typical,
                                     const unsigned int order) {
              add({{"probes", std::to_string(i), name},
                   name + " at " + to_text(problem.probes[i]) +
                     (values[i].material > 0 ? ", outside" : ""),
                   numbers,
                   its_rank,
                   typical,
                   order});
            };
            add_own("value", {values[i].values.begin(), values[i].values.end()}, rank,
                    typical_value, degree + 1);
            if (problem.physics == Physics::heat)
              continue;
            Rows<dim> gradients(dim);
            for (unsigned int entry = 0; entry < dim * dim; ++entry)
              gradients[entry / dim][entry % dim] = slopes[entry % dim][i].values[entry / dim];
            // Stokes' equation is solved with the gradient, but its stress is symmetric.
            Moduli moduli = problem.materials.at(problem.probes[i], values[i].material);
            moduli.mu += std::exchange(moduli.diffusion, 0);
            const Rows<dim> rows = moduli.flux(gradients);
            const double pressure = pressures.empty() ? 0 : pressures[i].values[0];
            std::vector<double> stress(dim * dim);
            for (unsigned int entry = 0; entry < dim * dim; ++entry)
              stress[entry] =
                rows[entry / dim][entry % dim] - (entry / dim == entry % dim ? pressure : 0);
            add_own("stress", stress, 2, typical_flux, degree);
            if (!pressures.empty())
              add_own("pressure", {pressure}, 0, typical_flux, degree);
          }
      }

      Level<dim> &level;
      const Problem<dim> &problem;
      const Space<dim> &space;
      const Loads<dim> loads;
      /** That of a Figure with a number for each component. */
      const unsigned int rank;
      const unsigned int degree;
      /** Means over the domain, and the area of a cut through it. */
      double typical_value = 0, typical_flux = 0, section = 0;
    };
  } // namespace

  template <int dim>
  void
  solve_loaded(Level<dim> &level)
  {
    LoadedSolver<dim>(level).run();
  }

  template void
  solve_loaded(Level<2> &);
  template void
  solve_loaded(Level<3> &);
} // namespace isoquad::solve
