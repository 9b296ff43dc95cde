#include "driver/cell_quadrature.h"

#include <isoquad/exceptions.h>

namespace isoquad::internal
{
  namespace
  {
    constexpr std::size_t most_points = 10'000'000;

    /** The slanted side makes the lengths of lines vary, which costs a rule up to two degrees. One
     * more point wins them back. */
    const LineRule &
    line_for(const ShapeInCell &problem, const LineRule &line)
    {
      return problem.is_simplex && problem.dim > (problem.face ? 2 : 1)
               ? gauss_rule(line.size() + 1)
               : line;
    }
  } // namespace

  CellQuadrature::CellQuadrature(const AdditionalQGeneratorData &options, const unsigned int dim)
    : options(options)
    , face_options(options)
    , clip(dim)
  {
    face_options.method = Method::high_order;
    face_options.classification = Classification::interval;
    face_options.singular_points.clear();
  }

  Cell
  CellQuadrature::make_cell(const ShapeInCell &problem, const Term &region) const
  {
    Cell cell(problem.part(), problem.dim, region, !problem.reach);
    cell.is_simplex = problem.is_simplex;
    for (unsigned int i = 0; i < problem.dim; ++i)
      for (double &reach : cell.reach[i])
        reach = std::max(
          {reach, problem.reach ? (*problem.reach)[i] : 0, 0x1p-80 * problem.box[i].width()});
    return cell;
  }

  void
  CellQuadrature::run(const ShapeInCell &problem,
                      const LineRule &line,
                      const bool complement,
                      const bool with_tolerance)
  {
    const Term *region = problem.shape->region.data();
    const Box part = problem.part();
    const unsigned int n_free = count(free_axes(part));
    is_clipped = problem.is_simplex && n_free > 1;
    if (is_clipped)
      {
        if (options.method != Method::high_order)
          throw InputError("The quadratic and linear methods work on quadrilaterals only. Use the "
                           "high-order method.");
        region = &clip(*region, complement);
      }

    RuleRequest wanted = {problem.face ? &face_options : &options, problem.shape, &line,
                          problem.integrand, problem.dim};
    if (with_tolerance && n_free > 0)
      wanted.scale_tolerances(
        options, measure(part, free_axes(part)) / (is_clipped ? n_free * (n_free - 1) : 1), n_free);
    generator.start(wanted);
    generator.add_cell(make_cell(problem, *region));
    if (complement)
      generator.finish();
    else
      report = generator.finish();
    is_unresolved = (complement && is_unresolved) || generator.too_much_unresolved();
  }

  void
  CellQuadrature::append_leaf(const std::size_t leaf, Rule &target)
  {
    const std::size_t n_outside = target.outside.size();
    const auto n_surface = static_cast<std::ptrdiff_t>(target.surface.size());
    generator.append_rule(leaf, target);
    if (!is_clipped)
      return;
    target.outside.resize(n_outside);
    target.surface.erase(
      std::remove_if(target.surface.begin() + n_surface, target.surface.end(),
                     [](const SurfacePoint &point) { return point.tag == SimplexClip::tag; }),
      target.surface.end());
  }

  void
  CellQuadrature::collect(Rule &target, const bool all_leaves)
  {
    target.clear();
    std::size_t n_points = 0;
    for (std::size_t leaf = 0; leaf < generator.leaves().size(); ++leaf)
      {
        const BoxKind kind = generator.leaves()[leaf].verdict.kind;
        if (!all_leaves && ((kind == BoxKind::inside && !options.regions.inside) ||
                            (kind == BoxKind::outside && !options.regions.outside)))
          continue;
        const std::size_t n_before = target.inside.size() + target.outside.size();
        append_leaf(leaf, target);
        n_points += (target.inside.size() + target.outside.size() - n_before) *
                    (kind == BoxKind::unresolved ? 1 : generator.rules.line_of(leaf).size());
        if (n_points > most_points)
          throw InputError(
            "The rules of one cell exceed the limit of " + std::to_string(most_points) +
            " points. Use smaller cells, fewer points a side or a larger tolerance. " +
            report.message);
      }
  }

  void
  CellQuadrature::report_plainly(const Location location)
  {
    // Assigning a new report would cost as much as a tenth of a small rule.
    report.certified = report.tolerance_met = true;
    report.unresolved_volume = report.error_estimate = report.surface_error_estimate = 0;
    report.interior_cells = location == Location::inside ? 1 : 0;
    report.boundary_cells = location == Location::cut ? 1 : 0;
    report.acceptance_ratio.reset();
    report.message.clear();
    is_unresolved = false;
  }

  void
  CellQuadrature::generate(const ShapeInCell &problem, const LineRule &given_line)
  {
    const LineRule &line = line_for(problem, given_line);
    if (!options.tolerance && !options.surface_tolerance && options.method == Method::high_order &&
        !options.depth && options.singular_points.empty())
      if (const std::optional<Location> location =
            direct.build(problem, line, options.regions, rule))
        return report_plainly(*location);
    run(problem, line, false, true);
    collect(rule, false);
    if (is_clipped && options.regions.outside)
      {
        run(problem, line, true, true);
        collect(other_side, true);
        rule.outside.swap(other_side.inside);
      }
    if (!options.regions.inside)
      rule.inside.clear();
    if (!options.regions.outside)
      rule.outside.clear();
    if (!options.regions.surface)
      rule.surface.clear();
  }

  Location
  CellQuadrature::locate(const ShapeInCell &problem)
  {
    if (const std::optional<Location> location = direct.locate(problem))
      {
        report_plainly(*location);
        return *location;
      }

    // More points a side follow a tangency further, so this finds what the usual rules would.
    const LineRule &line = gauss_rule(6);
    bool has_inside = false, has_outside = false;
    for (const bool complement : {false, true})
      {
        run(problem, line, complement, false);
        if (const BoxKind kind = generator.leaves()[0].verdict.kind;
            generator.leaves().size() == 1 && !is_clipped && !generator.leaves()[0].is_boundary())
          return kind == BoxKind::inside ? Location::inside : Location::outside;
        for (std::size_t leaf = 0; leaf < generator.leaves().size() && !(has_inside && has_outside);
             ++leaf)
          {
            rule.clear();
            append_leaf(leaf, rule);
            has_inside = has_inside || (!complement && !rule.inside.empty());
            has_outside =
              has_outside ||
              !(complement ? rule.inside.empty() : rule.outside.empty() && rule.surface.empty());
          }
        if (!is_clipped || !has_inside || has_outside)
          break;
      }
    return !has_inside ? Location::outside : (has_outside ? Location::cut : Location::inside);
  }
} // namespace isoquad::internal
