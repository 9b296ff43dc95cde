#include "totals/boundary_integrals.h"

#include <isoquad/exceptions.h>

#include "sources/formula/formula_surface.h"

#include <map>

namespace isoquad::internal
{

  namespace
  {
    struct BoundaryPart
    {

      Box box;
      unsigned int order;
      BoundaryTerms terms;
      double error;
      bool needs_split;
    };

    /** What an integrand can hide between the normals of each smooth piece of a rule, times its
     * area. */
    double
    hidden_among_normals(const RuleRequest &wanted,
                         const std::vector<SurfacePoint> &points,
                         const Formula &integrand,
                         const double largest_value,
                         Workspace &workspace)
    {
      // Normals that differ by less belong to a flat piece.
      constexpr double flat_spread = 0x1p-40;
      if (points.empty())
        return 0;
      const Vector x = wanted.shown_point(points[points.size() / 2].x);
      Graph graph;
      const std::unique_ptr<const Surface> of_normal =
        make_function(graph.formula(graph.import(integrand, [&](NodeId, const Node &node) {
          const auto axis = static_cast<unsigned int>(node.k);
          return node.op != Op::coordinate
                   ? graph.make(node)
                   : (axis < n_axes ? graph.constant(x[axis]) : graph.coordinate(axis - n_axes));
        })));
      std::map<PieceId, std::pair<Box, double>> pieces;
      // A flat facet hides nothing, and its points have one normal.
      for (std::size_t i = 0; i < points.size(); ++i)
        if (const SurfacePoint &point = points[i];
            (i == 0 || point.normal != points[i - 1].normal) &&
            (i + 1 == points.size() || point.normal != points[i + 1].normal))
          {
            auto &[normals, area] = pieces.try_emplace(point.piece, empty_box, 0).first->second;
            normals = hull(normals, box_at(wanted.shown_normal(point.normal)));
            area += point.weight;
          }
      double hidden = 0;
      for (const auto &entry : pieces)
        if (const auto &[normals, area] = entry.second; longest_side(normals) > flat_spread)
          // The points stay clear of the rim of their piece.
          hidden +=
            area *
            std::min(of_normal
                       ->hidden_variation(padded(normals, 0.1 * longest_side(normals), wanted.dim),
                                          false, workspace)
                       .value,
                     std::max(largest_value, 1.));
      return hidden;
    }
  } // namespace

  BoundaryIntegrals
  integrate_on_boundary(const RuleRequest &wanted,
                        const Grid &grid,
                        const double tolerance,
                        const std::size_t n_values,
                        const BoxTerms &terms_of)
  {
    // Without a tolerance, a shape of many features gets four digits, since more would take long.
    constexpr double rich_accuracy = 1e-4;
    // Without a tolerance, a shape of few features gets ten digits.
    constexpr double default_accuracy = 1e-10;
    // These integrands vary more than a constant does, so the rules are richer than those of the
    // totals.
    const bool is_rich = wanted.shape->has_many_features;
    const unsigned int step = is_rich ? 1 : 4, highest = grid.dim == 3 ? 24 : 40,
                       first = std::min(wanted.line->size() + step - 1, max_order - step);
    // The budget of this search counts points.
    Search<BoundaryPart, double> search;
    std::vector<CompensatedSum> sums(n_values);
    CompensatedSum error, size;
    std::size_t n_points = 0;
    const auto terms_at = [&](const Box &box, const unsigned int order) {
      BoundaryTerms terms = {std::vector<double>(n_values)};
      terms_of(box, gauss_rule(order), terms);
      n_points += terms.n_points + 64;
      return terms;
    };
    const auto count_in = [&](const BoundaryPart &part, const double sign) {
      for (std::size_t i = 0; i < n_values; ++i)
        sums[i] += sign * part.terms.values[i];
      error += sign * part.error;
      size += sign * part.terms.size;
    };
    const auto add = [&](const Box &box, const unsigned int order, const BoundaryTerms &coarse,
                         const double error_before) {
      if (coarse.n_points == 0)
        return;
      BoundaryPart part = {box, order + step, terms_at(box, order + step), 0, false};
      for (std::size_t i = 0; i < n_values; ++i)
        part.error = std::max(part.error, std::abs(part.terms.values[i] - coarse.values[i]));
      part.needs_split = part.terms.hidden > part.error || part.error > 0.2 * error_before ||
                         part.order + step > highest;
      part.error += part.terms.hidden;
      count_in(part, 1);
      const double rank = part.error;
      search.add(std::move(part), rank);
    };
    for (std::size_t index = 0; index < grid.n_cells; ++index)
      add(grid.cell(index), first, terms_at(grid.cell(index), first), infinity);

    search.budget.boxes = 4 * n_points + wanted.options->max_boxes;
    const auto goal = [&] {
      return tolerance < infinity ? std::max(tolerance, 64 * epsilon * size.value())
                                  : (is_rich ? rich_accuracy : default_accuracy) * size.value();
    };
    const auto refine = [&](const BoundaryPart &part) {
      const unsigned int axis = longest_axis(part.box, first_axes(grid.dim), grid.box);
      if (part.needs_split && !can_split(part.box[axis]))
        return;
      count_in(part, -1);
      if (!part.needs_split)
        add(part.box, part.order, part.terms, part.error);
      else
        for (const Box &half : halves(part.box, axis, split_position(part.box[axis])))
          add(half, first, terms_at(half, first), infinity);
    };
    search.run(refine, [&] {
      return error.value() > goal() && search.budget.met_by(n_points, 0) == Limit::none;
    });
    BoundaryIntegrals result = {{}, std::max(error.value(), 0.)};
    for (const CompensatedSum &sum : sums)
      result.values.push_back(sum.value());
    return result;
  }

  AdditionalQGeneratorData
  surface_options(const RuleRequest &wanted)
  {
    AdditionalQGeneratorData options;
    options.regions = {false, false, true};
    options.max_boxes = wanted.options->max_boxes;
    options.singular_points = wanted.options->singular_points;
    return options;
  }

  double
  hidden_by(const Surface &function,
            const Box &box,
            const double largest_value,
            Workspace &workspace)
  {
    const double hidden = function.hidden_variation(box, true, workspace).value;
    return hidden < 1e100 ? hidden : std::max(largest_value, 1.);
  }

  BoundaryIntegrals
  integrate_on_surface(const RuleRequest &wanted, const Grid &grid, const Formula &integrand)
  {
    // With any fixed normal it shows where it has kinks and narrow features in space.
    Graph graph;
    bool has_normal = false;
    const NodeId root = graph.import(integrand, [&](NodeId, const Node &node) {
      const auto axis = static_cast<unsigned int>(node.k);
      if (node.op != Op::coordinate)
        return graph.make(node);
      has_normal = has_normal || axis >= n_axes;
      if (axis >= n_axes)
        return graph.constant(normalized(sample_point(unit_box(n_axes), 0))[axis - n_axes]);
      NodeId shown = graph.constant(wanted.shown_point({})[axis]);
      for (unsigned int i = 0; i < wanted.dim; ++i)
        shown = graph.binary(
          Op::add, shown,
          graph.unary(Op::scale, graph.coordinate(i),
                      (wanted.frame != nullptr ? *wanted.frame : Motion()).rotation[axis][i]));
      return shown;
    });
    const std::unique_ptr<const Integrand> guide = make_function(graph.formula(root));
    CellQuadrature core(surface_options(wanted));
    ShapeInCell problem;
    std::tie(problem.shape, problem.integrand, problem.dim) =
      std::tuple(wanted.shape, guide.get(), wanted.dim);
    Workspace workspace;
    return integrate_on_boundary(
      wanted, grid, wanted.surface_tolerance, 1,
      [&](const Box &box, const LineRule &line, BoundaryTerms &terms) {
        problem.box = box;
        core.generate(problem, line);
        double area = 0, largest_value = 0;
        for (const SurfacePoint &point : core.rule.surface)
          {
            const Vector x = wanted.shown_point(point.x),
                         normal = wanted.shown_normal(point.normal);
            const double weight = point.weight * wanted.stretch_at(point.normal),
                         value = evaluate(
                           integrand,
                           std::array{x[0], x[1], x[2], normal[0], normal[1], normal[2]}.data(), 0);
            if (!std::isfinite(value))
              throw_undefined("surface integrand", x, wanted.dim);
            terms.values[0] += weight * value;
            terms.size += weight * std::abs(value);
            area += weight;
            largest_value = std::max(largest_value, std::abs(value));
          }
        terms.n_points = core.rule.surface.size();
        terms.hidden = area * hidden_by(*guide, box, largest_value, workspace) +
                       (has_normal ? hidden_among_normals(wanted, core.rule.surface, integrand,
                                                          largest_value, workspace)
                                   : 0);
      });
  }
} // namespace isoquad::internal
