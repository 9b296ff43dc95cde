// A mirrored sample is one corner of a periodic cell that is twice as large along each axis. Its
// solutions are even or odd about each face of the box, and the odd components vanish there.
#include "solve/homogenize.h"

#include <isoquad/point_values.h>

#include "solve/system.h"

#include <numeric>

namespace isoquad::solve
{
  namespace
  {
    /** The loads for one column of the effective matrix. */
    template <int dim>
    struct UnitLoad
    {
      std::string name;
      Loads<dim> loads;
      /** As bits: the axes that it acts along, and those whose mirror changes its sign. */
      unsigned int axes, odd_axes;
    };

    template <int dim>
    std::vector<UnitLoad<dim>>
    unit_loads(const Problem<dim> &problem)
    {
      std::vector<std::array<unsigned int, 2>> pairs;
      pairs.reserve(dim * dim);
      for (unsigned int a = 0; a < dim; ++a)
        pairs.push_back({a, a});
      if (problem.physics == Physics::elasticity && dim == 3)
        pairs.insert(pairs.end(), {{1, 2}, {0, 2}});
      if (problem.physics == Physics::elasticity)
        pairs.push_back({0, 1});

      std::vector<UnitLoad<dim>> list;
      for (const auto &pair : pairs)
        {
          const unsigned int a = pair[0], b = pair[1];
          UnitLoad<dim> &own =
            list.emplace_back(UnitLoad<dim>{{"xyz"[a]}, {}, 1U << a | 1U << b, 1U << a});
          if (problem.physics == Physics::heat)
            own.loads.added_gradients = {problem.grid.edges[a] / problem.grid.edges[a].norm()};
          else if (problem.physics == Physics::stokes)
            own.loads.source = [a](const dealii::Point<dim> &, const unsigned int c) {
              return c == a ? 1 : 0;
            };
          else
            {
              own.name += "xyz"[b];
              own.odd_axes ^= 1U << b;
              own.loads.added_gradients.resize(dim);
              own.loads.added_gradients[a][b] += 0.5;
              own.loads.added_gradients[b][a] += 0.5;
            }
        }
      return list;
    }

    template <int dim>
    class Homogenizer
    {
    public:
      explicit Homogenizer(Level<dim> &level)
        : level(level)
        , problem(level.problem)
        , space(*level.space)
        , loads(unit_loads(problem))
        , effective(loads.size())
        , integrals(space.get_components().size())
      {
      }

      void
      run()
      {
        if (problem.physics == Physics::stokes &&
            !space.get_loose_components(level.equation.dirichlet_tags).empty())
          throw InputError(
            "The box holds no wall, so the permeability is infinite. The domain is the fluid.");
        measure();
        level.fields.resize(loads.size());
        // Loads that share their constraints share a system.
        std::map<unsigned int, std::vector<unsigned int>> groups;
        for (unsigned int i = 0; i < loads.size(); ++i)
          groups[problem.is_periodic ? 0 : loads[i].odd_axes].push_back(i);
        for (const auto &[odd_axes, members] : groups)
          solve_group(odd_axes, members);
        effective /= problem.grid.volume();
        if (problem.grid.is_slanted)
          turn_to_space();
        add_figures();
        if (spanning_volume == 0 && !problem.materials.is_filled())
          level.remarks.emplace_back(
            "No part of the domain reaches through the box, so the result is zero. "
            "If its other side was meant, change 'Complement'.");
      }

    private:
      void
      measure()
      {
        std::vector<double> sums(3 * integrals.size() + 2);
        PointValues<dim> points(space.get_fe(), dealii::update_default);
        for (const SpacePiece<dim> &piece : space.pieces())
          {
            points.reinit(piece.cell, piece.inside);
            for (const unsigned int q : points.quadrature_point_indices())
              {
                const Moduli own = problem.materials.at(points.quadrature_point(q), piece.material);
                softest = std::min(softest, own.size());
                double *sum = &sums[2 + 3 * piece.component];
                for (const double modulus : {own.diffusion, own.lambda, own.mu})
                  *sum++ += modulus * points.JxW(q);
                sums[0] += piece.material == 0 ? points.JxW(q) : 0;
                sums[1] +=
                  piece.material == 0 && is_spanning(piece.component, ~0U) ? points.JxW(q) : 0;
              }
          }
        sum_over_ranks(sums);
        softest = dealii::Utilities::MPI::min(softest, MPI_COMM_WORLD);
        std::tie(volume, spanning_volume) = std::pair(sums[0], sums[1]);
        for (std::size_t i = 0; i < integrals.size(); ++i)
          integrals[i] = {sums[2 + 3 * i], sums[3 + 3 * i], sums[4 + 3 * i]};
      }

      /** Whether a component goes on without end along one of some axes. */
      bool
      is_spanning(const unsigned int number, const unsigned int axes) const
      {
        const Component<dim> &own = space.get_components()[number];
        for (unsigned int a = 0; a < dim; ++a)
          if ((axes >> a & 1U) != 0 &&
              (problem.is_periodic
                 ? own.spans[a]
                 : own.boundary_ids.count(2 * a) + own.boundary_ids.count(2 * a + 1) == 2))
            return true;
        return false;
      }

      dealii::AffineConstraints<double>
      make_constraints(const unsigned int odd_axes) const
      {
        dealii::AffineConstraints<double> constraints = space.make_constraints();
        const unsigned int n = problem.n_components;
        for (unsigned int face = 0; face < 2 * dim && !problem.is_periodic; ++face)
          {
            dealii::ComponentMask odd(n, false);
            for (unsigned int c = 0; c < n; ++c)
              odd.set(c, (n > 1 && c == face / 2) != ((odd_axes >> face / 2 & 1U) != 0));
            if (odd.n_selected_components() > 0)
              interpolate_boundary_values(space, face, dealii::Functions::ZeroFunction<dim>(n),
                                          constraints, odd);
          }
        return constraints;
      }

      void
      solve_group(const unsigned int odd_axes, const std::vector<unsigned int> &members)
      {
        unsigned int axes = 0;
        for (const unsigned int i : members)
          axes |= loads[i].axes;
        // A part that ends carries nothing.
        std::vector<unsigned int> idle;
        Moduli sum;
        for (unsigned int number = 0; number < integrals.size(); ++number)
          if (const Moduli &own = integrals[number]; is_spanning(number, axes))
            sum = {sum.diffusion + own.diffusion, sum.lambda + own.lambda, sum.mu + own.mu};
          else
            idle.push_back(number);
        System<dim> system(level, make_constraints(odd_axes));
        system.leave_out(idle);
        const double bound = sum.size() / problem.grid.volume(),
                     h = level.mesh->begin_active()->minimum_vertex_distance();
        typical =
          1e-6 *
          (problem.physics == Physics::stokes ? h * h : softest * volume / problem.grid.volume());
        // The result is a difference from the bound, and has the square of the solution's error.
        const double reduction = std::clamp(1e-5 * std::sqrt(softest / bound), 1e-12, 1e-7);
        rounding = std::max(rounding, problem.physics == Physics::stokes ? 0 : 1e-12 * bound);
        // The loads of a layered sample are zero but for rounding.
        const double least = problem.physics == Physics::stokes
                               ? 0
                               : 1e-13 * bound * std::pow(h, dim - 1) * std::sqrt(space.n_dofs());

        for (auto i = members.begin(); i != members.end(); ++i)
          {
            Field<dim> &field = level.fields[*i];
            field.suffix = "_" + loads[*i].name;
            field.added_gradients = loads[*i].loads.added_gradients;
            const StokesVector rhs = system.make_rhs(loads[*i].loads);
            system.solve(rhs, least, reduction, field);
            const Rows<dim> flux = sum.flux(field.added_gradients);
            for (auto j = members.begin(); j <= i; ++j)
              {
                const double work = rhs.block(0) * level.fields[*j].values;
                effective(*i, *j) = effective(*j, *i) =
                  problem.physics == Physics::stokes
                    ? work
                    : std::inner_product(flux.begin(), flux.end(),
                                         level.fields[*j].added_gradients.begin(), -work);
              }
          }
      }

      void
      turn_to_space()
      {
        const dealii::FullMatrix<double> along_edges =
          std::exchange(effective, dealii::FullMatrix<double>(dim));
        for (unsigned int entry = 0; entry < dim * dim; ++entry)
          for (unsigned int a = 0; a < dim; ++a)
            {
              const dealii::Tensor<1, dim> &direction = loads[a].loads.added_gradients[0];
              effective(entry / dim, entry % dim) +=
                along_edges(a, a) * direction[entry / dim] * direction[entry % dim];
            }
      }

      void
      add_figures() const
      {
        const std::array names = {"conductivity", "stiffness", "permeability"};
        const unsigned int order = 2 * level.results.degree;
        double surface = 0;
        for (const auto &entry : level.areas)
          surface += entry.second;
        const double box = problem.grid.volume();
        level.results.figures = {
          {{"effective"},
           std::string("effective ") + names[static_cast<int>(problem.physics)],
           {&effective(0, 0), &effective(0, 0) + effective.n_elements()},
           2,
           typical,
           order,
           false,
           rounding},
          {{"volume_share"}, "volume share", {volume / box}, 0, 0, order, true},
          {{"spanning_share"}, "spanning share", {spanning_volume / box}, 0, 0, order, true},
          {{"specific_surface"}, "specific surface", {surface / box}, 0, 0, order, true}};
      }

      Level<dim> &level;
      const Problem<dim> &problem;
      const Space<dim> &space;
      const std::vector<UnitLoad<dim>> loads;
      dealii::FullMatrix<double> effective;
      /** Over each component. */
      std::vector<Moduli> integrals;
      /** Of the shape. */
      double volume = 0, spanning_volume = 0;
      /** An effective value below this is zero, for all that the iteration can tell. */
      double typical = 0;
      /** The least size of the moduli, and the error that rounding leaves. */
      double softest = std::numeric_limits<double>::max(), rounding = 0;
    };
  } // namespace

  template <int dim>
  void
  homogenize(Level<dim> &level)
  {
    Homogenizer<dim>(level).run();
  }

  template void
  homogenize(Level<2> &);
  template void
  homogenize(Level<3> &);
} // namespace isoquad::solve
