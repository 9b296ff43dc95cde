#include "totals/grid_derivatives.h"

#include <isoquad/exceptions.h>

#include "arithmetic/planar_cells.h"
#include "derivatives/hadamard.h"
#include "formula/derivative.h"
#include "sources/formula/formula_surface.h"
#include "totals/boundary_integrals.h"
#include <utility>

namespace isoquad::internal
{
  namespace
  {
    /** The derivative of a formula by a parameter. */
    struct FormulaRate
    {
      /** Null if the formula does not depend on the parameter. */
      std::unique_ptr<const Surface> function;
      bool has_moving_jump = false;
    };

    /** Adds the functions that the parameter is a factor of, and the tests that choose it, to
     * `factors`: its value can hide their kinks in the formula, but not in its derivative. */
    FormulaRate
    rate_of(const Formula &formula, const std::string &name, std::vector<Formula> &factors)
    {
      // The parameter takes the place of a fourth coordinate.
      Graph graph;
      std::optional<NodeId> parameter;
      const NodeId stand_in = graph.coordinate(n_axes);
      const NodeId root = graph.import(formula, [&](NodeId, const Node &node) {
        if (node.op != Op::parameter || node.k != name_of(name))
          return node.op == Op::require || node.op == Op::parameter ? node.a : graph.make(node);
        parameter = node.a;
        return stand_in;
      });
      FormulaRate rate;
      std::vector<bool> varies(graph.size());
      for (const NodeId id : graph.reachable({root}))
        {
          const Node node = graph[id];
          varies[id] = id == stand_in;
          for (unsigned int i = 0; i < n_operands(node.op); ++i)
            varies[id] = varies[id] || varies[node.operand(i)];
          rate.has_moving_jump = rate.has_moving_jump || (is_jump(node) && varies[node.a]);
          if (varies[id] && node.op == Op::select && !varies[node.a])
            factors.push_back(
              graph.formula(graph.select(node.a, graph.constant(1), graph.constant(0))));
          if (varies[id] &&
              (node.op == Op::multiply || node.op == Op::divide || node.op == Op::pow))
            for (const auto &[own, other] : {std::pair(node.a, node.b), {node.b, node.a}})
              if (varies[own] &&
                  graph.constant_value(graph.substitute(own, stand_in, parameter.value_or(0))))
                factors.push_back(
                  graph.formula(graph.substitute(other, stand_in, parameter.value_or(0))));
        }
      if (parameter && varies[root])
        rate.function = make_function(graph.formula(
          graph.substitute(differentiate(graph, root, n_axes), stand_in, *parameter)));
      return rate;
    }

    /** A function with the kinks and the narrow features of all these. Null if there are none. */
    std::unique_ptr<const Surface>
    guide_for(const std::vector<Formula> &formulas)
    {
      Graph graph;
      NodeId sum = graph.constant(0);
      for (std::size_t i = 0; i < formulas.size(); ++i)
        sum = graph.binary(Op::add, sum,
                           graph.unary(Op::scale, graph.import(formulas[i]), uneven_share(i)));
      return graph.constant_value(sum) ? nullptr : make_function(graph.formula(sum));
    }

    /** Finds what the moving boundary changes in a box: for each parameter, the volume, the surface
     * and the integral. */
    class MovingTerms
    {
    public:
      MovingTerms(const RuleRequest &wanted,
                  SpeedProbe &probe,
                  const Integrand *const guide,
                  const std::vector<FormulaRate> &rates)
        : integrand(wanted.integrand)
        , rates(rates)
        , probe(probe)
        , core(surface_options(wanted))
      {
        problem.shape = wanted.shape;
        problem.integrand = guide;
        problem.dim = wanted.dim;
      }

      void
      add_cell(const Box &cell,
               const Box &whole,
               const LineRule &new_line,
               BoundaryTerms &new_terms)
      {
        line = &new_line;
        terms = &new_terms;
        problem.box = cell;
        problem.face.reset();
        unsigned int ends = 0;
        for (unsigned int wall = 0; wall < 2 * problem.dim; ++wall)
          ends |=
            end_of(cell[wall / 2], wall % 2) == end_of(whole[wall / 2], wall % 2) ? 1U << wall : 0;
        generate();
        const bool is_outside = core.report.interior_cells + core.report.boundary_cells == 0;
        for (const SurfacePoint &point : core.rule.surface)
          add_surface_point({point.x, point.normal, point.weight, point.tag}, ends);
        add_hidden();
        if (is_outside || problem.dim == 1)
          return;
        finder.find_kinks(problem, nullptr, ends, *line);
        add_edges();
        for_each_member(ends, [&](const unsigned int wall) {
          problem.face = {wall / 2, wall % 2};
          generate();
          finder.find_on_face(problem, core.rule.surface, wall, true);
          add_edges();
        });
      }

      MotionFindings findings;

    private:
      /** The integrals whose derivatives are found, in their order. */
      enum Total : unsigned int
      {
        volume,
        surface,
        integral
      };

      void
      generate()
      {
        core.generate(problem, *line);
        if (!core.report.certified)
          findings.note_unproved(core.report.message);
      }

      /** Adds a term to the derivatives of one total, with the speeds that were measured last. */
      void
      add(const Total total, const SpeedFactors &factors)
      {
        for (const Rate &speed : motion.speeds)
          {
            terms->values[3 * speed.variable + total] += factors.times(speed);
            terms->size += std::abs(factors.times(speed));
          }
      }

      /** The speed is the derivative of the level set over its slope. */
      void
      add_hidden()
      {
        double area = 0, fastest = std::exchange(largest_speed, 0),
               value = std::exchange(largest_value, 0), hidden_speed = 0;
        for (const SurfacePoint &point : core.rule.surface)
          area += point.weight;
        terms->n_points += core.rule.surface.size();
        if (area == 0)
          return;
        const double slope = norm(probe.tree->at(core.rule.surface[0].x, 1).gradient);
        for (const FormulaRate &rate : rates)
          if (rate.function && std::isnormal(slope))
            hidden_speed =
              std::max(hidden_speed,
                       hidden_by(*rate.function, problem.box, fastest * slope, workspace) / slope);
        terms->hidden = area * (hidden_speed * std::max(value, 1.) +
                                (integrand != nullptr
                                   ? fastest * hidden_by(*integrand, problem.box, value, workspace)
                                   : 0));
      }

      void
      add_surface_point(BoundarySample point, const unsigned int ends)
      {
        if (point.is_rounding_sliver(longest_side(problem.box), problem.dim))
          return;
        const unsigned int axis = main_axis(point.normal), side = point.normal[axis] > 0 ? 1 : 0;
        const bool is_in_end =
          has(ends, 2 * axis + side) && std::abs(point.x[axis] - end_of(problem.box[axis], side)) <=
                                          16 * resolution(problem.box[axis]);
        point.measure(probe, longest_side(problem.box), problem.dim, is_in_end, motion, findings);

        const double value =
          integrand != nullptr ? integrand->precise_value(point.x, workspace) : 1;
        add(volume, point.in_volume_integral(1));
        add(surface, point.in_surface_integral(1));
        add(integral, point.in_volume_integral(value));
        largest_value = std::max(largest_value, std::abs(value));
        for (const Rate &speed : motion.speeds)
          largest_speed = std::max(largest_speed, std::abs(speed.value));
      }

      void
      add_edges()
      {
        findings.note_edges(finder, nullptr, problem.dim);
        terms->n_points += finder.points.size();
        for (const EdgePoint &point : finder.points)
          for (unsigned int i = 0; i < (point.wall ? 1U : 2U); ++i)
            {
              BoundarySample side = sample_of(point, i);
              side.measure(probe, longest_side(problem.box), problem.dim, false, motion, findings);
              add(surface, point.wall ? side.at_wall(1) : at_kink(point, {1, 1})[i]);
            }
      }

      const Integrand *integrand;
      const std::vector<FormulaRate> &rates;
      const LineRule *line = nullptr;
      BoundaryTerms *terms = nullptr;
      double largest_speed = 0, largest_value = 0;
      SpeedProbe &probe;
      ShapeInCell problem;
      CellQuadrature core;
      EdgeFinder finder;
      BoundaryMotion motion;
      Workspace workspace;
    };

  } // namespace

  GridDerivatives
  differentiate_grid(const RuleRequest &wanted,
                     const Grid &grid,
                     const TreePointer &tree,
                     const Formula *const level_set,
                     const Formula *const integrand,
                     const std::vector<std::string> &names,
                     const unsigned int n_threads)
  {
    Variables variables;
    std::vector<FormulaRate> rates;
    std::vector<Formula> guides(integrand != nullptr ? 1 : 0,
                                integrand != nullptr ? *integrand : Formula()),
      ignored;
    for (const std::string &name : names)
      {
        variables.parameters[name_of(name)] = rates.size();
        rates.push_back(level_set != nullptr ? rate_of(*level_set, name, guides) : FormulaRate());
      }
    const double tolerance = std::min(wanted.tolerance, wanted.surface_tolerance);
    std::vector<GridIntegrals> own_changes(names.size());
    for (std::size_t i = 0; i < names.size() && integrand != nullptr; ++i)
      if (const FormulaRate rate = rate_of(*integrand, names[i], ignored); rate.has_moving_jump)
        throw InputError("--derivative: the integrand may jump at a place that moves with '" +
                         names[i] +
                         "'. Put that condition into the level set, or use min and max.");
      else if (rate.function)
        {
          const AdditionalQGeneratorData options = surface_options(wanted);
          own_changes[i] = integrate_grid(
            {&options, wanted.shape,
             &gauss_rule(std::min(wanted.line->size() + (wanted.shape->has_many_features ? 1 : 7),
                                  max_order)),
             rate.function.get(), wanted.dim, 0.5 * tolerance, infinity, true},
            grid, n_threads);
        }

    SpeedProbe probe(tree, variables);
    const std::unique_ptr<const Integrand> guide = guide_for(guides);
    MovingTerms moving(wanted, probe, guide.get(), rates);
    const BoundaryIntegrals found =
      integrate_on_boundary(wanted, grid, 0.5 * tolerance, 3 * names.size(),
                            [&](const Box &box, const LineRule &line, BoundaryTerms &terms) {
                              moving.add_cell(box, grid.box, line, terms);
                            });
    GridDerivatives result = {{},
                              0,
                              moving.findings.is_one_sided,
                              moving.findings.report.certified,
                              moving.findings.report.message};
    for (std::size_t i = 0; i < names.size(); ++i)
      {
        result.values.push_back({found.values[3 * i], found.values[3 * i + 1],
                                 found.values[3 * i + 2] + own_changes[i].totals.integral});
        result.error_estimate =
          std::max(result.error_estimate,
                   found.error_estimate + own_changes[i].findings.report.error_estimate);
      }
    return result;
  }
} // namespace isoquad::internal
