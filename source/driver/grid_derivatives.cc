#include "driver/grid_derivatives.h"

#include <isoquad/exceptions.h>

#include "driver/cell_quadrature.h"
#include "edges/edge_finder.h"
#include "formula/derivative.h"
#include "shape/formula/formula_branch.h"
#include <utility>

namespace isoquad::internal
{
  namespace
  {
    /** Adds up what the moving boundary changes, cell by cell. */
    class BoundaryTerms
    {
    public:
      BoundaryTerms(const RuleRequest &wanted,
                    const AdditionalQGeneratorData &options,
                    SpeedProbe &probe,
                    const LineRule &line,
                    const std::size_t n_variables)
        : line(line)
        , probe(probe)
        , core(options)
      {
        problem.shape = wanted.shape;
        problem.integrand = wanted.integrand;
        problem.dim = wanted.dim;
        result.values.resize(n_variables);
      }

      void
      add_cell(const Box &cell, const Box &whole)
      {
        problem.box = cell;
        problem.face.reset();
        unsigned int ends = 0;
        for (unsigned int wall = 0; wall < 2 * problem.dim; ++wall)
          ends |=
            end_of(cell[wall / 2], wall % 2) == end_of(whole[wall / 2], wall % 2) ? 1U << wall : 0;
        generate();
        const bool is_outside = core.report.interior_cells + core.report.boundary_cells == 0;
        for (const SurfacePoint &point : core.rule.surface)
          if (!is_crumb(point.weight, longest_side(cell), problem.dim))
            add_surface_point(point, ends);
        if (is_outside || problem.dim == 1)
          return;
        finder.find_kinks(problem, nullptr, ends, line);
        add_edges();
        for_each_member(ends, [&](const unsigned int wall) {
          problem.face = {wall / 2, wall % 2};
          generate();
          finder.find_on_face(problem, core.rule.surface, wall, true);
          add_edges();
        });
      }

      GridDerivatives result;

    private:
      void
      doubt(const std::string &message)
      {
        if (std::exchange(result.certified, false))
          result.message = message;
      }

      void
      generate()
      {
        core.generate(problem, line);
        if (!core.report.certified)
          doubt(core.report.message);
      }

      void
      measure(const Vector &x, const Vector &normal, const Vector &inward)
      {
        if (!probe.find(x, normal, longest_side(problem.box), inward, motion))
          doubt(no_speed_message(x, problem.dim));
        result.is_one_sided = result.is_one_sided || motion.is_tied;
      }

      void
      add_surface_point(const SurfacePoint &point, const unsigned int ends)
      {
        measure(point.x, point.normal, {});
        const double value =
          problem.integrand != nullptr ? problem.integrand->precise_value(point.x, workspace) : 1;
        const unsigned int axis = main_axis(point.normal), side = point.normal[axis] > 0 ? 1 : 0;
        const bool is_in_end =
          has(ends, 2 * axis + side) && std::abs(point.x[axis] - end_of(problem.box[axis], side)) <=
                                          16 * resolution(problem.box[axis]);
        for (const Rate &speed : motion.speeds)
          {
            Derivative &sum = result.values[speed.variable];
            sum.volume += point.weight * speed.value;
            sum.integral += point.weight * speed.value * value;
            sum.surface += point.weight * speed.value * motion.curvature;
            result.is_one_sided = result.is_one_sided || (is_in_end && speed.value != 0);
          }
      }

      void
      add_edges()
      {
        if (finder.unresolved)
          doubt(unresolved_edge_message(*finder.unresolved, problem.dim));
        result.is_one_sided = result.is_one_sided || finder.has_kink_in_end;
        for (const EdgePoint &point : finder.points)
          {
            const std::array<double, 2> factors = point.speed_factors({1, 1});
            for (unsigned int i = 0; i < (point.wall ? 1U : 2U); ++i)
              {
                measure(point.x, point.sides[i].normal, point.sides[i].inward);
                for (const Rate &speed : motion.speeds)
                  result.values[speed.variable].surface += point.weight * factors[i] * speed.value;
              }
          }
      }

      const LineRule &line;
      SpeedProbe &probe;
      ShapeInCell problem;
      CellQuadrature core;
      EdgeFinder finder;
      BoundaryMotion motion;
      Workspace workspace;
    };

    /** Null if the integrand does not depend on the parameter. */
    std::unique_ptr<const Branch>
    integrand_rate(const Formula &integrand, const std::string &name)
    {
      // The parameter takes the place of a fourth coordinate.
      Graph graph;
      std::optional<NodeId> parameter;
      const NodeId stand_in = graph.coordinate(n_axes);
      const NodeId root = graph.import(integrand, [&](NodeId, const Node &node) {
        if (node.op != Op::parameter || node.k != name_of(name))
          return node.op == Op::require || node.op == Op::parameter ? node.a : graph.make(node);
        parameter = node.a;
        return stand_in;
      });
      std::vector<bool> varies(graph.size());
      for (const NodeId id : graph.reachable({root}))
        {
          const Node &node = graph[id];
          varies[id] = id == stand_in;
          for (unsigned int i = 0; i < n_operands(node.op); ++i)
            varies[id] = varies[id] || varies[node.operand(i)];
          if (is_jump(node) && varies[node.a])
            throw InputError("--derivative: the integrand may jump at a place that moves with '" +
                             name +
                             "'. Put that condition into the level set, or use min and max.");
        }
      if (!parameter || !varies[root])
        return nullptr;
      const NodeId rate = differentiate(graph, root, n_axes);
      return make_function(graph.formula(graph.substitute(rate, stand_in, *parameter)));
    }
  } // namespace

  GridDerivatives
  differentiate_grid(const RuleRequest &wanted,
                     const Grid &grid,
                     const ModelPointer &model,
                     const Formula *const integrand,
                     const std::vector<std::string> &names,
                     const unsigned int n_threads)
  {
    Variables variables;
    std::vector<std::unique_ptr<const Branch>> rates;
    for (const std::string &name : names)
      {
        variables.parameters[name_of(name)] = rates.size();
        rates.push_back(integrand != nullptr ? integrand_rate(*integrand, name) : nullptr);
      }
    SpeedProbe probe(model, variables);
    AdditionalQGeneratorData options;
    options.regions = {false, false, true};
    options.max_boxes = wanted.options->max_boxes;
    options.singular_points = wanted.options->singular_points;

    const auto at_order = [&](const unsigned int order) {
      BoundaryTerms terms(wanted, options, probe, gauss_rule(order), names.size());
      for (std::size_t index = 0; index < grid.n_cells; ++index)
        terms.add_cell(grid.cell(index), grid.box);
      for (std::size_t i = 0; i < rates.size(); ++i)
        if (rates[i])
          {
            RuleRequest own = wanted;
            own.options = &options;
            own.line = &gauss_rule(order);
            own.integrand = rates[i].get();
            terms.result.values[i].integral += integrate_grid(own, grid, n_threads).totals.integral;
          }
      return terms.result;
    };

    // A speed varies more than a constant does, so the rules are richer than those of the totals.
    const unsigned int step = wanted.shape->has_many_features ? 1 : 4,
                       highest = grid.dim == 3 ? 24 : max_order;
    unsigned int order = std::min(wanted.line->size() + step - 1, max_order - step);
    for (GridDerivatives last = at_order(order);;)
      {
        GridDerivatives next = at_order(order += step);
        for (std::size_t i = 0; i < names.size(); ++i)
          for (const auto part : {&Derivative::volume, &Derivative::surface, &Derivative::integral})
            next.error_estimate =
              std::max(next.error_estimate, std::abs(next.values[i].*part - last.values[i].*part));
        if (next.error_estimate <= std::min(wanted.tolerance, wanted.surface_tolerance) ||
            order + step > highest ||
            (last.error_estimate > 0 && next.error_estimate > 0.5 * last.error_estimate))
          return next;
        last = std::move(next);
      }
  }
} // namespace isoquad::internal
