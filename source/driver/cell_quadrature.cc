#include "driver/cell_quadrature.h"

#include <isoquad/exceptions.h>

namespace isoquad::internal
{
  namespace
  {
    constexpr std::size_t most_points = 10'000'000;

    Cell
    make_cell(const ShapeInCell &problem)
    {
      Cell cell(problem.part(), problem.dim, problem.shape->region[0], !problem.reach);
      cell.simplex = problem.is_simplex && count(cell.axes) > 1 ? &problem.simplex : nullptr;
      cell.variation = problem.reach ? mapped_variation : cell_variation;
      for (unsigned int i = 0; i < problem.dim; ++i)
        for (double &reach : cell.reach[i])
          reach = std::max(
            {reach, problem.reach ? (*problem.reach)[i] : 0, tie_break * problem.box[i].width()});
      return cell;
    }
  } // namespace

  CellQuadrature::CellQuadrature(const AdditionalQGeneratorData &options)
    : options(options)
    , face_options(options)
  {
    face_options.method = Method::high_order;
    face_options.classification = Classification::interval;
    face_options.singular_points.clear();
  }

  /** False if the cell needs more than one look. */
  bool
  CellQuadrature::start_whole(const ShapeInCell &problem)
  {
    const Shape &shape = *problem.shape;
    workspace.restart();
    if (!shape.domains.empty())
      check_domain(shape, make_cell(problem));
    return shape.caveat.empty() &&
           (!shape.may_be_undefined ||
            (shape.whole->enclose(problem.part(), workspace).defects & may_be_undefined) == 0);
  }

  void
  CellQuadrature::report_whole(const BoxKind kind)
  {
    // Assigning a new report would cost as much as a tenth of a small rule.
    report.certified = !workspace.has_guessed;
    report.tolerance_met = true;
    report.unresolved_volume = report.error_estimate = report.surface_error_estimate = 0;
    report.interior_cells = kind == BoxKind::inside ? 1 : 0;
    report.boundary_cells = kind == BoxKind::cut ? 1 : 0;
    report.acceptance_ratio.reset();
    report.message.clear();
    if (workspace.has_guessed)
      report.message = sampled_message;
    is_unresolved = false;
  }

  void
  CellQuadrature::subdivide(const ShapeInCell &problem,
                            const Cell &cell,
                            const LineRule &line,
                            const bool with_tolerance)
  {
    if (cell.simplex != nullptr && options.method != Method::high_order)
      throw InputError(
        "The quadratic and linear methods work on quadrilaterals only. Use the high-order method.");
    RuleRequest wanted = {problem.face ? &face_options : &options, problem.shape, &line,
                          problem.integrand, problem.dim};
    if (with_tolerance && cell.axes != 0)
      wanted.scale_tolerances(options, cell.volume(), count(cell.axes));
    grid.start(wanted);
    grid.add_cell(cell, problem.subcells);
    report = grid.finish();
    is_unresolved = grid.too_much_unresolved();
  }

  void
  CellQuadrature::generate(const ShapeInCell &problem, const LineRule &line)
  {
    rule.materials.resize(problem.shape->n_labels);
    rule.clear();
    rule.wanted = options.regions;
    rule.accuracy = options.coarse_accuracy.value_or(0);
    const bool may_stay_whole =
      !options.tolerance && !options.surface_tolerance && options.method == Method::high_order &&
      !options.depth && options.singular_points.empty() && problem.subcells == nullptr &&
      (problem.integrand == nullptr ||
       (!problem.integrand->spans_kinks() &&
        problem.integrand->hidden_variation(problem.part(), true, workspace).value == 0)) &&
      start_whole(problem);
    has_one_piece = may_stay_whole && plain.append(problem, line, workspace, rule);
    if (has_one_piece)
      report_whole(BoxKind::cut);
    else
      generate_any(problem, line, may_stay_whole);
  }

  void
  CellQuadrature::generate_any(const ShapeInCell &problem,
                               const LineRule &line,
                               const bool may_stay_whole)
  {
    const Cell cell = make_cell(problem);
    if (may_stay_whole)
      if (const Verdict verdict =
            classifier.classify(cell, cell.box, cell.simplex, *cell.region, workspace);
          verdict.kind != BoxKind::unresolved && verdict.unproved == Unproved::nothing &&
          !verdict.may_hide_bump &&
          (line.size() < 16 || verdict.kind != BoxKind::cut ||
           classifier.last_cut().n_columns() < 4))
        {
          rule.labels = verdict.labels;
          if (verdict.kind == BoxKind::cut)
            sweep.append(classifier.last_cut(), line, workspace, rule);
          else
            append_full_rule(cell.box, cell.simplex, verdict.kind == BoxKind::inside, line, rule);
          rule.label_surface();
          has_one_piece = verdict.kind != BoxKind::cut || classifier.last_cut().is_one_graph();
          return report_whole(verdict.kind);
        }

    subdivide(problem, cell, line, true);
    for (std::size_t leaf = 0; leaf < grid.leaves().size(); ++leaf)
      {

        grid.append_rule(leaf, rule);
        std::size_t n_points = rule.inside.size() + rule.outside.size();
        for (const VolumePoints &material : rule.materials)
          n_points += material.size();
        if (n_points > most_points)
          throw InputError(
            "The rules of one cell exceed the limit of " + std::to_string(most_points) +
            " points. Use smaller cells, fewer points a side or a larger tolerance. " +
            report.message);
      }
  }

  std::vector<BezierNet>
  CellQuadrature::draw(const ShapeInCell &problem, const Regions &regions, const Label material)
  {
    subdivide(problem, make_cell(problem), gauss_rule(5), false);
    std::vector<BezierNet> nets;
    for (std::size_t leaf = 0; leaf < grid.leaves().size(); ++leaf)
      for (BezierNet &net : drawn_nets(grid, leaf, regions, material))
        nets.push_back(std::move(net));
    return nets;
  }

  /** Whether some of the corners, and of the points halfway between two, are surely inside and
   * others surely outside. */
  bool
  CellQuadrature::points_show_both_sides()
  {
    const Cut &cut = classifier.last_cut();
    const Term &region = classifier.remaining_region()[0];
    if (region.kind == Term::Kind::first ||
        std::any_of(cut.members.begin(), cut.members.begin() + cut.table.size(),
                    [](const Member &member) {
                      return !member.surface->is_smooth() || !member.enclosure.is_continuous();
                    }))
      return false;

    Batch &batch = workspace.batch;
    std::bitset<2> seen;
    const auto look = [&] {
      std::bitset<n_lanes> sure = (1U << batch.size) - 1;
      std::array<std::bitset<n_lanes>, max_members> negative;
      for (unsigned int i = 0; i < cut.table.size(); ++i)
        {
          const auto [below, above] = sure_signs(cut.members[i], batch, workspace);
          negative[i] = below;
          sure &= below | above;
        }
      const auto inside = truth_of<std::bitset<n_lanes>>(
        region, [&](const Surface &surface) { return negative[cut.table.index_of(surface)]; });
      seen |= ((sure & inside).any() ? 1U : 0U) | ((sure & ~inside).any() ? 2U : 0U);
      batch.size = 0;
      return seen.all();
    };

    boost::container::static_vector<Vector, n_lanes> corners;
    if (cut.simplex != nullptr)
      corners.assign(cut.simplex->begin(), cut.simplex->end());
    for (unsigned int index = 0; index < n_lanes && cut.simplex == nullptr; ++index)
      if ((index & ~cut.cell->axes) == 0)
        corners.push_back(corner(cut.box, index));
    for (batch.size = 0; batch.size < corners.size(); ++batch.size)
      batch.set_point(batch.size, corners[batch.size]);
    if (look())
      return true;
    for (std::size_t b = 1; b < corners.size(); ++b)
      for (std::size_t a = 0; a < b; ++a)
        {
          batch.set_point(batch.size++, moved(corners[a], 0.5, difference(corners[b], corners[a])));
          if (batch.size == n_lanes && look())
            return true;
        }
    return batch.size > 0 && look();
  }

  Location
  CellQuadrature::locate(const ShapeInCell &problem)
  {
    const Cell cell = make_cell(problem);
    if (start_whole(problem))
      {
        classifier.only_locates = true;
        const std::optional<Verdict> verdict =
          classifier.reduce(cell, cell.box, cell.simplex, *cell.region, workspace);
        classifier.only_locates = false;
        if (verdict
              ? verdict->kind != BoxKind::unresolved && verdict->unproved == Unproved::nothing &&
                  (verdict->kind != BoxKind::cut || verdict->has_both_sides)
              : points_show_both_sides())
          {
            const BoxKind kind = verdict ? verdict->kind : BoxKind::cut;
            report_whole(kind);
            return kind == BoxKind::cut
                     ? Location::cut
                     : (kind == BoxKind::inside ? Location::inside : Location::outside);
          }
      }
    // A rule has points in every piece that is proved, at any order.
    subdivide(problem, cell, gauss_rule(2), false);
    rule.wanted = {};
    bool has_inside = false, has_outside = false;
    for (std::size_t leaf = 0; leaf < grid.leaves().size() && !(has_inside && has_outside); ++leaf)
      {
        rule.clear();
        grid.append_rule(leaf, rule);
        // A facet within rounding of a face may leave no volume behind it.
        has_inside = has_inside || !rule.inside.empty() || (!problem.face && !rule.surface.empty());
        has_outside = has_outside || !rule.outside.empty() || !rule.surface.empty();
      }
    return !has_inside ? Location::outside : (has_outside ? Location::cut : Location::inside);
  }

  std::optional<Location>
  locate_by_coefficients(const Bernstein &polynomial,
                         const std::optional<Face> &face,
                         const double guard)
  {
    const Degrees &degrees = polynomial.degrees;
    Interval corners = {0, 0};
    for (unsigned int index = 0; index < (degrees[2] > 0 ? 8U : 4U); ++index)
      {
        const double value =
          polynomial
            .coefficients[degrees[0] * (index & 1U) +
                          (degrees[0] + 1) * (degrees[1] * ((index >> 1U) & 1U) +
                                              (degrees[1] + 1) * degrees[2] * (index >> 2U))];
        if (!face || has(index, face->axis) == (face->side == 1))
          corners = hull(corners, {value, value});
      }
    if (std::min(-corners.lo, corners.hi) > guard)
      return Location::cut;
    const Interval range =
      face ? polynomial.range_of_layer(face->axis, face->side * degrees[face->axis])
           : polynomial.hull();
    return range.mignitude() > guard
             ? std::optional(range.hi < 0 ? Location::inside : Location::outside)
             : std::nullopt;
  }
} // namespace isoquad::internal
